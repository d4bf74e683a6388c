// Whole parts, streamed to the driver. Consecutive ones of one material share a draw call.
#include <string.h>

#include "render/painter.h"

// Keeps the vertex buffer to a few megabytes however many facets there are.
enum { PARTS_PER_UPLOAD = 16384 };
// About a second's work, after which the driver is waited for, so that progress is known.
static const double PIXELS_PER_UPLOAD = 2e8;

typedef struct {
    float position[4], color[4], source1[4], depth_and_seed[2];
    float values[VARYING_FLOATS]; // as far as the scene has a use for them
} Vertex;

typedef struct {
    uint32_t material;
    size_t first, count; // indices
} Batch;

typedef ARRAY(Batch) BatchArray;

static size_t vertex_size(const Scene *scene) {
    unsigned varyings = 0;
    for (size_t i = 0; i < scene->materials.count; i++) {
        varyings |= scene->materials.items[i].varyings;
    }
    Varying end = 0;
    while (varyings >> end) {
        end++;
    }
    return offsetof(Vertex, values) + (size_t)varying_start(end) * sizeof(float);
}

#define VARYING_ATTRIBUTE(id, width) {width, offsetof(Vertex, values) + AT_##id * sizeof(float)},

// In the order of their locations in shaders/part.vert.
static void describe_attributes(size_t stride) {
    static const struct {
        GLint size;
        size_t offset;
    } attributes[] = {{4, offsetof(Vertex, position)},
                      {4, offsetof(Vertex, color)},
                      {4, offsetof(Vertex, source1)},
                      {2, offsetof(Vertex, depth_and_seed)},
                      VARYINGS(VARYING_ATTRIBUTE)};
    for (GLuint i = 0; i < COUNT_OF(attributes); i++) {
        if (attributes[i].offset >= stride) {
            glDisableVertexAttribArray(i);
            continue;
        }
        glEnableVertexAttribArray(i);
        glVertexAttribPointer(i, attributes[i].size, GL_FLOAT, GL_FALSE, (GLsizei)stride,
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

// Returns the pixels that it covers.
static double add_part(const Painter *painter, Part part, size_t stride, BatchArray *batches) {
    Geometry *geometry = &painter->renderer->parts;
    const Shape *shape = &painter->scene->shapes.items[part.shape];
    Projection projection;
    project_part(&projection, painter->scene, &painter->order->view, part);
    size_t first_index = geometry->indices.count;
    uint32_t base = (uint32_t)(geometry->vertices.size / stride);
    for (int i = 0; i < projection.triangle_count; i++) {
        const ProjectedTriangle *triangle = &projection.triangles[i];
        bool turned =
            !triangle->front && shape_material(painter->scene, shape)->coloring->has_sides;
        for (int corner = 0; !triangle->culled && corner < 3; corner++) {
            array_push(&geometry->indices, base + triangle->vertices[turned ? 2 - corner : corner]);
        }
    }
    if (geometry->indices.count == first_index) {
        return 0;
    }
    // Each vertex is written whole, over what the one before wrote beyond the stride.
    size_t size = geometry->vertices.size + (size_t)projection.vertex_count * stride;
    char *room = buffer_extend(&geometry->vertices,
                               (size_t)projection.vertex_count * stride + sizeof(Vertex));
    for (int i = 0; i < projection.vertex_count; i++, room += stride) {
        const ScreenVertex *from = &projection.vertices[i];
        Vertex *vertex = (void *)room;
        place(&painter->order->view, from, vertex);
        memcpy(vertex->color, from->attributes.color, sizeof vertex->color);
        memcpy(vertex->source1, shape_detail(painter->scene, shape)->source1, sizeof(vec4));
        memcpy(vertex->values, from->attributes.values, sizeof vertex->values);
        vertex->depth_and_seed[0] = (float)from->depth;
        vertex->depth_and_seed[1] =
            (float)((part.shape * 2654435761U + part.facet) & 0xFFFFFF); // as much as a float holds
    }
    buffer_truncate(&geometry->vertices, size);
    if (batches->count == 0 || batches->items[batches->count - 1].material != shape->material) {
        array_push(batches, (Batch){shape->material, first_index, 0});
    }
    batches->items[batches->count - 1].count += geometry->indices.count - first_index;
    return projection_area(&projection);
}

static void draw_batches(Painter *painter, const Batch *batches, size_t count) {
    geometry_upload(&painter->renderer->parts);
    for (size_t i = 0; i < count; i++) {
        const Material *material = &painter->scene->materials.items[batches[i].material];
        if (state_set_material(painter, material, PROGRAM_PART)) {
            geometry_draw(painter, material, batches[i].first, batches[i].count, 3);
        }
    }
    state_mask_channels(painter, 0);
}

void draw_parts(Painter *painter, const Part *parts, size_t count) {
    Geometry *geometry = &painter->renderer->parts;
    size_t stride = vertex_size(painter->scene);
    BatchArray batches = {0};
    for (size_t start = 0, end = 0; start < count; start = end) {
        geometry_begin(geometry);
        describe_attributes(stride);
        batches.count = 0;
        double pixels = 0;
        for (; end < MIN(start + PARTS_PER_UPLOAD, count) && pixels < PIXELS_PER_UPLOAD; end++) {
            prefetch_part(painter->scene, parts, count, end);
            pixels += add_part(painter, parts[end], stride, &batches);
        }
        draw_batches(painter, batches.items, batches.count);
        if (pixels < PIXELS_PER_UPLOAD) {
            glFlush(); // the driver rasterises these while the next are projected
        } else {
            glFinish();
        }
        painter_advance(painter,
                        (double)(end - start) / (double)MAX(painter->order->parts.count, 1));
    }
    array_finish(&batches);
}

void draw_empty_part(Painter *painter, uint32_t material) {
    Geometry *geometry = &painter->renderer->parts;
    geometry_begin(geometry);
    describe_attributes(vertex_size(painter->scene));
    buffer_append(&geometry->vertices, &(Vertex){.position = {0, 0, 0, 1}}, sizeof(Vertex));
    memset(array_extend(&geometry->indices, 3), 0, 3 * sizeof(uint32_t));
    state_test_tile_mask(draw_order_needs_mask(painter->order));
    draw_batches(painter, &(Batch){material, 0, 3}, 1);
    state_test_tile_mask(false);
}
