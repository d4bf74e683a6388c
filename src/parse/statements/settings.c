#include <string.h>

#include "parse/statements/parser.h"

const Settings DEFAULT_SETTINGS = {
    .width = 800,
    .height = 600,
    .camera = {.eye = {0, 0, 3},
               .up = {0, 1, 0},
               .fov = 45,
               .height = 2,
               .near = 0.1,
               .far = 100,
               .zoom = 1,
               .orbit_fov = 45},
    .environment.strength = {1, 1, 1},
    .sort = SORT_EXACT,
    .format = FORMAT_RGBA16,
    .samples = 1,
    .clear = {0, 0, 0, 1},
};

typedef enum {
    EYE,
    TARGET,
    UP,
    NEAR,
    FAR,
    FOV,
    HEIGHT,
    AZIMUTH,
    ELEVATION,
    ZOOM,
    TIGHT,
    OPTION_COUNT
} CameraOption;

static const Vocabulary PERSPECTIVE_OPTIONS =
    VOCABULARY("perspective camera option", {"eye", EYE}, {"target", TARGET}, {"up", UP},
               {"near", NEAR}, {"far", FAR}, {"fov", FOV});
static const Vocabulary ORTHO_OPTIONS =
    VOCABULARY("ortho camera option", {"eye", EYE}, {"target", TARGET}, {"up", UP}, {"near", NEAR},
               {"far", FAR}, {"height", HEIGHT});

static const Vocabulary ORBIT_OPTIONS =
    VOCABULARY("orbit camera option", {"azimuth", AZIMUTH}, {"elevation", ELEVATION}, {"fov", FOV},
               {"zoom", ZOOM}, {"tight", TIGHT});

// `places` has each option's token, or the keyword for one that was left out.
static void check_camera(Lexer *lexer, const Camera *camera, const Token *places) {
    Vector direction = vector_subtract(camera->target, camera->eye);
    double distance = vector_length(direction);
    double sine = vector_length(vector_cross(vector_unit(direction), vector_unit(camera->up)));
    Token aim = places[TARGET].text > places[EYE].text ? places[TARGET] : places[EYE];
    if (!isfinite(distance)) {
        lexer_error(lexer, aim, "the camera's eye and target are too far apart");
    } else if (distance == 0) {
        lexer_error(lexer, aim, "the camera's eye and target are the same point");
    } else if (!(sine > 1e-9) || !isfinite(sine)) {
        if (lexer_error(lexer, places[UP], "the camera's up is zero or parallel to its view")) {
            diagnostics_hint(lexer->diagnostics, "to look straight down, add: up 0 0 -1");
        }
    } else if (!(camera->fov >= 1e-9 && camera->fov < 180)) {
        lexer_error(lexer, places[FOV], "fov must be above 0 and below 180 degrees");
    } else if (!(camera->zoom >= 1e-6 && camera->zoom <= 1e6)) {
        lexer_error(lexer, places[ZOOM], "zoom must be from 0.000001 to 1000000");
    } else if (!(camera->height >= 1e-100)) {
        lexer_error(lexer, places[HEIGHT], "height must be above 0");
    } else if (camera->kind == CAMERA_PERSPECTIVE && !(camera->near >= 1e-30)) {
        lexer_error(lexer, places[NEAR], "near must be above 0 for a perspective camera");
    } else if (camera->far <= camera->near) {
        lexer_error(lexer, places[FAR].text > places[NEAR].text ? places[FAR] : places[NEAR],
                    "far (%g) must be beyond near (%g)", camera->far, camera->near);
    }
}

static void parse_camera(Parser *parser, Settings *settings) {
    Lexer *lexer = &parser->lexer;
    Camera *camera = &settings->camera;
    camera->kind = (CameraKind)read_word(lexer, &CAMERA_WORDS);
    if (camera->kind == CAMERA_FILE) {
        parse_camera_file(parser, settings);
        return;
    }
    if (camera->kind == CAMERA_MODEL && !lexer_at_end(lexer)) {
        camera->name = lexer_span(lexer, read_text(lexer, "the camera's name"));
    }
    if (camera->kind == CAMERA_PIXELS || camera->kind == CAMERA_MODEL) {
        return;
    }
    const Vocabulary *options[] = {[CAMERA_PERSPECTIVE] = &PERSPECTIVE_OPTIONS,
                                   [CAMERA_ORTHO] = &ORTHO_OPTIONS,
                                   [CAMERA_ORBIT] = &ORBIT_OPTIONS};
    Vector *vectors[] = {[EYE] = &camera->eye, [TARGET] = &camera->target, [UP] = &camera->up};
    double *numbers[] = {
        [NEAR] = &camera->near,     [FAR] = &camera->far,         [FOV] = &camera->fov,
        [HEIGHT] = &camera->height, [AZIMUTH] = &camera->azimuth, [ELEVATION] = &camera->elevation,
        [ZOOM] = &camera->zoom};
    Token places[OPTION_COUNT];
    for (int i = 0; i < OPTION_COUNT; i++) {
        places[i] = parser->keyword;
    }
    unsigned seen = 0;
    for (;;) {
        Token token = lexer->token;
        const Word *option = read_attribute(lexer, options[camera->kind], &seen);
        if (!option) {
            break;
        }
        places[option->value] = token;
        bool varies = source_varies_at(lexer->source, lexer_span(lexer, lexer->token));
        camera->turns |= varies && option->value == AZIMUTH;
        camera->tilts |= varies && option->value == ELEVATION;
        if (option->value == TIGHT) {
            camera->is_tight = true;
        } else if (option->value <= UP) {
            *vectors[option->value] = read_vector(lexer, option->name);
        } else {
            *numbers[option->value] = read_number(lexer, option->name);
        }
    }
    camera->has_far = seen >> FAR & 1;
    enum { TIGHT_FOV = 30 }; // a close view distorts less from farther off
    camera->orbit_fov = camera->is_tight && !(seen >> FOV & 1) ? TIGHT_FOV : camera->fov;
    check_camera(lexer, camera, places);
}

static void parse_size(Lexer *lexer, Settings *settings) {
    // 800x600 is read as two tokens.
    Token *token = &lexer->token;
    size_t digits = strspn(token->text, "0123456789");
    size_t times =
        strncmp(token->text + digits, "\u00D7", 2) == 0 ? 2 : (token->text[digits] | 0x20) == 'x';
    if (token->kind == TOKEN_WORD && digits > 0 && times > 0) {
        token->size = digits;
        lexer->cursor = token->text + digits + times;
    }
    int width = read_integer(lexer, "size", 1, MAX_IMAGE_SIDE);
    int height = read_integer(lexer, "size", 1, MAX_IMAGE_SIDE);
    // After an error, the size that no `expect` falls outside.
    settings->width = lexer->failed ? MAX_IMAGE_SIDE : width;
    settings->height = lexer->failed ? MAX_IMAGE_SIDE : height;
}

static void parse_max_pixels(Lexer *lexer, Allowance *allowance) {
    lexer_reject_malformed(lexer);
    Token token = lexer_take(lexer);
    char *text = string_copy_prefix(token.text, token.size);
    if (!allowance_parse_max_pixels(allowance, text)) {
        lexer_error(lexer, token, "'max-pixels' takes a count, or a share such as 0.5%%");
    }
    free(text);
}

void parse_setting(Parser *parser, Setting setting) {
    Lexer *lexer = &parser->lexer;
    Settings *settings = &parser->scene->settings;
    Settings replaced = DEFAULT_SETTINGS;
    uint32_t earlier = settings->spans[setting].line;
    bool yields = source_line_is_generated(lexer->source, lexer->line);
    if (earlier > 0 && !source_line_is_option(lexer->source, earlier) && !yields) {
        char *line = source_describe_line(lexer->source, earlier, false);
        lexer_error(lexer, parser->keyword, "'%.*s' is already set on %s",
                    TOKEN_TEXT(parser->keyword), line);
        diagnostics_hint(lexer->diagnostics, "a setting holds for the whole scene; keep one");
        free(line);
        return;
    }
    if (earlier > 0 && !source_line_is_option(lexer->source, lexer->line)) {
        settings = &replaced; // it is still checked
    } else if (earlier > 0) {
        settings_copy(settings, &DEFAULT_SETTINGS, setting);
    }
    settings->spans[setting] = lexer_span(lexer, parser->keyword);
    switch (setting) {
    case SETTING_SIZE:
        parse_size(lexer, settings);
        break;
    case SETTING_CAMERA:
        parse_camera(parser, settings);
        break;
    case SETTING_SORT:
        settings->sort = (SortMode)read_word(lexer, &SORT_WORDS);
        settings->peel = settings->sort == SORT_PEEL ? read_integer(lexer, "peel", 1, MAX_PEEL) : 0;
        break;
    case SETTING_FORMAT:
        settings->format = (Format)read_word(lexer, &FORMAT_WORDS);
        break;
    case SETTING_BLEND_SPACE:
        settings->linear = read_word(lexer, &BLEND_SPACE_WORDS);
        break;
    case SETTING_SAMPLES:
        settings->samples = read_integer(lexer, "samples", 1, MAX_SAMPLES);
        break;
    case SETTING_ALPHA:
        settings->alpha = (AlphaMode)read_word(lexer, &ALPHA_WORDS);
        break;
    case SETTING_TIME:
        settings->has_time = true;
        settings->time_varies = source_varies_at(lexer->source, lexer_span(lexer, lexer->token));
        settings->time = read_number_in(lexer, "time", -MAX_TIME, MAX_TIME);
        break;
    case SETTING_ENVIRONMENT:
        parse_environment(parser, &settings->environment);
        break;
    case SETTING_SHADOWS:
        settings->shadows = read_word(lexer, &SWITCH_WORDS);
        break;
    case SETTING_GROUND:
        parse_ground(parser, settings);
        break;
    case SETTING_TOLERANCE:
        settings->allowance.tolerance = read_integer(lexer, "tolerance", 0, UINT8_MAX);
        break;
    case SETTING_SHIFT:
        settings->allowance.shift = read_integer(lexer, "shift", 0, MAX_SHIFT);
        break;
    case SETTING_MAX_PIXELS:
        parse_max_pixels(lexer, &settings->allowance);
        break;
    default:
        parse_color(parser, "clear", false, settings->clear);
        break;
    }
}

void settings_copy(Settings *to, const Settings *from, Setting setting) {
    to->spans[setting] = from->spans[setting];
    switch (setting) {
    case SETTING_SIZE:
        to->width = from->width;
        to->height = from->height;
        break;
    case SETTING_CAMERA:
        to->camera = from->camera;
        break;
    case SETTING_SORT:
        to->sort = from->sort;
        to->peel = from->peel;
        break;
    case SETTING_FORMAT:
        to->format = from->format;
        break;
    case SETTING_BLEND_SPACE:
        to->linear = from->linear;
        break;
    case SETTING_SAMPLES:
        to->samples = from->samples;
        break;
    case SETTING_ALPHA:
        to->alpha = from->alpha;
        break;
    case SETTING_TIME:
        to->time = from->time;
        to->has_time = from->has_time;
        to->time_varies = from->time_varies;
        break;
    case SETTING_ENVIRONMENT:
        to->environment = from->environment;
        break;
    case SETTING_SHADOWS:
        to->shadows = from->shadows;
        break;
    default:
        break;
    }
}
