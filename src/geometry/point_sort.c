// A merge sort. The order of a mesh's points is unpredictable, so merging picks one without a
// branch.
#include "geometry/point_sort.h"

#define HOT __attribute__((always_inline)) static inline

HOT bool comes_before(const vec3 *a, const vec3 *b, enum point_order order) {
    return order == BY_Z ? a->z < b->z : (a->x < b->x) | ((a->x == b->x) & (a->y < b->y));
}

HOT void merge(const vec3 *from, size_t middle, size_t count, enum point_order order, vec3 *to) {
    size_t left = 0, right = middle;
    while (left < middle && right < count) {
        size_t takes_right = comes_before(&from[right], &from[left], order);
        *to++ = from[left + takes_right * (right - left)];
        right += takes_right;
        left += 1 - takes_right;
    }
    while (left < middle)
        *to++ = from[left++];
    while (right < count)
        *to++ = from[right++];
}

HOT void merge_sort(point_vec points, enum point_order order, vec3 *room) {
    vec3 *from = points.at, *to = room;
    for (size_t run = 1; run < points.count; run *= 2) {
        for (size_t start = 0; start < points.count; start += 2 * run) {
            size_t count = size_min(2 * run, points.count - start);
            merge(from + start, size_min(run, count), count, order, to + start);
        }
        vec3 *merged = to;
        to = from;
        from = merged;
    }
    if (from != points.at)
        memcpy(points.at, from, points.count * sizeof *from);
}

// Each order gets code of its own.
void sort_points(point_vec points, enum point_order order, vec3 *room) {
    if (order == BY_Z)
        merge_sort(points, BY_Z, room);
    else
        merge_sort(points, BY_X_AND_Y, room);
}
