#include "stage/table/typed_cells.h"

#include <math.h>

#include "base/number.h"
#include "format/arrow_table.h"

static void pack(struct buf *out, enum typed_kind kind, span head, span rest) {
    if (!RESERVE(out->arena, out, 1 + head.len + rest.len) || !out->at)
        return;
    char *at = out->at + out->count;
    *at = (char)kind;
    memcpy(at + 1, head.at, head.len);
    if (rest.len)
        memcpy(at + 1 + head.len, rest.at, rest.len);
    out->count += 1 + head.len + rest.len;
}

static void pack_integer(struct buf *out, enum typed_kind kind, int64_t integer) {
    pack(out, kind, (span){(const char *)&integer, sizeof integer}, NO_SPAN);
}

static void pack_text(struct buf *out, struct arena *scratch, span text) {
    text = arrow_valid_text(scratch, text);
    uint32_t len = (uint32_t)text.len;
    if (len != text.len)
        fail_at(scratch->diag, 0, "a table in memory takes no text of 4 GiB or more");
    else
        pack(out, TYPED_TEXT, (span){(const char *)&len, sizeof len}, text);
}

// By what the number means, so that a column of lengths is not integers in one model and reals in
// the next. A number of no type is an id or a count.
static bool may_be_integer(const struct model *model, const struct datum *datum) {
    if (datum->unit.measure)
        return false;
    if (!model || datum->type == NO_TYPE)
        return true;
    const struct schema *schema = model->schema;
    return schema_type(schema, schema_underlying(schema, datum->type)).kind != TYPE_REAL;
}

// False unless the text is only digits, perhaps after a minus. Too many of them stay text.
static bool pack_digits(struct buf *out, struct arena *scratch, span text) {
    bool negative = span_starts(text, "-");
    span digits = span_between(text.at + negative, span_end(text));
    for (size_t i = 0; i < digits.len; i++)
        if (!ascii_digit(digits.at[i]))
            return false;
    uint64_t size;
    if (parse_unsigned(digits, &size) && size <= (uint64_t)INT64_MAX + negative)
        pack_integer(out, TYPED_INTEGER, (int64_t)(negative ? -size : size));
    else
        pack_text(out, scratch, text);
    return true;
}

static void pack_number(struct buf *out, struct arena *scratch, const struct model *model,
                        const struct datum *datum, bool si) {
    double number = datum->number;
    bool integral = may_be_integer(model, datum);
    if (datum->text.len || (si && (datum->unit.scale != 1 || datum->unit.offset != 0))) {
        struct buf text = {scratch};
        datum_format(&text, model, datum, si);
        if (integral && pack_digits(out, scratch, buf_span(&text)))
            return;
        scan_decimal(buf_span(&text), &number);
    }
    if (integral && fabs(number) < 1e15 && number == trunc(number))
        pack_integer(out, TYPED_INTEGER, (int64_t)number);
    else
        pack(out, TYPED_REAL, (span){(const char *)&number, sizeof number}, NO_SPAN);
}

void typed_cell_pack(struct buf *out, struct arena *scratch, const struct model *model,
                     datum_vec data, bool si) {
    if (!data.count)
        buf_char(out, TYPED_NOTHING);
    if (data.count > 1)
        pack_integer(out, TYPED_LIST, (int64_t)data.count);
    EACH (const struct datum, datum, data) {
        if (datum->kind == DATUM_TEXT) {
            pack_text(out, scratch, datum->text);
        } else if (datum->kind == DATUM_NUMBER) {
            pack_number(out, scratch, model, datum, si);
        } else if (datum->kind == DATUM_BOOLEAN) {
            pack_integer(out, TYPED_BOOLEAN, datum->number != 0);
        } else {
            struct buf name = {scratch};
            datum_format(&name, model, datum, si);
            pack_text(out, scratch, buf_span(&name));
        }
    }
}
