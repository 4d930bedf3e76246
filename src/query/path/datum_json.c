#include "query/path/datum_json.h"

void json_data(struct json *json, struct arena *scratch, const struct model *model, datum_vec data,
               bool si) {
    if (!data.count)
        json_null(json);
    if (data.count > 1)
        json_open(json, '[');
    EACH (const struct datum, datum, data) {
        struct buf text = {scratch};
        if (datum->kind == DATUM_BOOLEAN) {
            json_bool(json, datum->number != 0);
        } else if (datum->kind == DATUM_NUMBER) {
            datum_format(json_raw(json), model, datum, si);
        } else {
            datum_format(&text, model, datum, si);
            json_string(json, buf_span(&text));
        }
    }
    if (data.count > 1)
        json_close(json, ']');
}
