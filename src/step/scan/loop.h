// The one scan loop. A kernel defines KERNEL, the name of its function, TARGET, the attribute that
// enables its instructions, and these four, and then includes this file:
//
//     struct masks classify(const char *block)        one bit for each of 64 bytes
//     uint64_t prefix_xor(uint64_t bits)              bit n becomes the XOR of bits 0 to n
//     size_t find_bracket(const char *at)             the first `(` in 48 bytes, or 48 or more
//     bool spelt_as(const char *at, const char *spelling, size_t len)
//
// The work is done in two sweeps over a short stretch, neither of which branches on the data as
// long as it is plain. The first finds the semicolons that are not in a string, and proves on the
// way that each record has one `=`, and counts its brackets. The second reads the head after each.
#include "step/lex/lexer.h"
#include "step/scan/kernel.h"

// The state that one block hands to the next.
struct carry {
    uint64_t in_string;  // all ones or all zeros
    uint64_t after_sign; // 1 between a record's `=` and its `;`
    int64_t depth;
};

// Whether the slashes, backslashes and control bytes of a block are all harmless.
static TARGET bool harmless(const char *block, uint64_t rare, uint64_t in_string) {
    for (; rare; rare &= rare - 1) {
        int bit = __builtin_ctzll(rare);
        const char *at = block + bit;
        if (*at == '\0' || (*at == '/' && !(in_string >> bit & 1)))
            return false;
        // \S\' is the one escape that can hide a quote, and a line break can hide the escape.
        if (*at == '\\' &&
            (is_break(at[1]) ||
             (ascii_upper(at[1]) == 'S' && (is_break(at[2]) || is_break(at[3]) || at[3] == '\''))))
            return false;
    }
    return true;
}

// A semicolon, and how many brackets are open there.
struct end {
    const char *at;
    int64_t depth;
};

// Notes the first of the semicolons, and removes it. If there is none, the note is overwritten.
static inline TARGET void note_end(const struct masks *masks, uint64_t *semicolons, int64_t depth,
                                   const char *block, struct end *end) {
    uint64_t before = (*semicolons - 1) & ~*semicolons;
    *semicolons &= *semicolons - 1;
    end->at = block + __builtin_popcountll(before);
    end->depth = depth + __builtin_popcountll(masks->open & before) -
                 __builtin_popcountll(masks->close & before);
}

// Appends the ends of the records in one block. False, and nothing appended, if it is not plain.
static inline TARGET bool sweep_block(const char *block, struct carry *carry, struct end **ends) {
    struct masks masks = classify(block);
    uint64_t in_string = prefix_xor(masks.quote) ^ carry->in_string;
    if (__builtin_expect(masks.rare != 0, 0) && !harmless(block, masks.rare, in_string))
        return false;
    masks.open &= ~in_string;
    masks.close &= ~in_string;
    uint64_t semicolons = masks.semicolon & ~in_string, signs = masks.equals & ~in_string;

    // Subtracting each `=` from the `;` after it fills the bits between them, and a second `=` in
    // there makes a hole.
    uint64_t filled = semicolons - signs - carry->after_sign;
    int64_t deepest = carry->depth + __builtin_popcountll(masks.open);
    if (__builtin_expect(signs & ~filled || deepest > MAX_DEPTH, 0))
        return false;

    // Few blocks end more than two records, so this seldom loops.
    struct end *end = *ends, *after = end + __builtin_popcountll(semicolons);
    do {
        note_end(&masks, &semicolons, carry->depth, block, end++);
        note_end(&masks, &semicolons, carry->depth, block, end++);
    } while (semicolons);
    *ends = after;
    *carry = (struct carry){-(in_string >> 63), filled >> 63,
                            deepest - __builtin_popcountll(masks.close)};
    return true;
}

// Returns the end of the list of semicolons.
static inline TARGET struct end *find_ends(const char *at, const char *until, const char *limit,
                                           struct end *ends) {
    enum { BLOCKS = 32 };
    struct end *first = ends;
    struct carry carry = {0};
    // Two kilobytes at a time, or as far as it takes to end one record.
    while (ends == first && limit - at >= 64) {
        const char *stop = at + size_min((size_t)(limit - at) / 64, BLOCKS) * 64;
        for (stop = at < until && until < stop ? until : stop; at < stop; at += 64) {
            __builtin_prefetch(at + 4096);
            if (!sweep_block(at, &carry, &ends) || ends > first + KERNEL_BATCH - 64)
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
    return first_true((bytes16)(bytes - '0' > 9));
}

static inline TARGET uint64_t read_id(const char *at, size_t digits) {
    uint64_t id;
    read_digits(at, &id);
    for (size_t i = 8; i < digits; i++)
        id = id * 10 + (uint64_t)(at[i] - '0');
    return id;
}

// Reads the head of the record that lies between `at` and `semicolon`. False if it is not plain.
static inline TARGET bool read_plain(struct scanner *scanner, const char *at, const char *semicolon,
                                     struct scanned_record **out) {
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
    if (len > SPELLING_SIZE)
        return false;
    const struct spelling *spelling = &scanner->spellings[spelling_slot(keyword, len)];
    if (__builtin_expect(!spelt_as(keyword, spelling->text, len), 0) &&
        !(spelling = scanner_spelling(scanner, (span){keyword, len})))
        return false;
    if (spelling->wanted)
        *(*out)++ = (struct scanned_record){span_between(at, semicolon + 1),
                                            read_id(at + 1, digits), spelling->keyword};
    return true;
}

TARGET const char *KERNEL(struct scanner *scanner, const char *at, const char *until,
                          const char *limit, struct scanned_record **out) {
    struct end ends[KERNEL_BATCH + 2];
    const struct end *last = find_ends(at, until, limit, ends);
    while (last - ends > 1 && last[-2].at + 1 >= until)
        last--;
    struct scanned_record *found = *out;
    for (const struct end *end = ends; end < last; at = end++->at + 1)
        if (end->depth || !read_plain(scanner, at, end->at, &found))
            break;
    *out = found;
    return at;
}
