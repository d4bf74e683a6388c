#include "cli/model_options.h"

#include <string.h>

#include "parse/sole_model.h"

bool view_options_parse_angles(ViewOptions *view, const char *text) {
    char *comma;
    char *end;
    view->has_view = true;
    view->azimuth = strtod(text, &comma);
    if (comma == text || *comma != ',') {
        return false;
    }
    view->elevation = strtod(comma + 1, &end);
    return end > comma + 1 && *end == '\0' && fabs(view->azimuth) <= 1e6 &&
           fabs(view->elevation) <= 90;
}

static char *orbit_line(const ViewOptions *view, const SoleModel *sole) {
    double azimuth = view->has_view ? view->azimuth : sole->previews ? PREVIEW_AZIMUTH : 0;
    double elevation = view->has_view ? view->elevation : sole->previews ? PREVIEW_ELEVATION : 0;
    if (sole->turns == 0) {
        return string_printf("camera orbit azimuth %.9g elevation %.9g tight", azimuth, elevation);
    }
    return string_printf("camera orbit azimuth (%.9g + 360 * frame / %d) elevation %.9g tight",
                         azimuth, sole->turns, elevation);
}

// Its `vary` comes first, so that the first value of each image is its view.
static bool add_trained_views(const ViewOptions *view, Overrides *overrides,
                              Diagnostics *diagnostics) {
    StringArray *lines = &overrides->lines;
    if (view->camera) {
        array_push(lines, string_printf("camera file \"%s\" \"%s\"", view->cameras, view->camera));
        return true;
    }
    ViewFile file;
    Buffer why = {0};
    bool ok = view_file_read(&file, view->cameras, &why) ||
              diagnostics_error(diagnostics, STATUS_BAD_INPUT, view->cameras,
                                "cannot read the cameras: %s", why.data);
    if (ok) {
        array_push(lines, string_printf("camera file \"%s\" number $trained_view", view->cameras));
        array_push(lines, NULL);
        memmove(lines->items + 1, lines->items, (lines->count - 1) * sizeof *lines->items);
        lines->items[0] = string_printf("vary trained_view 0..%zu", file.names.count - 1);
        overrides->view_names = file.names;
        file.names = (StringArray){0};
    }
    buffer_finish(&why);
    view_file_finish(&file);
    return ok;
}

bool view_options_settle(const ViewOptions *view, Overrides *overrides, Diagnostics *diagnostics) {
    const SoleModel *sole = &overrides->sole;
    bool orbits = view->has_view || sole->turns > 0;
    if ((view->camera || view->cameras) && orbits) {
        return diagnostics_error(
            diagnostics, STATUS_BAD_INPUT, NULL, "--%s and --%s each place the camera; give one",
            view->cameras ? "cameras" : "camera", view->has_view ? "view" : "turntable");
    }
    if (sole->plays && overrides->settings.spans[SETTING_TIME].line > 0) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                 "--time is one moment, and --play all of them; give one");
    }
    if (view->background) {
        array_push(&overrides->lines, string_printf("clear %s", view->background));
    }
    if (view->has_ground) {
        array_push(&overrides->lines, string_copy("ground"));
    }
    if (sole->turns > 0) {
        array_push(&overrides->lines, string_printf("vary frame 0..%d", sole->turns - 1));
    }
    if (orbits) {
        array_push(&overrides->lines, orbit_line(view, sole));
    }
    if (view->cameras) {
        return add_trained_views(view, overrides, diagnostics);
    }
    if (view->camera) {
        array_push(&overrides->lines, string_printf("camera model \"%s\"", view->camera));
    }
    return true;
}
