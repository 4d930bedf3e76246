// The keys by which a finding is matched with a line of a baseline. A key is a hash of some of the
// finding's fields, so a baseline keeps none of its text.
#ifndef STAGE_CHECK_BASELINE_KEYS_H
#define STAGE_CHECK_BASELINE_KEYS_H

#include "base/vec.h"

// The fields of JSON Lines of these names. Null is empty.
struct key_fields {
    span rule, class_name, guid, element, cause, message;
};

// Every key holds the rule. The "wording" is the message without its ids and line numbers. A record
// with no GlobalId goes by its element's, and the other way round.
enum key_kind {
    KEY_RECORD_WORDING,
    KEY_ELEMENT_WORDING,
    KEY_RECORD_CAUSE,
    KEY_ELEMENT_CAUSE,
    KEY_ANY_WORDING,
    // Release 0.1.0 wrote no element and no cause. Its lines have these keys, and no others.
    KEY_OLD_WORDING,
    KEY_OLD_RECORD,
    KEY_KINDS
};

// The hashes of the fields, from which any key is made.
struct key_parts {
    uint64_t rule, class_name, guid, element, cause, wording;
    bool is_old;
};

struct key_parts key_parts_of(struct arena *scratch, const struct key_fields *fields);
uint64_t key_of(const struct key_parts *parts, enum key_kind kind);

static inline bool key_is_old(enum key_kind kind) {
    return kind >= KEY_OLD_WORDING;
}

#endif
