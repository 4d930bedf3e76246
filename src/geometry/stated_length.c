#include "geometry/stated_length.h"

#include "ifc/properties.h"
#include "ifc/units.h"

static bool read_length(struct shape_input *in, rec r, double *length) {
    struct property property = property_read(in->model, r);
    if (property.count != 1 || !value_number(value_unwrap(property.values[0]), length))
        return false;
    struct value_word type = value_word(property.values[0]);
    measure_id measure = measure_of_type(type.len ? WORD_SPAN(type) : span_of(property.type));
    if (measure != measure_of_unit_type(SPAN("LENGTHUNIT")))
        return false;
    if (property.units[0] == NO_REC)
        return true;
    struct unit unit = unit_read(in->model, property.units[0], measure);
    *length = unit_to_si(unit, *length) * in->units.metre;
    return unit.measure == measure;
}

stated_length_vec stated_lengths(struct shape_input *in, rec segment) {
    const struct model *model = in->model;
    stated_length_vec lengths = {0};
    held_pset_vec sets = {0};
    struct names set_names = {0};
    object_psets(model, in->arena, segment, &sets);
    EACH (const struct held_pset, held, sets) {
        struct pset_match match = pset_find(model, in->arena, held->set, SPAN("Length"));
        if (!match.has_value)
            continue;
        size_t count = set_names.texts.count;
        double length;
        if (names_add(&set_names, in->arena, model_text(model, in->arena, held->set, A_Name)) ==
                count &&
            read_length(in, match.property, &length))
            PUSH(in->arena, &lengths, (struct stated_length){held->set, match.property, length});
    }
    return lengths;
}
