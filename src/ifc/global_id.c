#include "ifc/global_id.h"

#include "ifc/classify.h"
#include "model/parallel_filter.h"

static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

// Tests 16 bytes at once.
static bool is_base64(const char *at) {
    bytes16 c;
    memcpy(&c, at, sizeof c);
    bytes16 lower = c | ('a' - 'A');
    return !true_byte_mask((bytes16)(((lower < 'a') | (lower > 'z')) & ((c < '0') | (c > '9')) &
                                     (c != '_') & (c != '$')));
}

bool looks_like_global_id(span text) {
    return text.len == GLOBAL_ID_SIZE && is_base64(text.at) &&
           is_base64(span_end(text) - sizeof(bytes16));
}

const char *global_id_problem(span text) {
    if (text.len != GLOBAL_ID_SIZE)
        return "must be 22 letters, digits, _ or $";
    if (!looks_like_global_id(text))
        return "must hold only letters, digits, _ and $";
    return text.at[0] >= '0' && text.at[0] <= '3' ? NULL : "must start with 0, 1, 2 or 3";
}

span record_global_id(const struct model *model, struct arena *arena, const struct record *record) {
    bool known = schema_knows(model->schema, record->cls);
    if (known && !schema_is_a(model->schema, record->cls, IfcRoot))
        return NO_SPAN;
    span first = model_decode(model, arena, value_item(record->args, 0));
    return known || looks_like_global_id(first) ? first : NO_SPAN;
}

bool is_rooted(const struct model *model, rec r) {
    if (schema_knows(model->schema, model_class(model, r)))
        return model_is_a(model, r, IfcRoot);
    struct arena scratch = {model->diag};
    struct record record = model_record(model, r);
    bool rooted = record_global_id(model, &scratch, &record).len > 0;
    arena_free(&scratch);
    return rooted;
}

static void buf_global_id(struct buf *buf, struct digest bits) {
    char guid[GLOBAL_ID_SIZE];
    for (size_t i = sizeof guid; i-- > 0;) {
        guid[i] = digits[bits.low % 64];
        bits = (struct digest){bits.low >> 6 | bits.high << 58, bits.high >> 6};
    }
    buf_add(buf, (span){guid, sizeof guid});
}

void buf_derived_global_id(struct buf *buf, span text) {
    struct digest bits = digest_of(text, 0);
    // The version and variant bits of a version 8 (custom) UUID.
    bits.high = (bits.high & ~UINT64_C(0xF000)) | 0x8000;
    bits.low = bits.low >> 2 | UINT64_C(1) << 63;
    buf_global_id(buf, bits);
}

bool buf_compressed_uuid(struct buf *buf, span text) {
    enum { HEX_DIGITS = 32, HEX = 16 };
    text = span_trim(text);
    if (span_starts(text, "{") && span_ends(text, "}"))
        text = (span){text.at + 1, text.len - 2};
    struct digest bits = {0};
    size_t count = 0;
    for (const char *c = text.at; c < span_end(text); c++) {
        const char *digit = memchr(digits, ascii_upper(*c), HEX);
        if (digit)
            bits = (struct digest){bits.low << 4 | (uint64_t)(digit - digits),
                                   bits.high << 4 | bits.low >> 60};
        else if (*c != '-')
            return false;
        count += digit != NULL;
    }
    if (count == HEX_DIGITS)
        buf_global_id(buf, bits);
    return count == HEX_DIGITS;
}

struct global_id_search {
    const struct model *model;
    const struct names *wanted;
};

static uint32_t guid_number(const struct global_id_search *search, struct arena *scratch,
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
    struct global_id_search search = {model, wanted};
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
