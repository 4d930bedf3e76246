// Most meshes are small, so that one of base/hash_table.h would spend its time growing. This table
// is sized beforehand, and stays at most half full. Like that one, it hashes in a way that no file
// can foresee: the multiplier comes from an address that differs from run to run.
#include "geometry/vertex_table.h"

// The grid is shifted, so that round numbers do not lie on its lines.
static uint64_t cell_of(const struct vertex_table *table, vec3 point) {
    uint64_t key = 0;
    for (size_t i = 0; i < 3; i++) {
        double cell = floor(point.at[i] * table->cells_in_a_unit + 0.382);
        uint64_t bits;
        memcpy(&bits, &cell, sizeof bits);
        key = (key ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15;
        key ^= key >> 29;
    }
    return key;
}

// The slot that holds the cell's vertex, or the free one where it would go.
static inline uint32_t *slot_of(const struct vertex_table *table, uint64_t cell) {
    size_t at = (size_t)(cell * table->multiplier >> (64 - table->slot_bits));
    while (table->slots[at] && table->cells.at[table->slots[at] - 1] != cell)
        at = (at + 1) & (((size_t)1 << table->slot_bits) - 1);
    return &table->slots[at];
}

bool vertex_table_reserve(struct shape_input *in, struct vertex_table *table, size_t more) {
    enum { LEAST_SLOT_BITS = 6 };
    if (!RESERVE(in->arena, &table->cells, more))
        return false;
    unsigned bits = LEAST_SLOT_BITS;
    while (((size_t)1 << bits) / 2 < table->cells.capacity)
        bits++;
    if (bits == table->slot_bits)
        return true;
    uint32_t *slots = NEW_ARRAY(in->arena, uint32_t, (size_t)1 << bits);
    if (!slots)
        return false;
    arena_release(in->arena, table->slots, sizeof *slots << table->slot_bits);
    table->slots = slots;
    table->slot_bits = bits;
    table->multiplier = digest_of(NO_SPAN, (uintptr_t)slots).low | 1;
    table->cells_in_a_unit = 1 / input_mm(in, 0.01);
    for (uint32_t vertex = 0; vertex < table->cells.count; vertex++)
        *slot_of(table, table->cells.at[vertex]) = vertex + 1;
    return true;
}

uint32_t vertex_table_add(struct shape_input *in, struct vertex_table *table, vec3 point) {
    bool is_full =
        table->cells.count >= size_min(table->cells.capacity, ((size_t)1 << table->slot_bits) / 2);
    if (is_full && !vertex_table_reserve(in, table, 1))
        return NOT_FOUND;
    uint64_t cell = cell_of(table, point);
    uint32_t *slot = slot_of(table, cell);
    if (!*slot) {
        table->cells.at[table->cells.count++] = cell;
        *slot = (uint32_t)table->cells.count;
    }
    return *slot - 1;
}
