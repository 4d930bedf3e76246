#include "query/path/datum.h"

#include <math.h>

#include "base/number.h"
#include "ifc/classify.h"

static void format_record(struct buf *buf, const struct model *model, rec r) {
    span name = model_decode(model, buf->arena, record_name(model, r));
    if (name.len) {
        buf_add(buf, name);
    } else {
        buf_char(buf, '#');
        buf_unsigned(buf, model_id(model, r));
    }
}

void datum_format(struct buf *buf, const struct model *model, const struct datum *datum, bool si) {
    bool converts = si && (datum->unit.scale != 1 || datum->unit.offset != 0);
    if (datum->kind == DATUM_RECORD)
        format_record(buf, model, datum->r);
    else if (datum->kind == DATUM_BOOLEAN)
        buf_text(buf, datum->number != 0 ? "TRUE" : "FALSE");
    else if (datum->kind == DATUM_NUMBER && converts)
        buf_decimal(buf, unit_to_si(datum->unit, datum->number), CONVERTED_DIGITS);
    else if (datum->kind == DATUM_NUMBER && !datum->text.len)
        buf_decimal(buf, datum->number, EXACT_DIGITS);
    else
        buf_add(buf, datum->text);
}

void data_format(struct buf *buf, const struct model *model, datum_vec data, bool si) {
    EACH (const struct datum, datum, data) {
        if (datum > data.at)
            buf_text(buf, ", ");
        datum_format(buf, model, datum, si);
    }
}

void data_rebase(datum_vec data, double scale, double offset) {
    EACH (struct datum, datum, data) {
        if (datum->kind == DATUM_NUMBER && datum->unit.measure) {
            datum->unit.offset = (datum->unit.offset - offset) / scale;
            datum->unit.scale /= scale;
        }
    }
}

double number_convert(double number, struct unit from, struct unit to) {
    bool same =
        !from.measure || !to.measure || (from.scale == to.scale && from.offset == to.offset);
    return same ? number : unit_from_si(to, unit_to_si(from, number));
}

double number_without_noise(double number, measure_id measure) {
    enum { DIGITS = 10, FEWEST_DECIMALS = 4 };
    double size = fabs(number);
    if (size < 1e-10 && strcmp(measure_symbol(measure), "m") == 0)
        return 0;
    if (number == round(number) || size >= 1e11 || size < 1e-290)
        return number;
    double grain = pow(10, fmax(FEWEST_DECIMALS, DIGITS - 1 - floor(log10(size))));
    return round(number * grain) / grain;
}

void datum_key(struct buf *buf, const struct model *model, const struct datum *datum,
               struct unit unit) {
    double number = number_convert(datum->number, datum->unit, unit);
    bool keeps_digits = datum->text.len && number == datum->number;
    if (datum->kind != DATUM_NUMBER || keeps_digits || !isfinite(number))
        datum_format(buf, model, datum, false);
    else
        buf_decimal(buf, number_without_noise(number, datum->unit.measure), CONVERTED_DIGITS);
}

static span si_key(struct arena *arena, const struct model *model, const struct datum *datum) {
    struct buf key = {arena};
    datum_key(&key, model, datum, (struct unit){datum->unit.measure, 1, 0});
    return buf_span(&key);
}

datum_vec data_not_among(struct arena *arena, const struct model *model, datum_vec data,
                         datum_vec known) {
    datum_vec others = {0};
    struct names keys = {0};
    for (size_t i = 0; data.count && i < known.count; i++)
        names_add(&keys, arena, si_key(arena, model, &known.at[i]));
    EACH (const struct datum, datum, data)
        if (names_find(&keys, si_key(arena, model, datum)) == NOT_FOUND)
            PUSH(arena, &others, *datum);
    return others;
}
