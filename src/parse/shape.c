#include "parse/number.h"
#include "parse/parser.h"
#include "parse/placement.h"

typedef enum { AT, SIZE, COLOR, ROTATE, TEXTURE, RECT, CORNERS, COLORS, SRC1, UV, NAME } Attribute;

static const Vocabulary ATTRIBUTES =
    VOCABULARY("attribute", {"at", AT}, {"size", SIZE}, {"color", COLOR}, {"rotate", ROTATE},
               {"texture", TEXTURE}, {"rect", RECT}, {"corners", CORNERS}, {"colors", COLORS},
               {"src1", SRC1}, {"uv", UV}, {"name", NAME});

#define BIT(attribute) (1U << (attribute))

typedef struct {
    bool cube;
    unsigned seen;
    Placement placement;
    Quad quad;
    QuadDetail detail;
} Shape;

static void check_combination(Lexer *lexer, const Shape *shape, const Word *word, Token token) {
    static const unsigned excludes[NAME + 1] = {
        [AT] = BIT(RECT) | BIT(CORNERS),
        [SIZE] = BIT(RECT) | BIT(CORNERS),
        [ROTATE] = BIT(CORNERS),
        [RECT] = BIT(AT) | BIT(SIZE) | BIT(CORNERS),
        [CORNERS] = BIT(AT) | BIT(SIZE) | BIT(ROTATE) | BIT(RECT),
        [COLOR] = BIT(COLORS),
        [COLORS] = BIT(COLOR),
    };
    if (shape->cube && BIT(word->value) & (BIT(RECT) | BIT(CORNERS) | BIT(COLORS))) {
        lexer_error(lexer, token, "'%s' is for a quad, not a cube", word->name);
    }
    unsigned clashes = shape->seen & excludes[word->value];
    if (clashes) {
        lexer_error(lexer, token, "'%s' cannot be combined with '%s'", word->name,
                    vocabulary_name(&ATTRIBUTES, __builtin_ctz(clashes)));
    }
}

static void read_pair(Lexer *lexer, const char *owner, Vector *vector) {
    vector->x = read_number(lexer, owner);
    vector->y = read_number(lexer, owner);
}

static void parse_uv(Lexer *lexer, float uv[4][2]) {
    float values[8];
    int count = 0;
    for (; count < 4 || (count == 4 && at_number(lexer)) || (count > 4 && count < 8); count++) {
        values[count] = (float)read_number_in(lexer, "uv", -LARGEST_ATTRIBUTE, LARGEST_ATTRIBUTE);
    }
    static const int from_box[8] = {0, 3, 2, 3, 2, 1, 0, 1};
    for (int i = 0; i < 8; i++) {
        uv[i / 2][i % 2] = values[count == 8 ? i : from_box[i]];
    }
}

static void parse_attribute(Parser *parser, Shape *shape, const Word *word) {
    Lexer *lexer = &parser->lexer;
    Placement *placement = &shape->placement;
    switch ((Attribute)word->value) {
    case AT:
        read_pair(lexer, word->name, &placement->centre);
        placement->centre.z = at_number(lexer) ? read_number(lexer, word->name) : 0;
        break;
    case SIZE:
        read_pair(lexer, word->name, &placement->size);
        placement->size.z = shape->cube ? read_number(lexer, word->name) : 1;
        break;
    case ROTATE:
        placement->degrees = read_vector(lexer, word->name);
        break;
    case RECT:
        read_pair(lexer, word->name, &placement->centre);
        read_pair(lexer, word->name, &placement->size);
        placement->centre.x += placement->size.x / 2;
        placement->centre.y += placement->size.y / 2;
        break;
    case CORNERS:
        for (int corner = 0; corner < 4; corner++) {
            shape->quad.corners[corner] = read_vector(lexer, word->name);
        }
        break;
    case COLOR:
        parse_color(parser, word->name, false, shape->quad.color);
        break;
    case COLORS:
        shape->detail.gradient = true;
        for (int corner = 0; corner < 4; corner++) {
            parse_color(parser, word->name, true, shape->detail.colors[corner]);
        }
        break;
    case SRC1:
        parse_color(parser, word->name, false, shape->detail.source1);
        break;
    case TEXTURE:
        shape->quad.texture = parse_texture_use(parser);
        break;
    case UV:
        parse_uv(lexer, shape->detail.uv);
        break;
    case NAME:
        shape->detail.name = lexer_span(lexer, read_text(lexer, "the shape's name"));
        break;
    }
}

static void add_shape(Parser *parser, Shape *shape) {
    Scene *scene = parser->scene;
    Quad *quad = &shape->quad;
    if (parser->state_changed) {
        array_push(&scene->states, parser->state);
        parser->state_changed = false;
    }
    quad->state = (uint32_t)scene->states.count - 1;
    if (shape->seen & (BIT(COLORS) | BIT(SRC1) | BIT(UV) | BIT(NAME))) {
        quad->detail = (uint32_t)scene->details.count;
        array_push(&scene->details, shape->detail);
    }
    quad->by_corners = shape->seen & BIT(CORNERS);
    Frame frame = placement_frame(&shape->placement);
    CubeSide last = shape->cube ? SIDE_BOTTOM : SIDE_NONE;
    for (quad->side = shape->cube ? SIDE_FRONT : SIDE_NONE; quad->side <= last; quad->side++) {
        if (!quad->by_corners) {
            frame_corners(&frame, quad->side, quad->corners);
        }
        array_push(&scene->quads, *quad);
    }
}

void parse_shape(Parser *parser, bool cube) {
    Lexer *lexer = &parser->lexer;
    Span span = lexer_span(lexer, parser->keyword);
    Shape shape = {
        .cube = cube,
        .placement = {.size = {1, 1, 1},
                      .mirror_y = parser->scene->settings.camera.kind == CAMERA_PIXELS},
        .quad = {.color = {1, 1, 1, 1},
                 .texture = NO_INDEX,
                 .line = span.line,
                 .offset = span.offset},
        .detail = parser->scene->details.items[0],
    };
    for (;;) {
        Token token = lexer->token;
        const Word *word = read_attribute(lexer, &ATTRIBUTES, &shape.seen);
        if (!word) {
            break;
        }
        check_combination(lexer, &shape, word, token);
        parse_attribute(parser, &shape, word);
    }
    if (!lexer->failed) {
        add_shape(parser, &shape);
    }
}
