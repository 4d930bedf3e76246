#include "rules/ids/read/xsd_pattern.h"

#include "base/utf8.h"
#include "rules/ids/read/character_ranges.h"

enum { LAST_CHARACTER = 0x10FFFF, FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };
enum { SEVERAL_CHARACTERS = LAST_CHARACTER + 1 };

struct translator {
    span rest;
    struct buf out;
    struct xsd_translation result;
    size_t open_groups;
};

static void refuse(struct translator *t, const char *why) {
    if (!t->result.error)
        t->result.error = why;
    t->rest.len = 0;
}

static uint32_t take_character(struct translator *t) {
    uint32_t character = 0;
    if (t->rest.len)
        utf8_next(&t->rest, &character);
    else
        refuse(t, "it ends too early");
    return character;
}

static bool next_is_one_of(const struct translator *t, const char *characters) {
    return t->rest.len && t->rest.at[0] && strchr(characters, t->rest.at[0]);
}

static bool is_punctuation(uint32_t c) {
    return c < 128 && !ascii_letter((char)c) && !ascii_digit((char)c);
}

// It stands for itself, inside a class or outside.
static void add_literal(struct translator *t, uint32_t character) {
    if (is_punctuation(character))
        buf_char(&t->out, '\\');
    buf_utf8(&t->out, character);
}

// PCRE2 refuses a surrogate as the end of a range, and no text holds one.
static void add_range(struct translator *t, uint32_t first, uint32_t last) {
    if (first >= FIRST_SURROGATE && first <= LAST_SURROGATE)
        first = LAST_SURROGATE + 1;
    if (last >= FIRST_SURROGATE && last <= LAST_SURROGATE)
        last = FIRST_SURROGATE - 1;
    if (first <= last)
        buf_format(&t->out, "\\x{%x}-\\x{%x}", first, last);
}

static void add_ranges(struct translator *t, struct character_ranges ranges, bool complement) {
    uint32_t next = 0;
    EACH (const struct character_range, range, ranges) {
        if (!complement)
            add_range(t, range->first, range->last);
        else if (range->first > next)
            add_range(t, next, range->first - 1);
        next = range->last + 1;
    }
    if (complement)
        add_range(t, next, LAST_CHARACTER);
}

// After \p or \P: a category such as {Lu}, which PCRE2 has too, or a block such as {IsGreek}.
static void add_property(struct translator *t, bool complement) {
    const char *end = span_take(&t->rest, "{") ? memchr(t->rest.at, '}', t->rest.len) : NULL;
    if (!end) {
        refuse(t, "\\p needs a name in braces, as in \\p{L}");
        return;
    }
    span name = span_between(t->rest.at, end);
    t->rest = span_between(end + 1, span_end(t->rest));
    if (!span_starts(name, "Is")) {
        buf_format(&t->out, "\\%c{%.*s}", complement ? 'P' : 'p', SPAN_ARG(name));
        return;
    }
    struct character_ranges block = unicode_block(span_between(name.at + strlen("Is"), end));
    if (block.count)
        add_ranges(t, block, complement);
    else
        refuse(t, "\\p{Is...} names no block of Unicode that XML Schema has");
}

// \u00e9, as Java and .NET have it.
static uint32_t take_code_point(struct translator *t) {
    static const char digits[] = "0123456789ABCDEF";
    uint32_t character = 0;
    t->result.has_perl_syntax = true;
    for (int i = 0; i < 4; i++) {
        if (!next_is_one_of(t, "0123456789ABCDEFabcdef"))
            refuse(t, "\\u needs four hexadecimal digits");
        const char *digit = strchr(digits, ascii_upper((char)take_character(t)));
        character = character * 16 + (uint32_t)(digit - digits);
    }
    return character;
}

// After a backslash. Returns the character that is meant; or, for an escape such as \d, appends its
// characters in the form that they have inside a class, and returns SEVERAL_CHARACTERS.
static uint32_t take_escape(struct translator *t) {
    uint32_t c = take_character(t);
    if (c == 'n' || c == 'r' || c == 't')
        return c == 'n' ? '\n' : c == 'r' ? '\r' : '\t';
    if (c == 'u')
        return take_code_point(t);
    if (c >= 128 || is_punctuation(c))
        return c;
    char letter = ascii_lower((char)c);
    bool complement = letter != (char)c;
    if (letter == 'd')
        buf_text(&t->out, complement ? "\\P{Nd}" : "\\p{Nd}");
    else if (letter == 'w')
        buf_text(&t->out, complement ? "\\p{P}\\p{Z}\\p{C}" : "\\p{L}\\p{M}\\p{N}\\p{S}");
    else if (letter == 'p')
        add_property(t, complement);
    else if (escape_ranges(letter).count)
        add_ranges(t, escape_ranges(letter), complement);
    else
        refuse(t, "XML Schema has no such escape; for a backslash itself, write \\\\");
    return SEVERAL_CHARACTERS;
}

static uint32_t take_class_member(struct translator *t) {
    return span_take(&t->rest, "\\") ? take_escape(t) : take_character(t);
}

// One character, range or escape of a class.
static void add_class_item(struct translator *t) {
    uint32_t first = take_class_member(t);
    if (first == SEVERAL_CHARACTERS)
        return;
    add_literal(t, first);
    if (span_starts(t->rest, "-]") || span_starts(t->rest, "-[") || span_starts(t->rest, "--[") ||
        !span_take(&t->rest, "-"))
        return;
    buf_char(&t->out, '-');
    uint32_t last = take_class_member(t);
    if (last == SEVERAL_CHARACTERS || last < first)
        refuse(t, "a range must go from one character to a later one, as in [a-z]");
    else
        add_literal(t, last);
}

// After the [. A subtraction becomes a lookbehind: [a-z-[x]] is (?:[a-z](?<![x])).
static void add_class(struct translator *t) {
    size_t subtractions = 0;
    buf_text(&t->out, "(?:");
    for (;; subtractions++) {
        buf_text(&t->out, span_take(&t->rest, "^") ? "[^" : "[");
        if (span_starts(t->rest, "]"))
            refuse(t, "a class is empty; for a bracket itself, write \\]");
        while (t->rest.len && !span_starts(t->rest, "]") && !span_starts(t->rest, "-["))
            add_class_item(t);
        buf_char(&t->out, ']');
        if (!span_take(&t->rest, "-["))
            break;
        buf_text(&t->out, "(?<!");
    }
    for (size_t i = 0; i <= subtractions; i++) {
        if (!span_take(&t->rest, "]"))
            refuse(t, "a [ is not closed");
        buf_char(&t->out, ')');
    }
}

// The length of the repeat that comes next, such as + or {2,4}; or 0.
static size_t repeat_length(const struct translator *t) {
    if (next_is_one_of(t, "?*+"))
        return 1;
    const char *at = t->rest.at;
    size_t len = 1;
    if (t->rest.len < 3 || at[0] != '{' || !ascii_digit(at[1]))
        return 0;
    for (bool comma = false; len < t->rest.len; comma |= at[len++] == ',')
        if (!ascii_digit(at[len]) && (comma || at[len] != ','))
            break;
    return len < t->rest.len && at[len] == '}' ? len + 1 : 0;
}

static void add_repeat(struct translator *t) {
    size_t len = repeat_length(t);
    if (!len)
        return;
    buf_add(&t->out, (span){t->rest.at, len});
    t->rest = span_between(t->rest.at + len, span_end(t->rest));
    if (span_take(&t->rest, "?")) // a lazy repeat, which matches the same whole texts
        t->result.has_perl_syntax = true;
}

// After the (.
static void open_group(struct translator *t) {
    static const char *const perl_groups[] = {"?:", "?=", "?!", "?<=", "?<!", "?i:"};
    const char *kind = "?:";
    t->open_groups++;
    if (span_starts(t->rest, "?")) {
        size_t i = 0;
        while (i < COUNT_OF(perl_groups) && !span_take(&t->rest, perl_groups[i]))
            i++;
        kind = i < COUNT_OF(perl_groups) ? perl_groups[i] : kind;
        t->result.has_perl_syntax = true;
    }
    buf_format(&t->out, "(%s", kind);
}

// Outside a class, after the backslash.
static void add_escape(struct translator *t) {
    if (span_take(&t->rest, "b")) {
        buf_text(&t->out, "\\b");
        t->result.has_perl_syntax = true;
        return;
    }
    buf_char(&t->out, '[');
    uint32_t character = take_escape(t);
    if (character != SEVERAL_CHARACTERS)
        add_literal(t, character);
    buf_char(&t->out, ']');
}

// Whether a ^ or a $, just taken, stands where another dialect would have an anchor.
static bool looks_like_anchor(const struct translator *t, uint32_t c, bool starts_branch) {
    bool ends_branch = !t->rest.len || next_is_one_of(t, "|)");
    if (c == '^')
        return starts_branch && !ends_branch && !repeat_length(t);
    return c == '$' && ends_branch && !starts_branch;
}

static void add_atom(struct translator *t, bool starts_branch) {
    if (repeat_length(t)) {
        refuse(t, "a repeat has nothing before it; for any text, write .*");
        return;
    }
    uint32_t c = take_character(t);
    if (c == '[') {
        add_class(t);
    } else if (c == '\\') {
        add_escape(t);
    } else if (c == '.') {
        buf_text(&t->out, "[^\\n\\r]");
    } else if (c == ')') {
        if (!t->open_groups--)
            refuse(t, "a ) has no (");
        buf_char(&t->out, ')');
    } else {
        add_literal(t, c);
    }
    if (looks_like_anchor(t, c, starts_branch)) {
        buf_char(&t->out, '?');
        t->result.has_anchor = true;
    }
    add_repeat(t);
}

struct xsd_translation xsd_pattern_translate(struct arena *arena, span pattern) {
    struct translator t = {pattern, {arena}};
    t.result.has_perl_syntax = span_take(&t.rest, "(?i)");
    buf_text(&t.out, t.result.has_perl_syntax ? "(?i:" : "(?:");
    for (bool starts_branch = true; t.rest.len;) {
        bool starts_next = next_is_one_of(&t, "(|");
        if (span_take(&t.rest, "("))
            open_group(&t);
        else if (span_take(&t.rest, "|"))
            buf_char(&t.out, '|');
        else
            add_atom(&t, starts_branch);
        starts_branch = starts_next;
    }
    if (t.open_groups)
        refuse(&t, "a ( is not closed");
    buf_text(&t.out, ")\\z");
    t.result.pcre = buf_span(&t.out);
    return t.result;
}
