#include "cli/model_options.h"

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

bool view_options_settle(const ViewOptions *view, Overrides *overrides, Diagnostics *diagnostics) {
    const SoleModel *sole = &overrides->sole;
    bool orbits = view->has_view || sole->turns > 0;
    if (view->camera && orbits) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                 "--camera and --%s each place the camera; give one",
                                 view->has_view ? "view" : "turntable");
    }
    if (sole->plays && overrides->settings.spans[SETTING_TIME].line > 0) {
        return diagnostics_error(diagnostics, STATUS_BAD_INPUT, NULL,
                                 "--time is one moment, and --play all of them; give one");
    }
    if (view->background) {
        array_push(&overrides->lines, string_printf("clear %s", view->background));
    }
    if (sole->turns > 0) {
        array_push(&overrides->lines, string_printf("vary frame 0..%d", sole->turns - 1));
    }
    if (orbits) {
        array_push(&overrides->lines, orbit_line(view, sole));
    }
    if (view->camera) {
        array_push(&overrides->lines, string_printf("camera model \"%s\"", view->camera));
    }
    return true;
}
