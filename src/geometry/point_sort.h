// Sorts points, several times as fast as qsort does.
#ifndef GEOMETRY_POINT_SORT_H
#define GEOMETRY_POINT_SORT_H

#include "geometry/transform.h"

enum point_order { BY_X_AND_Y, BY_Z };

// Equal points keep their order. `room` holds as many points again.
void sort_points(point_vec points, enum point_order order, vec3 *room);

#endif
