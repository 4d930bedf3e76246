#include "ifc/global_id.h"

#include "ifc/classify.h"
#include "model/parallel_filter.h"

static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

bool global_id_is_valid(span text) {
    for (size_t i = 0; i < text.len; i++)
        if (!memchr(digits, text.at[i], i ? 64 : 4))
            return false;
    return text.len == GLOBAL_ID_SIZE;
}

void buf_derived_global_id(struct buf *buf, span text) {
    struct digest bits = digest_of(text, 0);
    // The version and variant of a UUID whose maker has its own recipe.
    bits.high = (bits.high & ~UINT64_C(0xF000)) | 0x8000;
    bits.low = bits.low >> 2 | UINT64_C(1) << 63;
    char guid[GLOBAL_ID_SIZE];
    for (size_t i = sizeof guid; i-- > 0;) {
        guid[i] = digits[bits.low % 64];
        bits = (struct digest){bits.low >> 6 | bits.high << 58, bits.high >> 6};
    }
    buf_add(buf, (span){guid, sizeof guid});
}

struct search {
    const struct model *model;
    const struct names *wanted;
};

static uint32_t guid_number(const struct search *search, struct arena *scratch,
                            const struct record *record) {
    span guid = record_global_id(search->model, scratch, record);
    return guid.len ? names_find(search->wanted, guid) : NOT_FOUND;
}

static bool is_wanted(const void *search, struct arena *scratch, const struct record *record) {
    return guid_number(search, scratch, record) != NOT_FOUND;
}

struct multimap global_id_holders(const struct model *model, struct arena *arena,
                                  const struct names *wanted) {
    struct classes rooted = {.has[NO_CLASS] = true};
    classes_add_named(&rooted, model->schema, IfcRoot);
    struct search search = {model, wanted};
    rec_vec list = model_list_classes(model, arena, &rooted);
    parallel_filter(model, &list, is_wanted, &search);
    pair_vec pairs = {0};
    EACH (const rec, r, list) {
        struct record record = model_record(model, *r);
        uint32_t number = guid_number(&search, arena, &record);
        if (number != NOT_FOUND)
            PUSH(arena, &pairs, (struct pair){number, *r});
    }
    RELEASE(arena, &list);
    return multimap_build(arena, wanted->texts.count, &pairs, 1);
}
