// Converts a model's world coordinates to map coordinates.
#ifndef GEOMETRY_GEOREFERENCE_H
#define GEOMETRY_GEOREFERENCE_H

#include "geometry/placement.h"
#include "ifc/units.h"

struct georeference {
    struct pose world; // the WorldCoordinateSystem of the model's context
    double offset[3], scale[3], turn;
    rec unit; // of the map, or NO_REC for the project's
};

// From the first coordinate operation, or else the project's ePSet_MapConversion. With neither, map
// coordinates equal world coordinates.
struct georeference georeference_read(const struct model *model, struct arena *scratch);

// Easting, northing and elevation.
void world_to_map(const struct georeference *georeference, const double point[3], double map[3]);

#endif
