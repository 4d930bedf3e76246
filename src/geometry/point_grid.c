#include "geometry/point_grid.h"

// The grid is shifted, so that round numbers do not lie on its lines. Whatever is absurdly far away
// shares one layer of cells.
static int64_t layer_of(double cell_size, double coordinate) {
    double layer = floor(coordinate / cell_size + 0.382);
    return fabs(layer) < 1e15 ? (int64_t)layer : INT64_C(1) << 60;
}

static uint64_t key_of(int64_t x, int64_t y, int64_t z) {
    const int64_t layers[] = {x, y, z};
    uint64_t key = 0;
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        key = (key ^ (uint64_t)layers[i]) * 0x9E3779B97F4A7C15;
        key ^= key >> 29;
    }
    return key;
}

uint64_t grid_cell(double cell_size, vec3 point) {
    return key_of(layer_of(cell_size, point.x), layer_of(cell_size, point.y),
                  layer_of(cell_size, point.z));
}

struct point_grid grid_build(struct arena *arena, double cell_size, const vec3 *first, size_t count,
                             size_t stride) {
    struct point_grid grid = {cell_size};
    uint32_t *cell_of = NEW_ARRAY(arena, uint32_t, count);
    for (size_t i = 0; cell_of && i < count; i++) {
        const vec3 *point = (const void *)((const char *)first + i * stride);
        cell_of[i] =
            hash_add(&grid.cells, arena, grid_cell(cell_size, *point), (uint32_t)grid.cells.count);
    }
    grid.starts = NEW_ARRAY(arena, uint32_t, grid.cells.count + 1);
    grid.points = NEW_ARRAY(arena, uint32_t, count);
    if (!cell_of || !grid.starts || !grid.points || failed(arena->diag))
        return (struct point_grid){cell_size};
    for (size_t i = 0; i < count; i++)
        grid.starts[cell_of[i]]++;
    for (size_t cell = 1; cell <= grid.cells.count; cell++)
        grid.starts[cell] += grid.starts[cell - 1];
    for (size_t i = count; i-- > 0;)
        grid.points[--grid.starts[cell_of[i]]] = (uint32_t)i;
    arena_release(arena, cell_of, count * sizeof *cell_of);
    return grid;
}

static bool add_cell(const struct point_grid *grid, uint64_t key, struct grid_found *found) {
    uint32_t cell = hash_get(&grid->cells, key);
    if (cell == NOT_FOUND)
        return true;
    size_t count = grid->starts[cell + 1] - grid->starts[cell];
    if (count > GRID_MAX_FOUND - found->count)
        return false;
    memcpy(found->at + found->count, grid->points + grid->starts[cell], count * sizeof(uint32_t));
    found->count += count;
    return true;
}

bool grid_search(const struct point_grid *grid, vec3 from, vec3 to, double margin,
                 struct grid_found *found) {
    enum { MAX_LAYERS = 8 };
    int64_t low[3], high[3];
    found->count = 0;
    for (size_t i = 0; i < 3; i++) {
        low[i] = layer_of(grid->cell_size, fmin(from.at[i], to.at[i]) - margin);
        high[i] = layer_of(grid->cell_size, fmax(from.at[i], to.at[i]) + margin);
        if (high[i] - low[i] >= MAX_LAYERS)
            return false;
    }
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++)
            for (int64_t z = low[2]; z <= high[2]; z++)
                if (!add_cell(grid, key_of(x, y, z), found))
                    return false;
    return true;
}
