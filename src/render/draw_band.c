// The steps of one band, in their order.
#include "order/order.h"
#include "render/painter.h"

static void draw_weighted_parts(Painter *painter, const Part *parts, size_t count) {
    const Material *material = part_material(painter->scene, *parts);
    weighted_begin(painter);
    draw_parts(painter, parts, count);
    glBindFramebuffer(GL_FRAMEBUFFER, painter->renderer->main.framebuffer);
    for (int sample = 0; sample < painter->samples.count; sample++) {
        weighted_composite(painter, (Point){0}, sample, material->limits.masked_channels);
    }
    painter_select_sample(painter, -1);
}

void draw_band(Painter *painter, PassStream *ahead) {
    const DrawOrder *order = painter->order;
    if (draw_order_needs_mask(order)) {
        mask_tangled_tiles(painter);
    }
    draw_parts(painter, order->parts.items, order->first_weighted);
    for (size_t start = order->first_weighted, end; start < order->weighted_end; start = end) {
        end = draw_order_weighted_run(order, start);
        draw_weighted_parts(painter, order->parts.items + start, end - start);
    }
    if (order->weighted_end < order->parts.count) {
        draw_parts(painter, order->parts.items + order->weighted_end,
                   order->parts.count - order->weighted_end);
    }
    if (order->tangled_tiles.count > 0) {
        draw_tangled_tiles(painter, ahead);
    }
}
