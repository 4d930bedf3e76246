#include "stage/check/baseline/keys.h"

#include "base/hash_table.h"
#include "base/utf8.h"

// 0 for empty text. Bytes that are not UTF-8 count as U+FFFD, which is how JSON has them.
static uint64_t hash_text(struct arena *scratch, span text) {
    if (!utf8_valid(text)) {
        struct buf valid = {scratch};
        for (uint32_t character; text.len; buf_utf8(&valid, character))
            utf8_next(&text, &character);
        text = buf_span(&valid);
    }
    return text.len ? digest_of(text, 0).low : 0;
}

// "#12 IfcPump on line 40 has ..." gives "# IfcPump on line  has ...".
static span wording_of(struct arena *scratch, span message) {
    char *kept = NEW_ARRAY(scratch, char, message.len);
    if (!kept)
        return NO_SPAN;
    span wording = {kept, 0};
    for (size_t i = 0; i < message.len; i++)
        if (!ascii_digit(message.at[i]) ||
            !(span_ends(wording, "#") || span_ends(wording, "on line ")))
            kept[wording.len++] = message.at[i];
    return wording;
}

struct key_parts key_parts_of(struct arena *scratch, const struct key_fields *fields) {
    return (struct key_parts){
        .rule = hash_text(scratch, fields->rule),
        .class_name = hash_text(scratch, fields->class_name),
        .guid = hash_text(scratch, fields->guid),
        .element = hash_text(scratch, fields->element),
        .cause = hash_text(scratch, fields->cause),
        .wording = hash_text(scratch, wording_of(scratch, fields->message)),
    };
}

uint64_t key_of(const struct key_parts *parts, enum key_kind kind) {
    uint64_t record = parts->guid ? parts->guid : parts->element;
    uint64_t element = parts->element ? parts->element : parts->guid;
    const uint64_t keys[KEY_KINDS][3] = {
        [KEY_RECORD_WORDING] = {record, parts->cause, parts->wording},
        [KEY_ELEMENT_WORDING] = {element, parts->cause, parts->wording},
        [KEY_RECORD_CAUSE] = {record, parts->cause},
        [KEY_ELEMENT_CAUSE] = {element, parts->cause},
        [KEY_ANY_WORDING] = {parts->class_name, parts->cause, parts->wording},
        [KEY_OLD_WORDING] = {parts->guid, parts->class_name, parts->wording},
        [KEY_OLD_RECORD] = {parts->guid, parts->class_name},
    };
    return digest_of((span){(const char *)keys[kind], sizeof keys[kind]}, parts->rule).low;
}
