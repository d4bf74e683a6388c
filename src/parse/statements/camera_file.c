// `camera file PATH [NAME|N]`: one of the views that a capture was trained on.
#include "parse/statements/parser.h"
#include "parse/words/paths.h"

static const Vocabulary BY_NUMBER = VOCABULARY("word", {"number", 0});

// After `number`, it is not taken for a name, which may be digits too.
static uint32_t choose_view(Lexer *lexer, const ViewFile *file, Buffer *why) {
    if (lexer_at_end(lexer)) {
        return 0;
    }
    bool may_be_keyword = peek_word(lexer, &BY_NUMBER);
    Token token = read_text(lexer, "the view's name");
    if (may_be_keyword && !lexer_at_end(lexer)) {
        return (uint32_t)read_integer(lexer, "number", 0, (int)file->names.count - 1);
    }
    char *name = string_copy_prefix(token.text, token.size);
    uint32_t index = model_choose(&file->names, name, "view", why);
    free(name);
    return index;
}

static void take_view(const TrainedView *view, Settings *settings) {
    Camera *camera = &settings->camera;
    camera->eye = view->eye;
    camera->target =
        vector_add(view->eye, vector_scale(view->forward, 1 + vector_reach(view->eye)));
    camera->up = view->up;
    camera->lens = view->lens;
    camera->far = INFINITY;
    if (settings->spans[SETTING_SIZE].line == 0) {
        settings->width = (int)lround(view->lens.size[0]);
        settings->height = (int)lround(view->lens.size[1]);
    }
}

void parse_camera_file(Parser *parser, Settings *settings) {
    Lexer *lexer = &parser->lexer;
    Token token = read_text(lexer, "the path of a cameras.json or a transforms.json");
    if (lexer->failed) {
        return;
    }
    const char *path = parser_keep_file(parser, parser_resolve_path(parser, token));
    ViewFile file;
    TrainedView view;
    Buffer why = {0};
    char *image = NULL;
    uint32_t index = view_file_read(&file, path, &why) ? choose_view(lexer, &file, &why) : NO_INDEX;
    if (index >= file.names.count) {
        lexer_error(lexer, token, "cannot take a camera from '%s': %s", path, buffer_text(&why));
        hint_nearest_file(path, lexer->diagnostics);
    } else if (!view_file_take(&file, index, (int[]){settings->width, settings->height}, &view,
                               &image, &why)) {
        lexer_error(lexer, token, "cannot take view %u of '%s': %s", index, path, why.data);
    } else {
        take_view(&view, settings);
        if (view.is_distorted) {
            source_report(lexer->source, lexer->diagnostics, STATUS_OK, lexer_span(lexer, token),
                          "the lens distortion in '%s' is ignored", path);
            diagnostics_hint(lexer->diagnostics,
                             "compare the image with an undistorted photograph");
        }
    }
    if (image) {
        parser_keep_file(parser, image);
    }
    buffer_finish(&why);
    view_file_finish(&file);
}
