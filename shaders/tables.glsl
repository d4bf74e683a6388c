// What a pass's rectangle reads; see src/order/exact/passes.h.
flat in ivec4 pass; // the map's origin and width, the records' origin and size
#if BUFFER_TABLES
uniform usamplerBuffer ids;
uniform samplerBuffer records;
#define FETCH(table, index) texelFetch(table, index)
#else
uniform usampler2D ids;
uniform sampler2D records;
#define FETCH(table, index) texelFetch(table, in_rows(index), 0)
#endif

ivec2 in_rows(int index) {
    return ivec2(index & ((1 << TABLE_WIDTH_BITS) - 1), index >> TABLE_WIDTH_BITS);
}

int id_at(ivec2 in_tile) {
    return int(FETCH(ids, pass.x + in_tile.y * pass.y + in_tile.x).r);
}
