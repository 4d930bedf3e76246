#include "subset/people/name_search.h"

#include "base/utf8.h"

enum { MOST_WORDS = 12 };   // of a name; a longer one is known by these
enum { FEWEST_DIGITS = 6 }; // of a name with no letters, such as a telephone number
enum { FIRST_IDEOGRAPH = 0x2E80 };
enum run_kind { RUN_START, RUN_VENDOR, RUN_NAME };

static bool is_word_character(uint32_t c) {
    if (c < 0x80)
        return ascii_letter((char)c) || ascii_digit((char)c);
    bool is_punctuation = c < 0xC0 || (c >= 0x2000 && c < 0x2C00) || (c >= 0x3000 && c < 0x3040);
    return !is_punctuation;
}

// The small form of a Latin, Greek or Cyrillic capital.
static uint32_t fold_case(uint32_t c) {
    if ((c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE) || (c >= 0x391 && c <= 0x3AB) ||
        (c >= 0x410 && c <= 0x42F))
        return c + 0x20;
    if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E))
        return c + (c & 1);
    return c >= 0x100 && c <= 0x177 ? c | 1 : c >= 0x400 && c <= 0x40F ? c + 0x50 : c;
}

// Takes the next word off `rest`, and adds it to a hash. Chinese and Japanese have no spaces, so
// there each character is a word. Empty at the end.
static span next_word(span *rest, uint64_t *hash) {
    const uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
    const char *start = NULL;
    while (rest->len) {
        span before = *rest;
        uint32_t c = (unsigned char)*rest->at;
        if (c < 0x80)
            *rest = (span){rest->at + 1, rest->len - 1};
        else
            utf8_next(rest, &c);
        if (start && (!is_word_character(c) || c >= FIRST_IDEOGRAPH)) {
            *rest = before;
            break;
        }
        if (!is_word_character(c))
            continue;
        *hash = (*hash ^ *hash >> 29 ^ fold_case(c) ^ (uint64_t)!start << 32) * odd_multiplier;
        start = start ? start : before.at;
        if (c >= FIRST_IDEOGRAPH)
            break;
    }
    return start ? span_between(start, rest->at) : NO_SPAN;
}

static bool is_placeholder(span name) {
    static const char *const placeholders[] = {"unknown",     "undefined", "undefine", "notdefined",
                                               "not defined", "none",      "nobody",   "null",
                                               "n/a",         "default",   "name",     "user"};
    size_t letters = 0, digits = 0;
    for (size_t i = 0; i < COUNT_OF(placeholders); i++)
        if (span_is_nocase(name, placeholders[i]))
            return true;
    for (uint32_t c; name.len;) {
        utf8_next(&name, &c);
        if (c >= '0' && c <= '9')
            digits++;
        else if (is_word_character(c))
            letters += c >= FIRST_IDEOGRAPH ? 2 : 1;
    }
    return letters < 2 && digits < FEWEST_DIGITS;
}

void name_search_add(struct name_search *search, span name, bool is_vendor) {
    if (is_placeholder(span_trim(name)))
        return;
    uint64_t hash = 0;
    for (size_t i = 0; i < MOST_WORDS && next_word(&name, &hash).len; i++)
        hash_add(&search->runs, search->arena, hash, RUN_START);
    if (hash_get(&search->runs, hash) != RUN_VENDOR)
        hash_set(&search->runs, search->arena, hash, is_vendor ? RUN_VENDOR : RUN_NAME);
}

span name_search_find(const struct name_search *search, span text, bool with_vendors) {
    for (;;) {
        uint64_t hash = 0;
        span first = next_word(&text, &hash), rest = text, found = NO_SPAN;
        if (!first.len)
            return NO_SPAN;
        for (span last = first; last.len; last = next_word(&rest, &hash)) {
            uint32_t kind = hash_get(&search->runs, hash);
            if (kind == NOT_FOUND)
                break;
            if (kind == RUN_NAME || (kind == RUN_VENDOR && with_vendors))
                found = span_between(first.at, span_end(last));
        }
        if (found.len)
            return found;
    }
}

void buf_name_pattern(struct buf *buf, span name) {
    uint64_t hash = 0;
    buf_text(buf, "(?i)");
    const char *end = name.at;
    for (span word; (word = next_word(&name, &hash)).len; end = span_end(word)) {
        buf_text(buf, word.at > end ? "[\\W_]+" : "");
        buf_add(buf, word);
    }
}
