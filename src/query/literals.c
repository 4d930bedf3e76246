#include "query/literals.h"

#include "base/seek.h"
#include "base/utf8.h"

enum { MAX_GROUP_DEPTH = 8 };

struct pattern_reader {
    span rest;
    bool gave_up;
};

// 0 at the end.
static uint32_t take_character(struct pattern_reader *reader) {
    uint32_t character = 0;
    if (reader->rest.len)
        utf8_next(&reader->rest, &character);
    return character;
}

static bool is_one_of(uint32_t character, const char *set) {
    return character && character < 0x80 && strchr(set, (int)character);
}

// Reads what follows a backslash. Gives the character that it stands for, or 0 for a kind of
// character or a position, such as \d or \b.
static uint32_t read_escape(struct pattern_reader *reader) {
    uint32_t character = take_character(reader);
    if (character >= 0x80 || !(ascii_letter((char)character) || ascii_digit((char)character)))
        return character;
    reader->gave_up |= !is_one_of(character, "dDwWsShHvVbBAzZnrt");
    return 0;
}

// Skips what follows the [ of a character class.
static void skip_class(struct pattern_reader *reader) {
    span_take(&reader->rest, "^");
    span_take(&reader->rest, "]");
    while (reader->rest.len && !span_take(&reader->rest, "]")) {
        uint32_t character = take_character(reader);
        reader->gave_up |= character == '[';
        if (character == '\\')
            read_escape(reader);
    }
}

enum repeat { ONCE, AT_LEAST_ONCE, PERHAPS_NEVER };

static enum repeat read_repeat(struct pattern_reader *reader) {
    enum repeat repeat = PERHAPS_NEVER;
    if (span_take(&reader->rest, "+")) {
        repeat = AT_LEAST_ONCE;
    } else if (span_take(&reader->rest, "{")) {
        uint32_t character;
        do
            character = take_character(reader);
        while (is_one_of(character, "0123456789,"));
        reader->gave_up |= character != '}';
    } else if (!span_take(&reader->rest, "*") && !span_take(&reader->rest, "?")) {
        return ONCE;
    }
    if (!span_take(&reader->rest, "?"))
        span_take(&reader->rest, "+");
    return repeat;
}

// The longer the shortest literal, the fewer records pass.
static size_t selectivity(const struct literals *literals) {
    size_t shortest = literals->known ? SIZE_MAX : 0;
    for (size_t i = 0; i < literals->count; i++)
        shortest = size_min(shortest, literals->at[i].len);
    return shortest;
}

// A match of `ab` holds both what `a` needs and what `b` does, so either will do.
static void keep_better(struct literals *best, const struct literals *other) {
    if (selectivity(other) > selectivity(best))
        *best = *other;
}

static void end_run(struct literals *best, struct literal *run) {
    if (run->len)
        keep_better(best, &(struct literals){true, 1, {*run}});
    run->len = 0;
}

// Adds a character that a match must have next. False if it cannot be searched for.
static bool add_character(struct literals *best, struct literal *run, uint32_t character) {
    // In another letter case, these may be the ASCII letters i, s and k.
    if (character == 0x130 || character == 0x131 || character == 0x17F || character == 0x212A)
        return false;
    if (character >= 0x80)
        *best = (struct literals){.known = true};
    if (character < ' ' || character >= 0x80 || character == '\'') // a quote is written twice
        return false;
    if (run->len < MAX_LITERAL_LENGTH)
        run->at[run->len++] = (char)character;
    return true;
}

static struct literals read_alternatives(struct pattern_reader *reader, int depth);

// Reads what follows the ( of a group.
static struct literals read_group(struct pattern_reader *reader, int depth) {
    if (span_take(&reader->rest, "?i)"))
        return (struct literals){0};
    bool looks_around = span_take(&reader->rest, "?=") || span_take(&reader->rest, "?!") ||
                        span_take(&reader->rest, "?<=") || span_take(&reader->rest, "?<!");
    if (!looks_around && !span_take(&reader->rest, "?:") && !span_take(&reader->rest, "?i:"))
        reader->gave_up |= span_take(&reader->rest, "?") || span_take(&reader->rest, "*");
    reader->gave_up |= depth == MAX_GROUP_DEPTH;
    if (reader->gave_up)
        return (struct literals){0};
    struct literals inside = read_alternatives(reader, depth + 1);
    span_take(&reader->rest, ")");
    return looks_around ? (struct literals){0} : inside;
}

// Reads up to the next | or ).
static struct literals read_sequence(struct pattern_reader *reader, int depth) {
    struct literals best = {0};
    struct literal run = {0};
    while (reader->rest.len && !reader->gave_up && !is_one_of((uint8_t)*reader->rest.at, "|)")) {
        struct literals group = {0};
        uint32_t first = take_character(reader), character = 0;
        if (first == '(')
            group = read_group(reader, depth);
        else if (first == '[')
            skip_class(reader);
        else if (first == '\\')
            character = read_escape(reader);
        else if (!is_one_of(first, ".^$"))
            character = first;
        reader->gave_up |= is_one_of(first, "{*+?");
        enum repeat repeat = read_repeat(reader);
        if (repeat != PERHAPS_NEVER)
            keep_better(&best, &group);
        if (repeat == PERHAPS_NEVER || !add_character(&best, &run, character) || repeat != ONCE)
            end_run(&best, &run);
    }
    end_run(&best, &run);
    return best;
}

static struct literals read_alternatives(struct pattern_reader *reader, int depth) {
    struct literals all = {.known = true};
    do {
        struct literals more = read_sequence(reader, depth);
        all.known &= more.known && all.count + more.count <= MAX_LITERALS;
        for (size_t i = 0; all.known && i < more.count; i++)
            all.at[all.count++] = more.at[i];
    } while (span_take(&reader->rest, "|"));
    return all.known ? all : (struct literals){0};
}

struct literals literals_of_pattern(span pattern) {
    struct pattern_reader reader = {pattern};
    struct literals literals = read_alternatives(&reader, 0);
    return reader.gave_up || reader.rest.len ? (struct literals){0} : literals;
}

static bytes16 load(const char *at) {
    bytes16 bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

// The text has 16 bytes or more. Its last 16 may overlap those before.
static bool needs_decoding(span text) {
    typedef signed char signed16 __attribute__((vector_size(16)));
    bytes16 found = {0};
    for (size_t at = 0; at < text.len; at += sizeof found) {
        bytes16 bytes = load(text.at + size_min(at, text.len - sizeof found));
        found |= (bytes16)(bytes == '\\') | (bytes16)((signed16)bytes < ' ');
    }
    return true_byte_mask(found) != 0;
}

// Looks for the first and the last character in 16 places at a time. The text must have room for
// that many.
static bool contains(span text, const struct literal *literal) {
    enum { CASE_BIT = 'a' ^ 'A' };
    const bytes16 zero = {0}, first = (zero + literal->at[0]) | CASE_BIT,
                  last = (zero + literal->at[literal->len - 1]) | CASE_BIT;
    size_t places = text.len - literal->len + 1;
    for (size_t place = 0; place < places; place += sizeof first) {
        const char *at = text.at + size_min(place, places - sizeof first);
        unsigned found =
            true_byte_mask((bytes16)(((load(at) | CASE_BIT) == first) &
                                     ((load(at + literal->len - 1) | CASE_BIT) == last)));
        for (; found; found &= found - 1)
            if (span_equal_nocase((span){at + __builtin_ctz(found), literal->len},
                                  (span){literal->at, literal->len}))
                return true;
    }
    return false;
}

bool literals_may_match(const struct literals *literals, span text) {
    enum { SHORTEST = sizeof(bytes16) + MAX_LITERAL_LENGTH };
    if (!literals->known)
        return true;
    char padded[SHORTEST];
    if (text.len < SHORTEST) {
        memset(padded, '\'', SHORTEST); // no literal has a quote
        text = (span){memcpy(padded, text.at, text.len), SHORTEST};
    }
    for (size_t i = 0; i < literals->count; i++)
        if (contains(text, &literals->at[i]))
            return true;
    return needs_decoding(text);
}
