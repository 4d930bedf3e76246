#include "geometry/georeference.h"

#include <math.h>

#include "ifc/properties.h"

// The numbers are the attributes of an IfcCoordinateOperation; or, if there is none, the properties
// with the same names in the project's ePSet_MapConversion.
struct map_conversion_source {
    const struct model *model;
    struct arena *scratch;
    rec operation, project;
};

static value parameter(const struct map_conversion_source *source, attr_id name) {
    if (source->operation != NO_REC)
        return model_attr(source->model, source->operation, name);
    struct held_property held =
        property_find(source->model, source->scratch, source->project, SPAN("ePSet_MapConversion"),
                      span_of(attr_name(name)));
    return model_attr(source->model, held.property, A_NominalValue);
}

static double number_or(const struct map_conversion_source *source, attr_id name,
                        double otherwise) {
    double number;
    bool given = value_number(value_unwrap(parameter(source, name)), &number) && number != 0;
    return given ? number : otherwise;
}

static rec first_of(const struct model *model, struct arena *scratch, class_id cls) {
    rec_vec list = model_list(model, scratch, cls);
    return list.count ? list.at[0] : NO_REC;
}

struct georeference georeference_read(const struct model *model, struct arena *scratch) {
    static const attr_id offsets[3][2] = {{A_Eastings, A_FirstCoordinate},
                                          {A_Northings, A_SecondCoordinate},
                                          {A_OrthogonalHeight, A_Height}};
    static const attr_id factors[3] = {A_FactorX, A_FactorY, A_FactorZ};
    struct map_conversion_source source = {model, scratch,
                                           first_of(model, scratch, IfcCoordinateOperation),
                                           first_of(model, scratch, IfcProject)};
    struct georeference read = {
        .turn =
            atan2(number_or(&source, A_XAxisOrdinate, 0), number_or(&source, A_XAxisAbscissa, 0)),
        .unit = model_ref(model, model_ref(model, source.operation, A_TargetCRS), A_MapUnit),
    };
    for (size_t i = 0; i < 3; i++) {
        read.offset[i] = number_or(&source, offsets[i][0], number_or(&source, offsets[i][1], 0));
        read.scale[i] = number_or(&source, A_Scale, 1) * number_or(&source, factors[i], 1);
    }
    rec context = model_ref(model, source.operation, A_SourceCRS);
    if (source.operation == NO_REC && value_is_set(parameter(&source, A_Eastings)))
        context = first_of(model, scratch, IfcGeometricRepresentationContext);
    axes_pose(model, model_ref(model, context, A_WorldCoordinateSystem), &read.world);
    return read;
}

void world_to_map(const struct georeference *georeference, const double point[3], double map[3]) {
    const struct pose *world = &georeference->world;
    double local[3] = {0};
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < 3; i++)
            local[axis] += world->axes[axis][i] * (point[i] - world->origin[i]);
        local[axis] *= georeference->scale[axis];
    }
    double cosine = cos(georeference->turn), sine = sin(georeference->turn);
    map[0] = georeference->offset[0] + cosine * local[0] - sine * local[1];
    map[1] = georeference->offset[1] + sine * local[0] + cosine * local[1];
    map[2] = georeference->offset[2] + local[2];
}
