#include "scene/shape.h"
#include "parse/statements/parser.h"
#include "parse/statements/placement.h"
#include "parse/words/number.h"

typedef enum {
    AT,
    SIZE,
    COLOR,
    ROTATE,
    TEXTURE,
    RECT,
    CORNERS,
    COLORS,
    SRC1,
    UV,
    SCREEN,
    CROP,
    SRC1_TEXTURE,
    NAME
} ShapeAttribute;

static const Vocabulary ATTRIBUTES = VOCABULARY(
    "attribute", {"at", AT}, {"size", SIZE}, {"color", COLOR}, {"rotate", ROTATE},
    {"texture", TEXTURE}, {"rect", RECT}, {"corners", CORNERS}, {"colors", COLORS}, {"src1", SRC1},
    {"uv", UV}, {"name", NAME}, {"screen", SCREEN}, {"crop", CROP}, {"src1-texture", SRC1_TEXTURE});
static const Vocabulary SCREEN_WORDS =
    VOCABULARY("place", {"front", SCREEN_FRONT}, {"back", SCREEN_BACK});
static const Vocabulary AUTO_WORDS = VOCABULARY("size", {"auto", 0});

const Detail DEFAULT_DETAIL = {
    .uv = {{0, 1}, {1, 1}, {1, 0}, {0, 0}}, .source1 = {1, 1, 1, 1}, .source1_texture = NO_INDEX};

#define BIT(attribute) (1U << (attribute))

typedef struct {
    bool cube;
    unsigned seen;
    Placement placement;
    Vector corners[4];
    Shape shape;
    Detail detail;
    uint32_t textures[2]; // declarations: the colour's and src1's
    Region crop;
    bool auto_size;
    Token crop_token, size_token;
} Draft;

static void check_combination(Lexer *lexer, const Draft *draft, const Word *word, Token token) {
    static const unsigned excludes[NAME + 1] = {
        [AT] = BIT(RECT) | BIT(CORNERS) | BIT(SCREEN),
        [SIZE] = BIT(RECT) | BIT(CORNERS) | BIT(SCREEN),
        [ROTATE] = BIT(CORNERS) | BIT(SCREEN),
        [RECT] = BIT(AT) | BIT(SIZE) | BIT(CORNERS) | BIT(SCREEN),
        [CORNERS] = BIT(AT) | BIT(SIZE) | BIT(ROTATE) | BIT(RECT) | BIT(SCREEN),
        [SCREEN] = BIT(AT) | BIT(SIZE) | BIT(ROTATE) | BIT(RECT) | BIT(CORNERS),
        [COLOR] = BIT(COLORS),
        [COLORS] = BIT(COLOR),
    };
    if (draft->cube && BIT(word->value) & (BIT(RECT) | BIT(CORNERS) | BIT(COLORS) | BIT(SCREEN))) {
        lexer_error(lexer, token, "'%s' is for a quad, not a cube", word->name);
    }
    unsigned clashes = draft->seen & excludes[word->value];
    if (clashes) {
        lexer_error(lexer, token, "'%s' cannot be combined with '%s'", word->name,
                    vocabulary_name(&ATTRIBUTES, __builtin_ctz(clashes)));
    }
}

static void read_pair(Lexer *lexer, const char *owner, Vector *vector) {
    vector->x = read_number(lexer, owner);
    vector->y = read_number(lexer, owner);
}

Vector parse_position(Lexer *lexer) {
    Vector position;
    read_pair(lexer, "at", &position);
    position.z = at_number(lexer) ? read_number(lexer, "at") : 0;
    return position;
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

static void parse_size(Lexer *lexer, Draft *draft) {
    draft->auto_size = !draft->cube && !at_number(lexer) && peek_word(lexer, &AUTO_WORDS);
    if (draft->auto_size) {
        draft->size_token = lexer_take(lexer);
        return;
    }
    read_pair(lexer, "size", &draft->placement.size);
    draft->placement.size.z = draft->cube ? read_number(lexer, "size") : 1;
}

static void parse_attribute(Parser *parser, Draft *draft, const Word *word) {
    Lexer *lexer = &parser->lexer;
    Placement *placement = &draft->placement;
    switch ((ShapeAttribute)word->value) {
    case AT:
        placement->centre = parse_position(lexer);
        break;
    case SIZE:
        parse_size(lexer, draft);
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
            draft->corners[corner] = read_vector(lexer, word->name);
        }
        break;
    case COLOR:
        parse_color(parser, word->name, false, draft->shape.color);
        break;
    case COLORS:
        draft->detail.gradient = true;
        for (int corner = 0; corner < 4; corner++) {
            parse_color(parser, word->name, true, draft->detail.colors[corner]);
        }
        break;
    case SRC1:
        parse_color(parser, word->name, false, draft->detail.source1);
        break;
    case TEXTURE:
    case SRC1_TEXTURE:
        draft->textures[word->value == SRC1_TEXTURE] = parse_texture_name(parser);
        break;
    case CROP:
        draft->crop_token = lexer->token;
        draft->crop = read_region(lexer, word->name, 0, 1, MAX_IMAGE_SIDE);
        break;
    case SCREEN:
        draft->shape.screen =
            (uint8_t)(peek_word(lexer, &SCREEN_WORDS) ? read_word(lexer, &SCREEN_WORDS)
                                                      : SCREEN_FRONT);
        break;
    case UV:
        parse_uv(lexer, draft->detail.uv);
        break;
    case NAME:
        draft->detail.name = lexer_span(lexer, read_text(lexer, "the shape's name"));
        break;
    }
}

// The attributes may come in any order, so this waits for the end of the line.
static void settle_textures(Parser *parser, Draft *draft) {
    Lexer *lexer = &parser->lexer;
    if (!(draft->seen & (BIT(TEXTURE) | BIT(SRC1_TEXTURE)))) {
        if (draft->auto_size || draft->crop.width > 0) {
            lexer_error(lexer, draft->auto_size ? draft->size_token : draft->crop_token,
                        "'%s' needs a texture on the same line",
                        draft->auto_size ? "size auto" : "crop");
        }
        return;
    }
    Token token = draft->crop.width > 0 ? draft->crop_token : parser->keyword;
    draft->shape.texture =
        parser_use_texture(parser, draft->textures[0], draft->crop, parser->shading.path, token);
    draft->detail.source1_texture =
        parser_use_texture(parser, draft->textures[1], draft->crop, false, token);
    Region size = draft->crop;
    if (draft->auto_size &&
        (size.width > 0 ||
         parser_measure_texture(parser, draft->textures[draft->textures[0] == NO_INDEX], &size))) {
        draft->placement.size = (Vector){size.width, size.height, 1};
    }
}

static void add_points(Scene *scene, const Draft *draft) {
    static const Vector square[4] = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}};
    Transform transform = placement_transform(&draft->placement);
    for (int i = 0; draft->cube && i < CUBE_POINTS; i++) {
        Vector own = {i & 1 ? 1 : -1, i & 2 ? 1 : -1, i & 4 ? 1 : -1};
        array_push(&scene->points, transform_point(&transform, own));
    }
    for (int i = 0; !draft->cube && i < 4; i++) {
        array_push(&scene->points, draft->shape.by_corners
                                       ? draft->corners[i]
                                       : transform_point(&transform, square[i]));
    }
}

static void add_shape(Parser *parser, Draft *draft) {
    Scene *scene = parser->scene;
    Shape *shape = &draft->shape;
    shape->state = parser_keep_state(parser);
    if (draft->seen & (BIT(COLORS) | BIT(SRC1) | BIT(UV) | BIT(NAME) | BIT(SRC1_TEXTURE))) {
        shape->detail = (uint32_t)scene->details.count;
        draft->detail.has_uv = draft->seen & BIT(UV);
        draft->detail.has_source1 = draft->seen & (BIT(SRC1) | BIT(SRC1_TEXTURE));
        array_push(&scene->details, draft->detail);
    }
    shape->unit_size = !(draft->seen & (BIT(SIZE) | BIT(RECT) | BIT(CORNERS) | BIT(SCREEN)));
    shape->by_corners = draft->seen & BIT(CORNERS);
    shape->geometry = (uint32_t)scene->points.count;
    add_points(scene, draft);
    scene->has_screens |= shape->screen != SCREEN_NONE;
    scene->quad_count += shape_facet_count(scene, shape);
    array_push(&scene->shapes, *shape);
}

static Draft new_draft(const Parser *parser, bool cube, Span span) {
    return (Draft){
        .cube = cube,
        .placement = {.size = {1, 1, 1},
                      .mirror_y = parser->scene->settings.camera.kind == CAMERA_PIXELS},
        .shape = {.color = {1, 1, 1, 1},
                  .texture = NO_INDEX,
                  .line = span.line,
                  .offset = span.offset,
                  .kind = cube ? SHAPE_CUBE : SHAPE_QUAD},
        .detail = DEFAULT_DETAIL,
        .textures = {NO_INDEX, NO_INDEX},
    };
}

Shape *parser_add_screen(Parser *parser, Span span, Screen screen) {
    Draft draft = new_draft(parser, false, span);
    draft.shape.screen = (uint8_t)screen;
    draft.seen = BIT(SCREEN);
    add_shape(parser, &draft);
    return &parser->scene->shapes.items[parser->scene->shapes.count - 1];
}

void parse_shape(Parser *parser, bool cube) {
    Lexer *lexer = &parser->lexer;
    Draft draft = new_draft(parser, cube, lexer_span(lexer, parser->keyword));
    for (;;) {
        Token token = lexer->token;
        const Word *word = read_attribute(lexer, &ATTRIBUTES, &draft.seen);
        if (!word) {
            break;
        }
        check_combination(lexer, &draft, word, token);
        parse_attribute(parser, &draft, word);
    }
    if (!lexer->failed) {
        settle_textures(parser, &draft);
    }
    if (!lexer->failed) {
        add_shape(parser, &draft);
    }
}
