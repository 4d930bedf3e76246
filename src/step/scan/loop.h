// The scan loop that all vector kernels share. A kernel's file defines KERNEL (the name of its
// function), TARGET (the attribute that enables its instructions) and the five functions below, and
// then includes this file.
//
//     struct byte_masks classify(const char *block)   one bit for each of 64 bytes
//     uint64_t prefix_xor(uint64_t bits)              bit n becomes the XOR of bits 0 to n
//     size_t find_bracket(const char *at)             the first `(` in 48 bytes, or 48 or more
//     bool has_prefix(const char *at, const char *prefix, size_t len)
//     uint64_t read_id(const char *at, size_t digits) a number of 1 to 16 digits
//
// The loop makes two passes over about two kilobytes at a time. The first finds where records end:
// the semicolons that are not in a string. It also checks that no record has a second `=`, and
// counts brackets. The second reads the `#12=KEYWORD(` of each record. As long as the records are
// plain, neither pass has a branch that is hard to predict.
#include "step/lex/lexer.h"
#include "step/scan/kernel.h"

// The state that one block hands to the next.
struct block_carry {
    uint64_t in_string;    // all ones or all zeros
    uint64_t after_equals; // 1 between a record's `=` and its `;`
    int64_t depth;
};

// Whether the kernel can ignore the slashes, backslashes and NULs of a block. A NUL, or a slash
// outside a string (which may open a comment), is for the careful reader.
static TARGET bool rare_bytes_are_plain(const char *block, uint64_t rare, uint64_t in_string) {
    for (; rare; rare &= rare - 1) {
        int bit = __builtin_ctzll(rare);
        const char *at = block + bit;
        if (*at == '\0' || (*at == '/' && !(in_string >> bit & 1)))
            return false;
        // \S\' is the only escape that holds a quote, and it may have a line break inside.
        if (*at == '\\' &&
            (is_break(at[1]) ||
             (ascii_upper(at[1]) == 'S' && (is_break(at[2]) || is_break(at[3]) || at[3] == '\''))))
            return false;
    }
    return true;
}

// A semicolon, and how many brackets are open there.
struct record_end {
    const char *at;
    int64_t depth;
};

// Stores the first of the semicolons in `end`, and removes it from the mask. If there is none, what
// is stored is garbage, which the caller does not count.
static inline TARGET void note_end(const struct byte_masks *masks, uint64_t *semicolons,
                                   int64_t depth, const char *block, struct record_end *end) {
    uint64_t before = (*semicolons - 1) & ~*semicolons;
    *semicolons &= *semicolons - 1;
    end->at = block + __builtin_popcountll(before);
    end->depth = depth + __builtin_popcountll(masks->open & before) -
                 __builtin_popcountll(masks->close & before);
}

// Appends the ends of the records in one block. False, and nothing appended, if it is not plain.
static inline TARGET bool find_ends_in_block(const char *block, struct block_carry *carry,
                                             struct record_end **ends) {
    struct byte_masks masks = classify(block);
    uint64_t in_string = prefix_xor(masks.quote) ^ carry->in_string;
    if (__builtin_expect(masks.rare != 0, 0) && !rare_bytes_are_plain(block, masks.rare, in_string))
        return false;
    masks.open &= ~in_string;
    masks.close &= ~in_string;
    uint64_t semicolons = masks.semicolon & ~in_string, equals = masks.equals & ~in_string;

    // Subtracting the bit of each `=` from that of the next `;` sets all the bits from the `=` up
    // to the `;`. A second `=` in that range, as after a missing semicolon, comes out as a 0.
    uint64_t filled = semicolons - equals - carry->after_equals;
    int64_t deepest = carry->depth + __builtin_popcountll(masks.open);
    if (__builtin_expect(equals & ~filled || deepest > MAX_DEPTH, 0))
        return false;

    // Few blocks end more than two records, so this seldom loops.
    struct record_end *end = *ends, *after = end + __builtin_popcountll(semicolons);
    do {
        note_end(&masks, &semicolons, carry->depth, block, end++);
        note_end(&masks, &semicolons, carry->depth, block, end++);
    } while (semicolons);
    *ends = after;
    *carry = (struct block_carry){-(in_string >> 63), filled >> 63,
                                  deepest - __builtin_popcountll(masks.close)};
    return true;
}

// Fills `ends` with the ends of the next few plain records, and returns the end of that list.
static inline TARGET struct record_end *find_ends(const char *at, const char *until,
                                                  const char *limit, struct record_end *ends) {
    enum { BLOCKS = 32 };
    struct record_end *first = ends;
    struct block_carry carry = {0};
    // Two kilobytes at a time, or as far as it takes to end one record.
    while (ends == first && limit - at >= 64) {
        const char *stop = at + size_min((size_t)(limit - at) / 64, BLOCKS) * 64;
        for (stop = at < until && until < stop ? until : stop; at < stop; at += 64) {
            __builtin_prefetch(at + 4096);
            if (!find_ends_in_block(at, &carry, &ends) || ends > first + KERNEL_BATCH - 64)
                return ends;
        }
    }
    return ends;
}

// How many of the sixteen bytes at `at` are digits, before the first that is not.
static inline TARGET size_t count_digits(const char *at) {
    typedef unsigned char unsigned16 __attribute__((vector_size(16)));
    unsigned16 bytes;
    memcpy(&bytes, at, sizeof bytes);
    return first_true_byte((bytes16)(bytes - '0' > 9));
}

// Reads the head of the record that lies between `at` and `semicolon`. False if it is not plain, or
// if its keyword is not in the cache; `uncached` is then set to that.
static inline TARGET bool read_plain_head(const struct scanner *scanner, const char *at,
                                          const char *semicolon, struct scanned_record **out,
                                          span *uncached) {
    // Within one file, these branches nearly always go the same way.
    at += *at == '\r';
    if (__builtin_expect(memcmp(at++, "\n#", 2) != 0, 0)) {
        for (at--; ascii_space(*at);)
            at++;
        if (*at != '#')
            return false;
    }
    size_t digits = count_digits(at + 1);
    const char *keyword = at + 1 + digits;
    if (!digits || semicolon[-1] != ')')
        return false;
    if (__builtin_expect(*keyword++ != '=', 0) && (keyword[-1] != ' ' || *keyword++ != '='))
        return false;
    if (*keyword == ' ')
        keyword++;
    size_t len = find_bracket(keyword) + 1;
    if (len > CACHED_KEYWORD_SIZE)
        return false;
    const struct cached_keyword *cached = &scanner->keyword_cache[keyword_cache_slot(keyword, len)];
    if (__builtin_expect(!has_prefix(keyword, cached->text, len), 0)) {
        *uncached = (span){keyword, len};
        return false;
    }
    if (cached->wanted)
        *(*out)++ = (struct scanned_record){span_between(at, semicolon + 1),
                                            read_id(at + 1, digits), cached->keyword};
    return true;
}

// Returns the first end whose record it could not read. This calls no other function, which would
// make it load its vector constants anew for each record.
__attribute__((noinline)) static TARGET const struct record_end *
read_plain_heads(const struct scanner *scanner, const struct record_end *end,
                 const struct record_end *last, struct scanned_record **out, span *uncached) {
    struct scanned_record *next_record = *out;
    while (end < last && !end->depth &&
           read_plain_head(scanner, end[-1].at + 1, end->at, &next_record, uncached))
        end++;
    *out = next_record;
    return end;
}

TARGET const char *KERNEL(struct scanner *scanner, const char *at, const char *until,
                          const char *limit, struct scanned_record **out) {
    struct record_end ends[1 + KERNEL_BATCH + 2];
    ends[0].at = at - 1; // each record starts after the end of the one before
    const struct record_end *end = ends + 1, *last = find_ends(at, until, limit, ends + 1);
    while (last - end > 1 && last[-2].at + 1 >= until)
        last--;
    span uncached;
    do {
        uncached.len = 0;
        end = read_plain_heads(scanner, end, last, out, &uncached);
    } while (uncached.len && scanner_cache_keyword(scanner, uncached));
    return end[-1].at + 1;
}
