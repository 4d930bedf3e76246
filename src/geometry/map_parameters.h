// Finds the numbers of a model's map conversion, wherever its exporter put them.
#ifndef GEOMETRY_MAP_PARAMETERS_H
#define GEOMETRY_MAP_PARAMETERS_H

#include "ifc/units.h"

// As the file states them. A number that it leaves out is 0.
struct map_parameters {
    rec source;  // the operation or the set; NO_REC if the file has neither
    rec context; // whose coordinates are converted; or NO_REC
    double offset[3], factor[3], scale, abscissa, ordinate;
    struct unit unit; // of the map; NO_UNIT if none is stated
    bool in_degrees;  // the offsets are a longitude and a latitude
    bool disputed;    // the file has another conversion, with as good a claim and other offsets
};

// The conversion of the 3D model's context comes before that of a plan. Without any, a set of the
// project comes before one of a site, and that before one of a building.
struct map_parameters map_parameters_find(const struct model *model, struct arena *scratch);

#endif
