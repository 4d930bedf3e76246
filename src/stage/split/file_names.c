#include "stage/split/file_names.h"

#include "base/hash_table.h"
#include "base/utf8.h"

// In bytes. That leaves room for a suffix and an extension within 143 bytes, the lowest limit of
// any common file system.
enum { LONGEST_NAME = 100 };

struct code_point_range {
    uint32_t first, last;
};

// Control characters, spaces, punctuation and symbols. Some look like a slash, or reverse the
// direction of text.
static const struct code_point_range unsafe[] = {
    {0x80, 0xBF},     {0x2B0, 0x2FF},   {0x61C, 0x61C},   {0x1680, 0x1680},
    {0x180B, 0x180F}, {0x2000, 0x2BFF}, {0x3000, 0x3003}, {0xE000, 0xF8FF},
    {0xFDD0, 0xFF0F}, {0xFF3C, 0xFF3C}, {0xFFF0, 0xFFFF}, {0xE0000, 0x10FFFF},
};

// Scripts that have no letter case: Hebrew to Myanmar, those of East Asia, and Hangul.
static const struct code_point_range caseless[] = {
    {0x590, 0x109F}, {0x2E80, 0xA63F}, {0xAC00, 0xD7FF}};

static bool in_ranges(uint32_t character, const struct code_point_range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (character >= ranges[i].first && character <= ranges[i].last)
            return true;
    return false;
}

static bool is_safe(uint32_t character) {
    char c = (char)character;
    return character < 0x80 ? ascii_letter(c) || ascii_digit(c) || c == '-' || c == '_'
                            : !in_ranges(character, unsafe, COUNT_OF(unsafe));
}

// Windows takes these names for devices, whatever their extension.
static bool is_device(span name) {
    static const char *const plain[] = {"CON", "PRN", "AUX", "NUL"};
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        if (span_is_nocase(name, plain[i]))
            return true;
    span stem = {name.at, strlen("COM")};
    return name.len == stem.len + 1 && ascii_digit(name.at[stem.len]) &&
           (span_is_nocase(stem, "COM") || span_is_nocase(stem, "LPT"));
}

// Each run of unsafe characters becomes one `_`, or nothing at either end.
static span safe_name(struct arena *arena, span text) {
    struct buf name = {arena};
    bool skipped = false;
    for (uint32_t character; text.len;) {
        const char *from = text.at;
        if (!utf8_next(&text, &character) || !is_safe(character)) {
            skipped = name.count > 0;
            continue;
        }
        span bytes = span_between(from, text.at);
        if (name.count + skipped + bytes.len > LONGEST_NAME)
            break;
        buf_text(&name, skipped ? "_" : "");
        buf_add(&name, bytes);
        skipped = false;
    }
    span safe = buf_span(&name);
    bool needs_prefix = !safe.len || safe.at[0] == '-' || is_device(safe);
    return needs_prefix ? arena_format(arena, "_%.*s", SPAN_ARG(safe)) : safe;
}

// A rough case folding, which needs no Unicode tables. Two characters that differ only in case give
// the same result. So do many unrelated ones, which at worst gives a name a needless suffix.
static uint32_t fold(uint32_t character) {
    enum { DOTTED_I = 0x130, DOTLESS_I = 0x131, LONG_S = 0x17F, CYRILLIC_A = 0x410, CYRILLIC = 32 };
    if (character < 0x80)
        return (uint32_t)ascii_upper((char)character);
    if (character == DOTTED_I || character == DOTLESS_I || character == LONG_S)
        return character == LONG_S ? 'S' : 'I';
    if (character >= CYRILLIC_A && character < CYRILLIC_A + 2 * CYRILLIC)
        return CYRILLIC_A + (character - CYRILLIC_A) % CYRILLIC;
    return in_ranges(character, caseless, COUNT_OF(caseless)) ? character : '?';
}

// Two names that some file system might take for the same have the same key.
static span collision_key(struct arena *arena, span name) {
    static const struct code_point_range accents = {0x300, 0x36F};
    struct buf key = {arena};
    for (uint32_t character; name.len;) {
        utf8_next(&name, &character);
        // A file system may combine a letter and its accent into one character, which folds to `?`.
        if (in_ranges(character, &accents, 1) && key.count)
            key.at[key.count - 1] = '?';
        else
            buf_utf8(&key, fold(character));
    }
    return buf_span(&key);
}

struct taken_names {
    struct arena *arena;
    struct names keys;
    VEC(size_t) last_suffix; // for each key, the last number that was tried as its suffix
};

// Takes a name and returns NULL, if it is free. If not, returns the last number tried as its
// suffix.
static size_t *claim(struct taken_names *taken, span name) {
    uint32_t key = names_add(&taken->keys, taken->arena, collision_key(taken->arena, name));
    if (key < taken->last_suffix.count && !failed(taken->arena->diag))
        return &taken->last_suffix.at[key];
    PUSH(taken->arena, &taken->last_suffix, 1);
    return NULL;
}

static span claim_with_suffix(struct taken_names *taken, span wanted) {
    span name = wanted;
    for (size_t *number; claim(taken, name) && (number = claim(taken, wanted));)
        name = arena_format(taken->arena, "%.*s-%zu", SPAN_ARG(wanted), ++*number);
    return name;
}

void name_files(struct arena *arena, span *texts, size_t count) {
    struct taken_names taken = {arena};
    bool *named = NEW_ARRAY(arena, bool, count);
    if (!named)
        return;
    for (size_t i = 0; i < count; i++) {
        span safe = safe_name(arena, texts[i]);
        named[i] = span_equal(safe, texts[i]) && !claim(&taken, safe);
        texts[i] = safe;
    }
    for (size_t i = 0; i < count; i++)
        if (!named[i])
            texts[i] = claim_with_suffix(&taken, texts[i]);
}
