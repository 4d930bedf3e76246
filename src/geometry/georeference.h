// Converts a model's world coordinates to map coordinates.
//
// From IFC4 on, the conversion is an IfcCoordinateOperation. Earlier schemas have none, so
// exporters put the same numbers in a property set, ePSet_MapConversion, which they spell in
// several ways and give to the project, the site or the building.
#ifndef GEOMETRY_GEOREFERENCE_H
#define GEOMETRY_GEOREFERENCE_H

#include "geometry/placement.h"
#include "ifc/units.h"

struct georeference {
    struct transform world; // the WorldCoordinateSystem of the model's context
    double offset[3], scale[3], turn;
    struct unit unit; // of the map
    bool in_degrees;  // the map has longitude and latitude, so there are no eastings
    // Why map coordinates may not be what the file's author meant, for a warning; or NULL.
    const char *doubt;
    rec source; // the operation or the set; NO_REC if there is none
};

// If the file has no conversion, map coordinates equal world coordinates. `project_unit` is the
// project's unit of length.
struct georeference georeference_read(const struct model *model, struct arena *scratch,
                                      struct unit project_unit);

// Easting, northing and elevation.
void world_to_map(const struct georeference *georeference, const double point[3], double map[3]);

#endif
