#include "order/exact/records.h"

#include <string.h>

// A function of the pixel within the tile.
typedef struct {
    double per_x, per_y, constant;
} Linear;

// The same interpolation that OpenGL gives a triangle that is drawn whole: each corner's weight,
// divided by w.
typedef struct {
    Linear weights[3];
    Attributes corners[3];
    bool front;
} Interpolation;

uint32_t record_size(const Material *material) {
    uint32_t size = 1U + material_varies(material) + (material->gradient ? 2U : 0) +
                    material_has_source1(material);
    for (Varying varying = 0; varying < VARYING_COUNT; varying++) {
        size += material->varyings >> varying & 1
                    ? (uint32_t)(varying_start(varying + 1) - varying_start(varying))
                    : 0;
    }
    return size;
}

static Interpolation interpolation_of(const DrawOrder *order, const Face *face, Region tile) {
    const Point *corners = face->triangle.corners;
    Projection projection;
    project_part(&projection, order->scene, &order->view, face->part);
    double area = (double)doubled_area(corners[0], corners[1], corners[2]);
    Point origin = region_box(tile).low;
    Interpolation interpolation;
    interpolation.front = projection.triangles[face->piece].front;
    for (int i = 0; i < 3; i++) {
        const ScreenVertex *vertex =
            &projection.vertices[projection.triangles[face->piece].vertices[i]];
        Point from = corners[(i + 1) % 3];
        Point to = corners[(i + 2) % 3];
        double divisor = area * view_divisor(&order->view, vertex->depth);
        interpolation.corners[i] = vertex->attributes;
        interpolation.weights[i] = (Linear){(double)(from.y - to.y) * SUBPIXELS / divisor,
                                            (double)(to.x - from.x) * SUBPIXELS / divisor,
                                            (double)doubled_area(from, to, origin) / divisor};
    }
    return interpolation;
}

static Texel linear_texel(const Interpolation *interpolation, float first, float second,
                          float third) {
    const Linear *w = interpolation->weights;
    return (Texel){{(float)(w[0].per_x * first + w[1].per_x * second + w[2].per_x * third),
                    (float)(w[0].per_y * first + w[1].per_y * second + w[2].per_y * third),
                    (float)(w[0].constant * first + w[1].constant * second + w[2].constant * third),
                    0}};
}

// Returns the end of what it wrote.
static Texel *write_varying(const Material *material, const Interpolation *from, Texel *record) {
    const Attributes *at = from->corners;
    Texel *next = record + 1;
    *next = linear_texel(from, 1, 1, 1);
    next++->value[3] = from->front;
    for (int channel = 0; material->gradient && channel < 4; channel++) {
        Texel color =
            linear_texel(from, at[0].color[channel], at[1].color[channel], at[2].color[channel]);
        next[0].value[channel] = color.value[0];
        next[1].value[channel] = color.value[1];
        record->value[channel] = color.value[2];
    }
    next += material->gradient ? 2 : 0;
    for (Varying varying = 0; varying < VARYING_COUNT; varying++) {
        for (int i = varying_start(varying);
             material->varyings >> varying & 1 && i < varying_start(varying + 1); i++) {
            *next++ = linear_texel(from, at[0].values[i], at[1].values[i], at[2].values[i]);
        }
    }
    return next;
}

void record_write(const DrawOrder *order, uint32_t face, uint32_t drawn_as, Region tile,
                  Texel *record) {
    const Face *source = &order->arrangement.faces.items[face];
    const Shape *shape = face_shape(order, face);
    const Material *material = shape_material(order->scene, shape);
    Texel *next = record + 1;
    facet_color(order->scene, shape, source->part.facet, order->view.forward, record->value);
    if (material_varies(material)) {
        Interpolation interpolation = interpolation_of(order, source, tile);
        next = write_varying(material, &interpolation, record);
    }
    if (drawn_as != shape->material) {
        memcpy(next->value, material->blend.constant, sizeof(vec4));
    } else if (material_has_source1(material)) {
        memcpy(next->value, shape_detail(order->scene, shape)->source1, sizeof(vec4));
    }
}

static double value_at(const Interpolation *from, double x, double y, const float values[3]) {
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < 3; i++) {
        double weight =
            from->weights[i].per_x * x + from->weights[i].per_y * y + from->weights[i].constant;
        sum += weight * values[i];
        weights += weight;
    }
    return sum / weights;
}

float record_alpha_and_uvs(const DrawOrder *order, uint32_t face, int x, int y,
                           float uvs[UV_COUNT][3][2]) {
    Interpolation from = interpolation_of(order, &order->arrangement.faces.items[face],
                                          (Region){x & ~1, y & ~1, 2, 2});
    const Attributes *at = from.corners;
    double own_x = x % 2 + 0.5;
    double own_y = y % 2 + 0.5;
    for (int map = 0; map < UV_COUNT; map++) {
        for (int i = 0; i < 2; i++) {
            int place = AT_UV0 + 2 * map + i;
            float values[] = {at[0].values[place], at[1].values[place], at[2].values[place]};
            double base = value_at(&from, 0.5, 0.5, values);
            uvs[map][0][i] = (float)value_at(&from, own_x, own_y, values);
            uvs[map][1][i] = (float)(value_at(&from, 1.5, 0.5, values) - base);
            uvs[map][2][i] = (float)(value_at(&from, 0.5, 1.5, values) - base);
        }
    }
    return (float)value_at(&from, own_x, own_y,
                           (float[]){at[0].color[3], at[1].color[3], at[2].color[3]});
}
