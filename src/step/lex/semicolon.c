#include "step/lex/semicolon.h"

#include "step/lex/lexer.h"

enum { BLOCK = sizeof(bytes16), WHOLE_BLOCK = (1 << BLOCK) - 1 };

// Counts quotes, sixteen bytes at a time, up to a block that has a backslash, or a semicolon or a
// slash outside a string. Returns the last place before that block that is outside a string.
static const char *skip_plain_strings(const char *at, const char *end) {
    const char *passed = at;
    for (unsigned in_string = 0; end - at >= BLOCK; at += BLOCK) {
        bytes16 bytes = load_up_to_16(at, end);
        unsigned quotes = true_byte_mask((bytes16)(bytes == '\'')), odd = quotes;
        for (unsigned shift = 1; shift < BLOCK; shift *= 2)
            odd ^= odd << shift;
        in_string = (odd ^ -(in_string >> (BLOCK - 1))) & WHOLE_BLOCK;
        unsigned outside = ~(in_string | quotes) & WHOLE_BLOCK;
        if (true_byte_mask((bytes16)(bytes == '\\')) ||
            (true_byte_mask((bytes16)((bytes == ';') | (bytes == '/'))) & outside))
            break;
        if (outside)
            passed = at + (32 - __builtin_clz(outside));
    }
    return passed;
}

// Passes over comments that have only plain text between them, and no slash inside. It looks at
// the slashes alone, so a run of short comments is quick too.
static const char *skip_plain_comments(const char *at, const char *end) {
    const char *passed = at, *open = NULL;
    for (; end - at > BLOCK; at += BLOCK) {
        bytes16 bytes = load_up_to_16(at, end);
        unsigned stops = true_byte_mask((bytes16)((bytes == ';') | (bytes == '\'')));
        for (unsigned slashes = true_byte_mask((bytes16)(bytes == '/')); slashes;
             slashes &= slashes - 1) {
            const char *slash = at + __builtin_ctz(slashes);
            unsigned before = slashes ^ (slashes - 1);
            if (open ? slash[-1] != '*' || slash == open + 2 : slash[1] != '*' || stops & before)
                return passed;
            stops &= ~before;
            passed = open ? slash + 1 : slash;
            open = open ? NULL : slash;
        }
        if (stops && !open)
            break;
    }
    return passed;
}

const char *next_semicolon(const char *at, const char *end) {
    enum { TOKENS_BETWEEN_TRIES = 32 };
    for (size_t tokens = 0; at < end; tokens++) {
        if (tokens % TOKENS_BETWEEN_TRIES == 0)
            at = skip_plain_comments(skip_plain_strings(at, end), end);
        if ((at = seek(at, end, ';', '\'', '/', '/')) == end || *at == ';')
            break;
        at = skip_string_comment_or_byte(at, end);
    }
    return at;
}
