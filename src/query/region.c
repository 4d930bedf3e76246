#include "query/region.h"

#include "base/number.h"
#include "base/threads.h"
#include "geometry/box.h"
#include "geometry/warnings.h"
#include "schema/measure.h"

bool parse_length(struct diag *diag, const char *option, span text, double *number,
                  bool *in_metres) {
    size_t digits = scan_decimal(text, number);
    if (!digits || !isfinite(*number))
        return fail(diag, "%s: '%.*s' is not a number", option, SPAN_ARG(text));
    span unit = span_trim((span){text.at + digits, text.len - digits});
    struct unit_symbol symbol;
    if (!(*in_metres = unit.len > 0))
        return true;
    if (!symbol_parse(unit, &symbol) ||
        !symbol_fits(&symbol, measure_of_unit_type(SPAN("LENGTHUNIT"))))
        return fail(diag, "%s: '%.*s' is not a unit of length, such as m, mm or ft", option,
                    SPAN_ARG(unit));
    *number *= symbol.scale;
    return true;
}

bool region_parse(struct diag *diag, const char *text, struct region *region) {
    span rest = span_of(text), fields[COUNT_OF(region->numbers)], field;
    size_t count = 0;
    for (; span_split(&rest, ',', &field); count++)
        if (count < COUNT_OF(fields))
            fields[count] = span_trim(field);
    if (count != COUNT_OF(fields))
        return fail(
            diag,
            "--box takes two corners, as in 0m,0m,3m,12m,8m,6m, and '%s' has %zu number%s, not 6",
            text, count, plural(count));
    for (size_t i = 0; i < count; i++)
        if (!parse_length(diag, "--box", fields[i], &region->numbers[i], &region->in_metres[i]))
            return false;
    return true;
}

struct region_worker {
    struct arena arena;
    struct placements placements;
    char padding[64]; // keeps the next worker off this one's cache line
};

struct region_pass {
    const struct model *model;
    struct box box;
    struct bits matches;
    struct region_worker workers[MAX_THREADS];
};

// A port has no shape of its own, and is where it is placed. An element with none is warned of,
// since it may well belong in the box.
static bool touches(const struct box *region, struct placements *placements, rec r) {
    const struct model *model = placements->model;
    struct box box;
    struct transform at;
    if (!model_is_a(model, r, IfcProduct))
        return false;
    struct fault fault = product_box(placements, r, &box);
    if (fault.kind == FAULT_NO_SHAPE && model_is_a(model, r, IfcPort) &&
        world_transform(placements, r, &at)) {
        box = (struct box){at.origin, at.origin};
    } else if (fault.kind) {
        if (fault.kind != FAULT_NO_SHAPE || model_is_a(model, r, IfcElement))
            note_unmeasured(model, r, ASPECT_EXTENT, fault);
        return false;
    }
    for (size_t i = 0; i < 3; i++)
        if (box.max.at[i] < region->min.at[i] || box.min.at[i] > region->max.at[i])
            return false;
    return true;
}

// Each range is whole words of the set, so no two workers write to the same one.
static void narrow_range(void *context, unsigned worker, size_t from, size_t to) {
    struct region_pass *pass = context;
    struct bits range = {pass->matches.words + from / 64, to - from};
    EACH_BIT (i, range)
        if (failed(pass->model->diag) ||
            !touches(&pass->box, &pass->workers[worker].placements, (rec)(from + i)))
            bits_remove(range, i);
}

void region_narrow(const struct region *region, const struct model *model, struct bits matches) {
    struct region_pass pass = {model, EMPTY_BOX, matches};
    double metre = shape_input_start(model, NULL).units.metre;
    vec3 corners[2], noise = scaled(VEC3(1, 1, 1), 1e-9 * metre);
    for (size_t i = 0; i < COUNT_OF(region->numbers); i++)
        corners[i / 3].at[i % 3] = region->numbers[i] * (region->in_metres[i] ? metre : 1);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        box_add(&pass.box, minus(corners[i], noise));
        box_add(&pass.box, plus(corners[i], noise));
    }
    for (unsigned i = 0; i < model->threads; i++)
        pass.workers[i] = (struct region_worker){{model->diag}, {model, &pass.workers[i].arena}};
    parallel_for(model->threads, matches.size, (size_t)64 * 64, narrow_range, &pass);
    for (unsigned i = 0; i < model->threads; i++)
        arena_free(&pass.workers[i].arena);
}
