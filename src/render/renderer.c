#include "render/renderer.h"

#include "render/painter.h"
#include "scene/lint.h"

Renderer *renderer_create(GlContext *context, ShaderCache shader_cache) {
    Renderer *renderer = memory_zeroed(1, sizeof *renderer);
    renderer->context = context;
    renderer->driver = gl_context_driver(context);
    renderer->shader_cache = shader_cache;
    glGenVertexArrays(1, &renderer->empty_array);
    glDisable(GL_DITHER);
    glEnable(GL_FRAMEBUFFER_SRGB); // affects only a framebuffer that is stored as sRGB
    glDepthFunc(GL_LEQUAL);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    return renderer;
}

// Its context must be current.
static void destroy_alone(Renderer *renderer) {
    interner_finish(&renderer->variants);
    for (int set = 0; set < TABLE_SETS; set++) {
        table_finish(&renderer->record_tables[set]);
        table_finish(&renderer->id_tables[set]);
    }
    geometry_finish(&renderer->passes);
    geometry_finish(&renderer->parts);
    target_finish(&renderer->shades);
    target_finish(&renderer->sums);
    target_finish(&renderer->resolved);
    target_finish(&renderer->main);
    uploaded_textures_finish(&renderer->textures);
    programs_finish(&renderer->programs);
    glDeleteBuffers(1, &renderer->fault_buffer);
    glDeleteTextures(1, &renderer->white_texture);
    glDeleteVertexArrays(1, &renderer->empty_array);
    gl_context_destroy(renderer->context);
    free(renderer);
}

void renderer_destroy(Renderer *renderer) {
    if (!renderer) {
        return;
    }
    for (size_t i = 0; i < MOST_HELPERS; i++) {
        if (renderer->helpers[i] && gl_context_enter(renderer->helpers[i]->context)) {
            destroy_alone(renderer->helpers[i]);
            gl_context_enter(renderer->context);
        }
    }
    destroy_alone(renderer);
}

bool renderer_defines_macro(const char *macro, int version) {
    char *fragment = string_printf("#version %d core\n#ifndef %s\n#error\n#endif\nvoid main() {}\n",
                                   version, macro);
    bool defines = gl_fragment_shader_compiles(fragment);
    free(fragment);
    return defines;
}

PassStream *render_ahead(const DrawOrder *order) {
    if (order->tangled_tiles.count == 0 || order->scene->settings.samples > 1 ||
        order->scene->stand_ins.count > 0) {
        return NULL;
    }
    Region first_band = {.height = main_target_spec(order).height};
    return pass_stream_create(order, first_band, &ONE_SAMPLE, false);
}

bool renderer_draw(Renderer *renderer, const DrawOrder *order, PassStream *ahead, Picture *picture,
                   Stats *stats, Diagnostics *diagnostics) {
    double start = clock_seconds();
    Painter painter;
    if (!painter_begin(&painter, renderer, order, stats, diagnostics)) {
        return false;
    }
    painter.picture = picture;
    picture_allocate(picture, order->scene, order->view.width, order->view.height);
    size_t clipped = 0;
    for (int row = 0; row < order->view.height && !painter_failed(&painter);
         row += painter.band.height) {
        painter_start_band(&painter, row);
        draw_band(&painter, row == 0 ? ahead : NULL);
        glFinish();
        start = stats_charge(stats, STAGE_DRAW, start);
        clipped += read_back(&painter, painter.band, picture,
                             order->view.height - row - painter.band.height);
        start = stats_charge(stats, STAGE_READ_BACK, start);
    }
    uploaded_textures_drop_spent(&renderer->textures, order->scene);
    if (!painter_end(&painter, diagnostics)) {
        picture_finish(picture);
        return false;
    }
    user_shaders_warn_of_faults(&painter);
    if (clipped > 0) {
        scene_warn_of_excess_color(order->scene, clipped, diagnostics);
    }
    return true;
}
