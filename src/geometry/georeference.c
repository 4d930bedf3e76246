#include "geometry/georeference.h"

#include <math.h>

#include "geometry/input.h"
#include "geometry/map_parameters.h"

// A map's own scale differs from 1 by far less than this, and two units by far more.
static bool is_near(double a, double b) {
    return fabs(a - b) < 0.01 * fabs(b);
}

// Where the map's unit is not stated, it is the project's. But a Scale of 0.001 in a project of
// millimetres can only mean a map in metres.
static struct unit map_unit(const struct map_parameters *stated, struct unit project) {
    static const double usual[] = {1, 0.3048};
    if (stated->unit.measure)
        return stated->unit;
    for (size_t i = 0; i < COUNT_OF(usual) && !is_near(stated->scale, 1); i++)
        if (is_near(stated->scale, project.scale / usual[i]))
            return (struct unit){project.measure, usual[i], 0};
    return project;
}

static bool true_north_is_turned(const struct model *model, rec context) {
    value ratios = model_attr(model, model_ref(model, context, A_TrueNorth), A_DirectionRatios);
    double x;
    return value_number(value_item(ratios, 0), &x) && fabs(x) > 1e-6;
}

static const char *find_doubt(const struct model *model, const struct map_parameters *stated,
                              const struct georeference *read, struct unit project) {
    bool is_moved = stated->offset[0] != 0 || stated->offset[1] != 0;
    if (stated->source == NO_REC)
        return "the file has no map conversion, so easting, northing and elevation are x, y and z";
    if (stated->in_degrees)
        return "the map is in degrees, so there is no easting or northing; x and y are the "
               "model's own coordinates";
    if (!is_near(read->scale[0], project.scale / read->unit.scale))
        return stated->unit.measure && !is_near(project.scale, read->unit.scale)
                   ? "the project and the map differ in unit, and the map conversion's Scale does "
                     "not bridge them, so map coordinates are likely wrong; x, y and z do not "
                     "depend on it"
                   : "the map conversion's Scale fits no change of unit, so map coordinates are "
                     "likely wrong; x, y and z do not depend on it";
    if (!stated->unit.measure && is_moved && read->unit.scale < 0.3)
        return "the map conversion has no MapUnit and no Scale to bridge units, so Eastings and "
               "Northings are taken to be in the project's unit, though maps are in metres or "
               "feet; x, y and z do not depend on it";
    if (stated->disputed)
        return "the file has several map conversions that differ, and this one is used; x, y and "
               "z do not depend on it";
    if (stated->abscissa == 0 && stated->ordinate == 0 &&
        true_north_is_turned(model, stated->context))
        return "TrueNorth is turned, but the map conversion has no rotation, so map coordinates "
               "are not turned; x, y and z do not depend on it";
    return NULL;
}

static double or_one(double factor) {
    return factor != 0 ? factor : 1;
}

struct georeference georeference_read(const struct model *model, struct arena *scratch,
                                      struct unit project_unit) {
    struct map_parameters stated = map_parameters_find(model, scratch);
    struct georeference read = {.turn = atan2(stated.ordinate, stated.abscissa),
                                .unit = map_unit(&stated, project_unit),
                                .in_degrees = stated.in_degrees,
                                .source = stated.source};
    for (size_t i = 0; i < 3; i++) {
        read.offset[i] = stated.offset[i];
        read.scale[i] = or_one(stated.scale) * or_one(stated.factor[i]);
    }
    read.world =
        read_axes(&(struct shape_input){model, scratch}, stated.context, A_WorldCoordinateSystem);
    read.doubt = find_doubt(model, &stated, &read, project_unit);
    return read;
}

void world_to_map(const struct georeference *georeference, const double point[3], double map[3]) {
    vec3 local = untransform_point(&georeference->world, VEC3(point[0], point[1], point[2]));
    for (size_t axis = 0; axis < 3; axis++)
        local.at[axis] *= georeference->scale[axis];
    double cosine = cos(georeference->turn), sine = sin(georeference->turn);
    map[0] = georeference->offset[0] + cosine * local.x - sine * local.y;
    map[1] = georeference->offset[1] + sine * local.x + cosine * local.y;
    map[2] = georeference->offset[2] + local.z;
}
