#include "ifc/class_counts.h"

#include "base/utf8.h"
#include "ifc/classify.h"

enum { MOST_CLASSES = 6 };

// Counts are kept by class, and after those by keyword, for the classes that no schema has.
static size_t slot_of(const struct model *model, rec r) {
    class_id cls = effective_class(model, r);
    return cls != NO_CLASS ? cls : CLASS_COUNT + (size_t)model_keyword(model, r);
}

static span slot_name(const struct model *model, size_t slot) {
    return slot < CLASS_COUNT ? span_of(class_name((class_id)slot))
                              : model->source->keywords.names.texts.at[slot - CLASS_COUNT];
}

void buf_class_counts(struct buf *text, const struct model *model, rec_vec records) {
    size_t slots = CLASS_COUNT + model->source->keywords.names.texts.count, named = 0;
    size_t *counts = NEW_ARRAY(text->arena, size_t, slots);
    if (!counts)
        return;
    EACH (const rec, r, records)
        if (*r != NO_REC)
            counts[slot_of(model, *r)]++;
    for (size_t shown = 0; shown < MOST_CLASSES; shown++) {
        size_t most = 0;
        for (size_t slot = 0; slot < slots; slot++)
            most = counts[slot] > counts[most] ? slot : most;
        if (!counts[most])
            break;
        span name = slot_name(model, most);
        buf_text(text, shown ? ", " : "");
        buf_printable(text, name.len ? name : SPAN("complex instances"));
        buf_format(text, " (%zu)", counts[most]);
        named += counts[most];
        counts[most] = 0;
    }
    if (named && named < records.count)
        buf_format(text, ", others (%zu)", records.count - named);
}
