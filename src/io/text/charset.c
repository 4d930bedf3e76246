#include "io/text/charset.h"

#include <endian.h>
#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/utf8.h"

enum { ISO_PARTS = 9, OUTPUT_CHARACTERS = 256 };

struct iconv_converter {
    iconv_t handle;
    bool open;
};

struct charsets {
    struct diag *diag;
    pthread_mutex_t lock; // a converter has state
    struct iconv_converter chosen, iso_parts[ISO_PARTS + 1];
    bool is_lead_byte[UCHAR_MAX + 1];
    bool trusts_unicode;
    atomic_bool guessed;
};

// Converts to code points and not straight to UTF-8, so that buf_utf8 can replace any invalid one.
static bool converter_open(struct iconv_converter *converter, const char *encoding) {
    converter->handle = iconv_open("UCS-4LE", encoding);
    converter->open = (intptr_t)converter->handle != -1;
    return converter->open;
}

static void converter_close(struct iconv_converter *converter) {
    if (converter->open)
        iconv_close(converter->handle);
}

// Converts a character or two, and returns the errno or 0.
static int try_convert(struct iconv_converter *converter, span bytes, uint32_t *first) {
    uint32_t characters[8] = {0};
    char *from = (char *)bytes.at, *to = (char *)characters;
    size_t room = sizeof characters;
    int code = iconv(converter->handle, &from, &bytes.len, &to, &room) == (size_t)-1 ? errno : 0;
    iconv(converter->handle, NULL, NULL, &to, &room);
    *first = le32toh(characters[0]);
    return code;
}

// Asks iconv which bytes start a two-byte character. That only matters if the second byte can be a
// backslash, so in any other encoding none are marked.
static void find_lead_bytes(struct charsets *charsets) {
    bool any_backslash = false;
    for (unsigned byte = 0x80; byte <= UCHAR_MAX; byte++) {
        const char pair[] = {(char)byte, '\\'};
        uint32_t ignored;
        charsets->is_lead_byte[byte] =
            try_convert(&charsets->chosen, (span){pair, 1}, &ignored) == EINVAL;
        any_backslash |= charsets->is_lead_byte[byte] &&
                         !try_convert(&charsets->chosen, (span){pair, 2}, &ignored);
    }
    if (!any_backslash)
        memset(charsets->is_lead_byte, 0, sizeof charsets->is_lead_byte);
}

static bool open_chosen(struct charsets *charsets, const char *encoding) {
    // To iconv, an empty name means the locale's encoding.
    if (!*encoding || !converter_open(&charsets->chosen, encoding))
        return fail(charsets->diag, "unknown encoding '%s'; `iconv -l` lists the names", encoding);
    uint32_t letter;
    if (try_convert(&charsets->chosen, SPAN("A"), &letter) || letter != 'A')
        return fail(charsets->diag,
                    "the encoding '%s' does not extend ASCII; UTF-16 is read without --encoding",
                    encoding);
    find_lead_bytes(charsets);
    return true;
}

struct charsets *charsets_open(struct diag *diag, const char *encoding) {
    struct charsets *charsets = malloc(sizeof *charsets);
    if (!charsets) {
        fail_memory(diag);
        return NULL;
    }
    *charsets = (struct charsets){diag, PTHREAD_MUTEX_INITIALIZER};
    if (!encoding || open_chosen(charsets, encoding))
        return charsets;
    charsets_close(charsets);
    return NULL;
}

void charsets_close(struct charsets *charsets) {
    if (!charsets)
        return;
    converter_close(&charsets->chosen);
    for (size_t i = 0; i < COUNT_OF(charsets->iso_parts); i++)
        converter_close(&charsets->iso_parts[i]);
    pthread_mutex_destroy(&charsets->lock);
    free(charsets);
}

bool charsets_chosen(const struct charsets *charsets) {
    return charsets->chosen.open;
}

void charsets_trust_unicode(struct charsets *charsets) {
    charsets->trusts_unicode = true;
}

bool charsets_chosen_for(const struct charsets *charsets, span bytes) {
    return charsets_chosen(charsets) && !(charsets->trusts_unicode && utf8_valid(bytes));
}

bool charsets_guessed(const struct charsets *charsets) {
    return charsets->guessed;
}

bool charset_is_lead_byte(const struct charsets *charsets, char byte) {
    return charsets->is_lead_byte[(unsigned char)byte];
}

// False if any bytes were invalid.
static bool convert(struct iconv_converter *converter, struct buf *buf, span bytes) {
    bool valid = true;
    char *from = (char *)bytes.at;
    while (bytes.len) {
        uint32_t characters[OUTPUT_CHARACTERS];
        char *to = (char *)characters;
        size_t room = sizeof characters / 2;
        bool stopped = iconv(converter->handle, &from, &bytes.len, &to, &room) == (size_t)-1;
        bool full = stopped && errno == E2BIG;
        // Some converters hold a letter back, in case an accent follows.
        room += sizeof characters / 2;
        if (!full)
            iconv(converter->handle, NULL, NULL, &to, &room);
        for (size_t i = 0; i < OUTPUT_CHARACTERS - room / sizeof(uint32_t); i++)
            buf_utf8(buf, le32toh(characters[i]));
        if (stopped && !full) {
            buf_utf8(buf, REPLACEMENT_CHARACTER);
            from += bytes.len > 0;
            bytes.len -= bytes.len > 0;
            valid = false;
        }
    }
    return valid;
}

// Shift-JIS has a yen sign and an overline in the places of the backslash and the tilde. In a model
// they are meant as ASCII, as they are in a string that needs no converting.
static bool convert_chosen(struct charsets *charsets, struct buf *buf, span bytes) {
    bool valid = true;
    size_t from = 0;
    for (size_t i = 0; i < bytes.len; i += charset_is_lead_byte(charsets, bytes.at[i]) ? 2 : 1) {
        if (bytes.at[i] == '\\' || bytes.at[i] == '~') {
            valid &= convert(&charsets->chosen, buf, (span){bytes.at + from, i - from});
            buf_char(buf, bytes.at[i]);
            from = i + 1;
        }
    }
    return convert(&charsets->chosen, buf, (span){bytes.at + from, bytes.len - from}) && valid;
}

// Windows-1252 equals Latin-1, except from 0x80 to 0x9F. The five unassigned bytes there map to the
// code points with the same numbers.
static uint32_t from_windows_1252(unsigned char byte) {
    static const uint16_t differences[] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0x80 + COUNT_OF(differences) ? differences[byte - 0x80] : byte;
}

bool charset_decode(struct charsets *charsets, struct buf *buf, span bytes) {
    bool valid = true;
    if (bytes.len && charsets_chosen_for(charsets, bytes)) {
        pthread_mutex_lock(&charsets->lock);
        valid = convert_chosen(charsets, buf, bytes);
        pthread_mutex_unlock(&charsets->lock);
    } else if (utf8_valid(bytes)) {
        buf_add(buf, bytes);
    } else {
        if (!charsets->guessed)
            charsets->guessed = true;
        for (size_t i = 0; i < bytes.len; i++)
            buf_utf8(buf, from_windows_1252((unsigned char)bytes.at[i]));
    }
    return valid;
}

void charset_decode_iso8859(struct charsets *charsets, struct buf *buf, int part, span bytes) {
    if (part <= 1 || part > ISO_PARTS) {
        for (size_t i = 0; i < bytes.len; i++)
            buf_utf8(buf, part == 1 ? (unsigned char)bytes.at[i] : REPLACEMENT_CHARACTER);
        return;
    }
    char name[] = "ISO-8859-?";
    name[sizeof name - 2] = (char)('0' + part);
    struct iconv_converter *converter = &charsets->iso_parts[part];
    pthread_mutex_lock(&charsets->lock);
    if (converter->open || converter_open(converter, name))
        convert(converter, buf, bytes);
    else
        fail_errno(charsets->diag, "iconv cannot read %s", name);
    pthread_mutex_unlock(&charsets->lock);
}
