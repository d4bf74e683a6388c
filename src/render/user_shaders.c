// What drawing needs only where there is a user's shader.
#include "render/painter.h"

bool user_shaders_compile(Painter *painter) {
    const Scene *scene = painter->scene;
    const DrawOrder *order = painter->order;
    // A shader that is out of sight must compile too. This kind is the one most likely to be drawn.
    ProgramKind kind = order->tangled_tiles.count > 0 ? PROGRAM_PASS : PROGRAM_PART;
    Interner compiled = {0};
    for (size_t i = 0; scene->shader_uses.count > 0 && i < scene->materials.count; i++) {
        const Material *material = &scene->materials.items[i];
        const ShaderUse *use = scene_shader_use(scene, material->shader);
        if (use && interner_is_new(&compiled, &use->shader->hash, sizeof use->shader->hash)) {
            painter_use_program(painter, material, kind);
        }
    }
    interner_finish(&compiled);
    return !painter_failed(painter);
}

void user_shaders_bind_unset(Painter *painter, const Material *material) {
    const ShaderUse *use = scene_shader_use(painter->scene, material->shader);
    GLuint *white = &painter->renderer->white_texture;
    for (uint32_t slot = 0; slot < use->shader->sampler_count; slot++) {
        if (material->textures[slot] != NO_INDEX) {
            continue;
        }
        glActiveTexture(GL_TEXTURE0 + slot);
        glBindTexture(GL_TEXTURE_CUBE_MAP, 0);
        if (!*white) {
            glGenTextures(1, white);
            glBindTexture(GL_TEXTURE_2D, *white);
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                         &(GLuint){UINT32_MAX});
        }
        glBindTexture(GL_TEXTURE_2D, slot == use->shape_slot ? *white : 0);
        glBindSampler(slot, 0);
    }
}

void user_shaders_clear_faults(Painter *painter) {
    GLuint *buffer = &painter->renderer->fault_buffer;
    if (painter_notes_faults(painter)) {
        if (!*buffer) {
            glGenBuffers(1, buffer);
        }
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, *buffer);
        glBufferData(GL_SHADER_STORAGE_BUFFER, sizeof(GLuint), &(GLuint){0}, GL_DYNAMIC_READ);
    }
}

void user_shaders_warn_of_faults(const Painter *painter) {
    const Scene *scene = painter->scene;
    GLuint place = 0;
    if (painter_notes_faults(painter)) {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof place, &place);
    }
    if (place == 0) {
        return;
    }
    int x = (int)((place - 1) & 0xFFFF);
    int y = scene->settings.height - 1 - (int)((place - 1) >> 16);
    diagnostics_warning(painter->diagnostics, scene->source.name,
                        "a shader gave NaN or infinity, as at pixel %d %d; drivers differ there", x,
                        y);
    diagnostics_hint(painter->diagnostics, "see: blendrender explain %s %d %d%s%s",
                     scene->source.name, x, y, scene->canvas_name ? " --canvas " : "",
                     scene->canvas_name ? scene->canvas_name : "");
}
