#include "stage/set/from/spreadsheet_damage.h"

#include "base/utf8.h"
#include "format/cell_text.h"
#include "format/locale_number.h"
#include "stage/set/from/damage_kinds.h"

enum { NO_BREAK = 0xA0, FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36F, FIRST_CJK = 0x2E80 };

// The next character that a spreadsheet would keep, with every line end as \n; 0 at the end.
static uint32_t next_kept(span *text) {
    while (text->len) {
        uint32_t c;
        utf8_next(text, &c);
        if (c == '\r' && !span_starts(*text, "\n"))
            return '\n';
        if (c >= ' ' || c == '\n' || c == '\t')
            return c == NO_BREAK ? ' ' : c;
    }
    return 0;
}

// Skips any combining accents. True if there were some.
static bool take_accents(span *text) {
    size_t len = text->len;
    for (span rest = *text;; *text = rest) {
        uint32_t c = next_kept(&rest);
        if (c < FIRST_ACCENT || c > LAST_ACCENT)
            return text->len < len;
    }
}

// Whether the texts differ only in line ends, control characters, the way that accents are encoded,
// and characters that the code page lacks.
static bool lost_characters(span exported, span saved, bool guessed_encoding) {
    for (;;) {
        uint32_t before = next_kept(&exported), after = next_kept(&saved);
        bool guessed = guessed_encoding && after > 0x7F;
        bool lost_values =
            before > 0x7F && (after == '?' || after == REPLACEMENT_CHARACTER || guessed);
        // One lost character may have become two: the bytes of a double-byte code page, or the
        // halves of a surrogate pair.
        if (lost_values &&
            (guessed ? before >= FIRST_CJK
                     : before > 0xFFFF && span_starts(saved, "?") && !span_starts(exported, "?")))
            next_kept(&saved);
        if (before != after && !lost_values && !(before > 0x7F && take_accents(&saved)) &&
            !(after > 0x7F && take_accents(&exported)))
            return false;
        if (!before)
            return true;
    }
}

// Whether UTF-8 was opened as Windows-1252, so that each byte became a character.
static bool was_misread(span exported, span saved) {
    for (size_t i = 0; i < exported.len; i++) {
        uint32_t byte = (unsigned char)exported.at[i], c = 0;
        if (!saved.len)
            return false;
        utf8_next(&saved, &c);
        if (c != byte && !(byte >= 0x80 && byte < 0xA0 && (c > 0x7F || c == '?')))
            return false;
    }
    return !saved.len;
}

// Whether text such as `=2+3` or `+49-30` was run as a formula, and saved as its result.
static bool ran_as_formula(span exported, span saved, struct damage_hints hints) {
    struct locale_number readings[2];
    return !hints.is_number && exported.len && strchr("=+-", exported.at[0]) &&
           !locale_number_parse(exported, 0, readings) && locale_number_parse(saved, 0, readings);
}

// Whether the text was cut where a cell of Excel ends.
static bool was_cut(span exported, span saved) {
    enum { CELL_SIZE = 32767, LOST_AT_MOST = 16 };
    return saved.len >= CELL_SIZE - LOST_AT_MOST && saved.len < exported.len &&
           utf8_length(saved) <= CELL_SIZE && memcmp(exported.at, saved.at, saved.len) == 0;
}

enum cell_change classify_cell_change(span exported, span saved, struct damage_hints hints) {
    if (span_equal(exported, saved))
        return CELL_SAME;
    exported = cell_trim(exported);
    saved = cell_trim(saved);
    span truth = cell_truth(saved);
    if (truth.len && span_equal(truth, cell_truth(exported)))
        return hints.is_truth ? CELL_SAME : CELL_DAMAGED;
    enum cell_change change = number_change(exported, saved, hints);
    if (change != CELL_EDITED)
        return change;
    bool damaged = lost_decimal_mark(exported, saved) || left_number_range(exported, saved) ||
                   lost_characters(exported, saved, hints.guessed_encoding) ||
                   was_misread(exported, saved) || became_date(exported, saved) ||
                   ran_as_formula(exported, saved, hints) || was_cut(exported, saved);
    return damaged ? CELL_DAMAGED : CELL_EDITED;
}
