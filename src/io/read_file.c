#include "io/read_file.h"

#include "base/utf8.h"
#include "io/buffer_size.h"
#include "io/file.h"
#include "io/text/charset.h"
#include "io/text/utf16.h"

enum { READ_SIZE = BUFFER_KIB(64) };

static const char *display_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool read_file(struct arena *arena, const char *path, span *bytes) {
    return read_file_up_to(arena, path, SIZE_MAX, bytes);
}

bool read_file_up_to(struct arena *arena, const char *path, size_t limit, span *bytes) {
    bool owns_fd = strcmp(path, "-") != 0;
    int fd = owns_fd ? open_to_read(path) : STDIN_FILENO;
    struct buf all = {arena};
    ssize_t got = fd < 0 ? -1 : 1;
    while (got > 0 && RESERVE(arena, &all, READ_SIZE)) {
        got = all.count > limit ? 0 : read_some(fd, NULL, all.at + all.count, READ_SIZE);
        all.count += got > 0 ? (size_t)got : 0;
    }
    if (got < 0)
        fail_file(arena->diag, display_name(path));
    if (owns_fd && fd >= 0)
        close(fd);
    *bytes = got ? NO_SPAN : buf_span(&all);
    return !got;
}

bool read_text_file(struct arena *arena, const char *path, const char *encoding, span *text,
                    bool *not_unicode) {
    return read_file(arena, path, text) &&
           decode_text_file(arena, path, encoding, text, not_unicode);
}

bool decode_text_file(struct arena *arena, const char *path, const char *encoding, span *text,
                      bool *not_unicode) {
    if (not_unicode)
        *not_unicode = false;
    *text = without_bom(*text);
    struct buf converted = {arena};
    struct utf16 utf16 = {utf16_detect(*text)};
    if (utf16.order != UTF16_NONE) {
        utf16_convert(&utf16, &converted, *text);
        if (!utf16_is_complete(&utf16))
            fail_in(arena->diag, display_name(path), 0,
                    "the UTF-16 text is truncated inside a character");
    } else if (utf8_valid(*text)) {
        return true;
    } else {
        struct charsets *charsets = charsets_open(arena->diag, encoding);
        if (charsets)
            charset_decode(charsets, &converted, *text);
        charsets_close(charsets);
        if (not_unicode)
            *not_unicode = true;
    }
    *text = buf_span(&converted);
    return !failed(arena->diag);
}
