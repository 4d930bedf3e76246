// Compares the lengths that a segment states with the length of its shape.
#include "rules/flow/group.h"

#include "geometry/segment.h"
#include "geometry/stated_length.h"
#include "geometry/store.h"

// A length may be off by this share, or by this many metres, for an allowance at the joints.
static const double allowed_share = 0.05, allowed_metres = 0.05;

void check_stated_length(struct check *check, rec segment) {
    const struct model *model = check->model;
    struct shape_input in = shape_input_start(model, check->scratch);
    stated_length_vec lengths = stated_lengths(&in, segment);
    struct placements placements = {model, check->scratch};
    struct segment_size size;
    if (!lengths.count || segment_size(&placements, segment, &size).kind)
        return;
    double measured = size.length / in.units.metre;
    EACH (const struct stated_length, stated, lengths) {
        double metres = stated->length / in.units.metre;
        if (fabs(metres - measured) <= fmax(allowed_share * measured, allowed_metres) + 1e-9)
            continue;
        span set = model_text(model, check->scratch, stated->set, A_Name);
        REPORT(check, STATED_LENGTH,
               .problem =
                   phrase(check, "%s.Length is %s, but the shape is %s long", excerpt(check, set),
                          millimetres(check, metres), millimetres(check, measured)),
               .remedy = "correct it, or take quantities from geometry.length",
               .cause =
                   CAUSE(check, "%s.Length is not the length of the shape", excerpt(check, set)),
               .related = RECORDS(stated->set, stated->property));
        return;
    }
}
