#include "step/lex/ref_batch.h"

#include "step/lex/value.h"

// A block can hold half as many references as bytes. The last one's digits may run on after it.
enum { BLOCK = 64, MOST_IN_BLOCK = BLOCK / 2, MARGIN = 32 };

// A bit for each `#`, quote, slash and semicolon; and for each `+`, which saves two comparisons.
static inline uint64_t find_marks(const char *block) {
    uint64_t marks = 0;
#pragma GCC unroll 4
    for (size_t at = 0; at < BLOCK; at += sizeof(bytes16)) {
        bytes16 bytes;
        memcpy(&bytes, block + at, sizeof bytes);
        marks |= (uint64_t)true_byte_mask((bytes16)(((bytes | 0x0C) == '/') | (bytes == ';')))
                 << at;
    }
    return marks;
}

// Stops early at a comment, an escape before a quote or a line break in an id.
static size_t read_plain_refs(span *rest, uint64_t ids[REF_BATCH]) {
    const char *end = span_end(*rest), *read_to = rest->at;
    size_t count = 0;
    bool in_string = false, is_plain = true;
    for (const char *block = rest->at;
         is_plain && end - block >= BLOCK + MARGIN && count + MOST_IN_BLOCK <= REF_BATCH;
         block += BLOCK) {
        for (uint64_t marks = find_marks(block); marks && is_plain; marks &= marks - 1) {
            const char *at = block + __builtin_ctzll(marks);
            if (*at == '\'') {
                is_plain = !in_string || (at[-1] != '\\' && !is_break(at[-1]));
                in_string = !in_string;
            } else if (in_string) {
                continue;
            } else if (*at == '#') {
                const char *after = skip_id(at + 1, at + MARGIN, &ids[count]);
                is_plain = after && after < at + MARGIN && !is_break(*after);
                read_to = is_plain ? after : read_to;
                count += is_plain;
            } else if (*at == ';') {
                *rest = (span){at, 0};
                return count;
            } else {
                is_plain = *at == '+';
            }
        }
    }
    *rest = span_between(read_to, end);
    return count;
}

size_t next_refs(span *rest, uint64_t ids[REF_BATCH]) {
    size_t count = read_plain_refs(rest, ids);
    if (count || !rest->len)
        return count;
    if (next_ref(rest, ids))
        return 1;
    rest->len = 0;
    return 0;
}
