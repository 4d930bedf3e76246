// A spatial hash: finds the points that lie near a place without looking at the others.
#ifndef GEOMETRY_POINT_GRID_H
#define GEOMETRY_POINT_GRID_H

#include "base/hash_table.h"
#include "geometry/extent.h"

// The key of the cubic cell that holds a point.
uint64_t grid_cell(double cell_size, vec3 point);

// Once built, any thread may search it.
struct point_grid {
    double cell_size;
    struct hash_table cells; // from a cell's key to its number
    uint32_t *starts;        // where each cell's points start in `points`
    uint32_t *points;
};

// The points are `stride` bytes apart, so they may be fields of an array of structs.
struct point_grid grid_build(struct arena *arena, double cell_size, const vec3 *first, size_t count,
                             size_t stride);

enum { GRID_MAX_FOUND = 2048 };

struct grid_found {
    uint32_t at[GRID_MAX_FOUND]; // indexes of points
    size_t count;
};

// Lists the points of the cells that come within `margin` of the box round two points, which should
// be no more than a few cells apart. False, at little cost, if they are too many.
bool grid_search(const struct point_grid *grid, vec3 from, vec3 to, double margin,
                 struct grid_found *found);

#endif
