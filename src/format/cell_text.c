#include "format/cell_text.h"

#include "base/utf8.h"

#define ZERO_WIDTH_SPACE "\xE2\x80\x8B"

static bool is_ascii(char c) {
    return (unsigned char)c <= 0x7F;
}

span cell_trim(span cell) {
    static const char *const spaces[] = {NO_BREAK_SPACE, THIN_SPACE, NARROW_NO_BREAK_SPACE,
                                         ZERO_WIDTH_SPACE, UTF8_BOM};
    for (size_t before = SIZE_MAX; cell.len != before;) {
        before = (cell = span_trim(cell)).len;
        if (!cell.len || (is_ascii(cell.at[0]) && is_ascii(cell.at[cell.len - 1])))
            break;
        for (size_t i = 0; i < COUNT_OF(spaces); i++) {
            if (span_starts(cell, spaces[i]))
                cell = span_between(cell.at + strlen(spaces[i]), span_end(cell));
            if (span_ends(cell, spaces[i]))
                cell.len -= strlen(spaces[i]);
        }
    }
    return cell;
}

span cell_truth(span cell) {
    static const char *const words[][2] = {
        {"TRUE", "FALSE"},       {"WAHR", "FALSCH"},  {"VRAI", "FAUX"},    {"VERDADERO", "FALSO"},
        {"VERDADEIRO", "FALSO"}, {"VERO", "FALSO"},   {"WAAR", "ONWAAR"},  {"SANT", "FALSKT"},
        {"SANN", "USANN"},       {"PRAWDA", "FAŁSZ"}, {"TOSI", "EPÄTOSI"}, {"PRAVDA", "NEPRAVDA"},
        {"ИСТИНА", "ЛОЖЬ"},      {"SAND", "FALSK"},   {"IGAZ", "HAMIS"},   {"DOĞRU", "YANLIŞ"},
    };
    cell = cell_trim(cell);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        for (size_t side = 0; side < 2; side++)
            if (span_is_nocase(cell, words[i][side]))
                return span_of(words[0][side]);
    return NO_SPAN;
}

// Most errors, in all languages, are a word in capitals between # and ! or ?, as #DIV/0! is.
static bool is_shouted_error(span cell) {
    bool has_letter = false;
    for (size_t i = 1; i + 1 < cell.len; i++) {
        if (cell.at[i] != ascii_upper(cell.at[i]) || cell.at[i] == ' ')
            return false;
        has_letter |= ascii_letter(cell.at[i]) || !is_ascii(cell.at[i]);
    }
    return has_letter && cell.len > strlen("#A!") && (span_ends(cell, "!") || span_ends(cell, "?"));
}

// LibreOffice has its own numbers for errors: Err:502.
static bool is_numbered_error(span cell) {
    static const char *const words[] = {"Err",    "Error", "Erreur", "Errore", "Erro",
                                        "Fehler", "Fout",  "Fel",    "Feil",   "Fejl",
                                        "Virhe",  "Chyba", "Błąd",   "Ошибка"};
    span word;
    if (!span_split(&cell, ':', &word) || !cell.at)
        return false;
    cell = cell_trim(cell);
    if (cell.len != strlen("502") || cell.at[0] != '5' || !ascii_digit(cell.at[1]) ||
        !ascii_digit(cell.at[2]))
        return false;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_is(cell_trim(word), words[i]))
            return true;
    return false;
}

bool cell_is_error(span cell) {
    static const char *const others[] = {
        "#N/A",          "#NV",  "#N/V", "#N/D", "#N/B",      "#N/DISP",
        "#I/T",          "#YOK", "#Н/Д", "#Δ/Υ", "#HIÁNYZIK", "#NENÍ_K_DISPOZICI",
        "#GETTING_DATA", "#FMT"};
    cell = cell_trim(cell);
    if (!span_starts(cell, "#"))
        return cell.len && ascii_digit(cell.at[cell.len - 1]) && is_numbered_error(cell);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (span_is(cell, others[i]))
            return true;
    size_t hashes = 0;
    while (hashes < cell.len && cell.at[hashes] == '#')
        hashes++;
    return hashes == cell.len ? hashes >= strlen("###") : is_shouted_error(cell);
}
