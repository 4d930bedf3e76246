#include <iconv.h>

#include <errno.h>
#include <stdlib.h>
#include <windows.h>

#include "base/number.h"

enum { ASCII_PAGE = 20127, ISO_8859_PAGES = 28590, GB18030_PAGE = 54936, UTF16_PAGE = 1200 };
enum { LONGEST_NAME = 32, LONGEST_CHARACTER = 4 };

struct code_page {
    UINT number;
};

// The names that do not have their page's number in them, as plain_name leaves them.
static const struct {
    const char *names;
    UINT page;
} named_pages[] = {
    {"UTF8", CP_UTF8},
    {"UTF16,UTF16LE,UTF16BE,UCS2,UNICODE", UTF16_PAGE},
    {"ASCII,USASCII", ASCII_PAGE},
    {"LATIN1,L1", ISO_8859_PAGES + 1},
    {"LATIN2,L2", ISO_8859_PAGES + 2},
    {"LATIN3,L3", ISO_8859_PAGES + 3},
    {"LATIN4,L4", ISO_8859_PAGES + 4},
    {"CYRILLIC", ISO_8859_PAGES + 5},
    {"ARABIC", ISO_8859_PAGES + 6},
    {"GREEK", ISO_8859_PAGES + 7},
    {"HEBREW", ISO_8859_PAGES + 8},
    {"LATIN5,L5", ISO_8859_PAGES + 9},
    {"LATIN7,L7", ISO_8859_PAGES + 13},
    {"LATIN9", ISO_8859_PAGES + 15},
    {"TIS620,ISO885911", 874},
    {"SHIFTJIS,SJIS,MSKANJI,WINDOWS31J", 932},
    {"GBK,GB2312,EUCCN", 936},
    {"EUCKR,UHC", 949},
    {"BIG5,BIGFIVE", 950},
    {"JOHAB", 1361},
    {"MACINTOSH,MAC,MACROMAN", 10000},
    {"MACCYRILLIC", 10007},
    {"KOI8R", 20866},
    {"EUCJP", 20932},
    {"KOI8U", 21866},
    {"GB18030", GB18030_PAGE},
};

// "SHIFTJIS" for "Shift_JIS".
static span plain_name(const char *name, char plain[LONGEST_NAME]) {
    size_t len = 0;
    for (; *name && len < LONGEST_NAME; name++)
        if (*name != '-' && *name != '_')
            plain[len++] = ascii_upper(*name);
    return (span){plain, len};
}

static bool number_after(span name, const char *prefix, uint64_t highest, uint64_t *number) {
    return span_starts(name, prefix) &&
           parse_unsigned(span_between(name.at + strlen(prefix), span_end(name)), number) &&
           *number <= highest;
}

// 0 for an unknown name.
static UINT page_of(span name) {
    enum { FIRST_REAL_PAGE = 100, LAST_ISO_PART = 16 }; // lower ones stand for the user's settings
    static const char *const prefixes[] = {"CP", "WINDOWS", "IBM", "MS", ""};
    for (size_t i = 0; i < COUNT_OF(named_pages); i++)
        for (span rest = span_of(named_pages[i].names), one; span_split(&rest, ',', &one);)
            if (span_equal(one, name))
                return named_pages[i].page;
    uint64_t number;
    if (number_after(name, "ISO8859", LAST_ISO_PART, &number))
        return ISO_8859_PAGES + (UINT)number;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (number_after(name, prefixes[i], UINT16_MAX, &number) && number >= FIRST_REAL_PAGE)
            return (UINT)number;
    return 0;
}

// A page that shifts between states, as ISO 2022 does, cannot be read a character at a time. Those
// are the ones that refuse MB_ERR_INVALID_CHARS. UTF-16 opens, so that charset.c can explain it.
static bool is_usable(UINT page) {
    return page == UTF16_PAGE ||
           (page && MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, "A", 1, NULL, 0) > 0);
}

iconv_t iconv_open(const char *to, const char *from) {
    char plain[LONGEST_NAME];
    UINT number = page_of(plain_name(from, plain));
    errno = EINVAL;
    iconv_t page = strcmp(to, "UCS-4LE") == 0 && is_usable(number) ? malloc(sizeof *page) : NULL;
    if (!page)
        return (iconv_t)-1; // NOLINT(performance-no-int-to-ptr): as POSIX has it
    page->number = number;
    return page;
}

int iconv_close(iconv_t page) {
    free(page);
    return 0;
}

// The size of the character that starts the bytes, which may be more than there are.
static size_t character_size(UINT page, span bytes) {
    unsigned char first = (unsigned char)bytes.at[0];
    if (page == CP_UTF8)
        return first < 0xC0 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : LONGEST_CHARACTER;
    if (page == GB18030_PAGE && first > 0x80)
        return bytes.len > 1 && ascii_digit(bytes.at[1]) ? LONGEST_CHARACTER : 2;
    return IsDBCSLeadByteEx(page, first) ? 2 : 1;
}

// Windows gives the bytes that Windows-125x leave unassigned a control or a private character, and
// ignores the top bit in ASCII. Other systems refuse both.
static bool is_unassigned(UINT page, span bytes, uint32_t character) {
    bool is_windows = page == 874 || (page >= 1250 && page <= 1258);
    bool is_private = character >= 0xE000 && character <= 0xF8FF;
    if (page == ASCII_PAGE)
        return bytes.at[0] & 0x80;
    if (is_windows)
        return is_private || (character >= 0x80 && character < 0xA0);
    return is_private && page > ISO_8859_PAGES && page < GB18030_PAGE;
}

// Windows has the Greek and Hebrew parts of ISO 8859 in their first editions. 0 for a byte that
// later ones left alone.
static uint32_t amended_character(UINT page, unsigned char byte) {
    static const struct {
        uint16_t part, byte, character;
    } amended[] = {
        {7, 0xA1, 0x2018}, {7, 0xA2, 0x2019}, {7, 0xA4, 0x20AC}, {7, 0xA5, 0x20AF},
        {7, 0xAA, 0x037A}, {8, 0xAF, 0x00AF}, {8, 0xFD, 0x200E}, {8, 0xFE, 0x200F},
    };
    for (size_t i = 0; i < COUNT_OF(amended); i++)
        if (page - ISO_8859_PAGES == amended[i].part && byte == amended[i].byte)
            return amended[i].character;
    return 0;
}

static bool decode(UINT page, span bytes, uint32_t *character) {
    if ((*character = amended_character(page, (unsigned char)bytes.at[0])))
        return true;
    wchar_t units[2];
    int count = MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes.at, (int)bytes.len, units, 2);
    if (count == 2 && IS_SURROGATE_PAIR(units[0], units[1]))
        *character = 0x10000 + ((units[0] & 0x3FFU) << 10 | (units[1] & 0x3FFU));
    else if (count == 1)
        *character = units[0];
    else
        return false;
    return !is_unassigned(page, bytes, *character);
}

static size_t stop(int code) {
    errno = code;
    return (size_t)-1;
}

size_t iconv(iconv_t page, char **from, size_t *from_left, char **to, size_t *to_left) {
    while (from && *from_left) {
        uint32_t character;
        span bytes = {*from, character_size(page->number, (span){*from, *from_left})};
        if (bytes.len > *from_left)
            return stop(EINVAL);
        if (!decode(page->number, bytes, &character))
            return stop(EILSEQ);
        if (*to_left < sizeof character)
            return stop(E2BIG);
        memcpy(*to, &character, sizeof character);
        *to += sizeof character;
        *to_left -= sizeof character;
        *from += bytes.len;
        *from_left -= bytes.len;
    }
    return 0;
}
