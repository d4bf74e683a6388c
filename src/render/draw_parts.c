// Whole parts, streamed to the driver. Consecutive ones of one material share a draw call.
#include <string.h>

#include "render/painter.h"

// Keeps the vertex buffer to a few megabytes however many quads there are.
enum { PARTS_PER_UPLOAD = 16384 };

typedef struct {
    float position[4], color[4], uv_and_depth[3], source1[4];
} Vertex;

typedef struct {
    uint32_t material;
    size_t first, count; // indices
} Batch;

typedef ARRAY(Batch) BatchArray;

static void describe_attributes(void) {
    static const struct {
        GLint size;
        size_t offset;
    } attributes[] = {{4, offsetof(Vertex, position)},
                      {4, offsetof(Vertex, color)},
                      {3, offsetof(Vertex, uv_and_depth)},
                      {4, offsetof(Vertex, source1)}};
    for (GLuint i = 0; i < COUNT_OF(attributes); i++) {
        glEnableVertexAttribArray(i);
        glVertexAttribPointer(i, attributes[i].size, GL_FLOAT, GL_FALSE, sizeof(Vertex),
                              buffer_offset(attributes[i].offset));
    }
}

// Clip coordinates that the driver's division and snapping turn back into the same position.
static void place(const View *view, const ScreenVertex *from, Vertex *vertex) {
    double w = view_divisor(view, from->depth);
    double share = (from->depth - view->near) / (view->far - view->near);
    double window_depth = view->perspective ? share * view->far / from->depth : share;
    vertex->position[0] = (float)((2 * to_pixels(from->position.x) / view->width - 1) * w);
    vertex->position[1] = (float)((2 * to_pixels(from->position.y) / view->height - 1) * w);
    vertex->position[2] = (float)((2 * MIN(window_depth, 1) - 1) * w);
    vertex->position[3] = (float)w;
}

static void add_part(const Painter *painter, Part part, BatchArray *batches) {
    Geometry *geometry = &painter->renderer->parts;
    const Quad *quad = &painter->scene->quads.items[part.quad];
    Projection projection;
    project_part(&projection, painter->scene, &painter->order->view, part);
    size_t first_index = geometry->indices.count;
    uint32_t base = (uint32_t)(geometry->vertices.size / sizeof(Vertex));
    for (int i = 0; i < projection.triangle_count; i++) {
        for (int corner = 0; !projection.triangles[i].culled && corner < 3; corner++) {
            array_push(&geometry->indices, base + projection.triangles[i].vertices[corner]);
        }
    }
    if (geometry->indices.count == first_index) {
        return;
    }
    void *room =
        buffer_extend(&geometry->vertices, (size_t)projection.vertex_count * sizeof(Vertex));
    Vertex *vertices = room;
    for (int i = 0; i < projection.vertex_count; i++) {
        const ScreenVertex *from = &projection.vertices[i];
        place(&painter->order->view, from, &vertices[i]);
        memcpy(vertices[i].color, from->color, sizeof from->color);
        memcpy(vertices[i].uv_and_depth, from->uv, sizeof from->uv);
        vertices[i].uv_and_depth[2] = (float)from->depth;
        memcpy(vertices[i].source1, quad_detail(painter->scene, quad)->source1, sizeof(vec4));
    }
    if (batches->count == 0 || batches->items[batches->count - 1].material != quad->material) {
        array_push(batches, (Batch){quad->material, first_index, 0});
    }
    batches->items[batches->count - 1].count += geometry->indices.count - first_index;
}

void draw_parts(Painter *painter, const Part *parts, size_t count) {
    Geometry *geometry = &painter->renderer->parts;
    BatchArray batches = {0};
    for (size_t start = 0; start < count; start += PARTS_PER_UPLOAD) {
        if (geometry_begin(geometry)) {
            describe_attributes();
        }
        batches.count = 0;
        for (size_t i = start; i < MIN(start + PARTS_PER_UPLOAD, count); i++) {
            prefetch_part(painter->scene, parts, count, i);
            add_part(painter, parts[i], &batches);
        }
        geometry_upload(geometry);
        for (size_t i = 0; i < batches.count; i++) {
            const Material *material = &painter->scene->materials.items[batches.items[i].material];
            if (state_set_material(painter, material, PROGRAM_PART)) {
                geometry_draw(painter, material, batches.items[i].first, batches.items[i].count, 3);
            }
        }
        glFlush(); // the driver rasterises these while the next are projected
    }
    array_finish(&batches);
}
