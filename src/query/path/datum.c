#include "query/path/datum.h"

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
