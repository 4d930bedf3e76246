// The predicates of WHERE rules on styles, textures and the annotations of drawings.
#include "rules/where/predicates.h"

bool curve_width_is_length(struct where_evaluation *evaluation) {
    struct check *check = evaluation->check;
    value width = where_attr(evaluation, A_CurveWidth);
    return value_kind(width) != VALUE_TYPED ||
           where_value_is_a(evaluation, width, "IfcPositiveLengthMeasure") ||
           (where_value_is_a(evaluation, width, "IfcDescriptiveMeasure") &&
            is_among_words(model_decode(check->model, check->scratch, width), "by layer")) ||
           BROKEN(evaluation, "CurveWidth is %s", excerpt(check, width));
}

bool font_size_is_length(struct where_evaluation *evaluation) {
    value size = where_attr(evaluation, A_FontSize);
    double number;
    return value_kind(size) != VALUE_TYPED ||
           (where_value_is_a(evaluation, size, "IfcLengthMeasure") &&
            (!value_number(value_unwrap(size), &number) || number > 0)) ||
           BROKEN(evaluation, "FontSize is %s", excerpt(evaluation->check, size));
}

bool fill_styles_agree(struct where_evaluation *evaluation) {
    size_t external = 0, hatchings = 0, tilings = 0, colours = 0;
    EACH_REC (r, evaluation->model, where_attr(evaluation, A_FillStyles)) {
        external += where_is_a(evaluation, r, IfcExternallyDefinedHatchStyle);
        hatchings += where_is_a(evaluation, r, IfcFillAreaStyleHatching);
        tilings += where_is_a(evaluation, r, IfcFillAreaStyleTiles);
        colours += where_is_a(evaluation, r, IfcColourSpecification) ||
                   where_is_a(evaluation, r, IfcPreDefinedColour);
    }
    if (external && external + hatchings + tilings + colours > 1)
        return BROKEN(evaluation, "it has other styles beside an external one");
    if (colours > 1)
        return BROKEN(evaluation, "it has %zu colours", colours);
    return !hatchings || !tilings || BROKEN(evaluation, "it has both hatching and tiles");
}

// A binary's first digit says how many bits of the hex digits after it are only padding. False if
// the value is malformed.
static bool count_bits(value binary, size_t *bits) {
    size_t digits = 0, padding = 0;
    if (value_kind(binary) != VALUE_BINARY)
        return false;
    for (size_t i = 1; i + 1 < binary.len; i++)
        if (!is_break(binary.at[i]) && !digits++)
            padding = (size_t)(binary.at[i] - '0');
    if (!digits || padding > 3 || (padding && digits == 1))
        return false;
    *bits = 4 * (digits - 1) - padding;
    return true;
}

bool binaries_are_whole_bytes(struct where_evaluation *evaluation) {
    value v = nth_attr(evaluation, 0);
    const char *name = nth_name(evaluation, 0);
    size_t bits, first;
    if (count_bits(v, &bits) && bits % 8)
        return BROKEN(evaluation, "%s has %zu bits", name, bits);
    if (!count_bits(value_item(v, 0), &first))
        return true;
    if (first % 8)
        return BROKEN(evaluation, "%s holds a value of %zu bits", name, first);
    EACH_ITEM (item, v)
        if (count_bits(item, &bits) && bits != first)
            return BROKEN(evaluation, "%s holds values of %zu and of %zu bits", name, first, bits);
    return true;
}

bool pixels_fill_texture(struct where_evaluation *evaluation) {
    value pixels = where_attr(evaluation, A_Pixel);
    double width, height;
    return value_kind(pixels) != VALUE_LIST ||
           !value_number(where_attr(evaluation, A_Width), &width) ||
           !value_number(where_attr(evaluation, A_Height), &height) ||
           (double)value_count(pixels) == width * height ||
           BROKEN(evaluation, "it is %g by %g, but Pixel has %zu", width, height,
                  value_count(pixels));
}

bool one_terminator_each_end(struct where_evaluation *evaluation) {
    size_t origins = 0, targets = 0;
    struct u32_slice symbols = where_targets(evaluation);
    EACH (const rec, symbol, symbols) {
        value role = where_attr_of(evaluation, *symbol, A_Role);
        origins += value_is(role, "ORIGIN");
        targets += value_is(role, "TARGET");
    }
    return (origins <= 1 && targets <= 1) ||
           BROKEN(evaluation, "it has %zu terminators at its %s", size_max(origins, targets),
                  origins >= targets ? "ORIGIN" : "TARGET");
}
