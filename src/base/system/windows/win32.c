#include "base/system/windows/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/system/process.h"
#include "base/utf8.h"

static const struct {
    DWORD error;
    int code;
} posix_errors[] = {
    {ERROR_FILE_NOT_FOUND, ENOENT},
    {ERROR_PATH_NOT_FOUND, ENOENT},
    {ERROR_INVALID_NAME, ENOENT},
    {ERROR_BAD_PATHNAME, ENOENT},
    {ERROR_INVALID_DRIVE, ENOENT},
    {ERROR_DIRECTORY, ENOTDIR},
    {ERROR_ACCESS_DENIED, EACCES},
    {ERROR_FILE_EXISTS, EEXIST},
    {ERROR_ALREADY_EXISTS, EEXIST},
    {ERROR_INVALID_HANDLE, EBADF},
    {ERROR_DISK_FULL, ENOSPC},
    {ERROR_HANDLE_DISK_FULL, ENOSPC},
    {ERROR_WRITE_PROTECT, EROFS},
    {ERROR_TOO_MANY_OPEN_FILES, EMFILE},
    {ERROR_BROKEN_PIPE, EPIPE},
    {ERROR_NO_DATA, EPIPE},
    {ERROR_PIPE_NOT_CONNECTED, EPIPE},
    {ERROR_OPERATION_ABORTED, ECANCELED},
    {ERROR_NOACCESS, EFAULT},
    {ERROR_SWAPERROR, EFAULT},
    {ERROR_INVALID_USER_BUFFER, EFAULT},
};

// Where the system's own text would leave a user guessing.
static const struct {
    int code;
    const char *text;
} error_texts[] = {
    {WINDOWS_ERRORS + ERROR_SHARING_VIOLATION,
     "another program, such as Excel or a viewer, has it open; close it there and try again"},
    {WINDOWS_ERRORS + ERROR_LOCK_VIOLATION, "another program has locked a part of it"},
    {WINDOWS_ERRORS + ERROR_BAD_DEVICE, "Windows keeps this name for a device"},
    {WINDOWS_ERRORS + BAD_CHARACTER_IN_NAME, "Windows allows none of < > : \" | ? * in a name"},
    {ECANCELED, "Operation canceled"},
};

bool set_errno(DWORD error) {
    errno = WINDOWS_ERRORS + (int)(error % WINDOWS_ERRORS);
    for (size_t i = 0; i < COUNT_OF(posix_errors); i++)
        if (posix_errors[i].error == error)
            errno = posix_errors[i].code;
    return false;
}

enum { LONGEST_ERROR = 256 };

// In the user's language, without the full stop.
static span windows_error_text(DWORD error, char text[3 * LONGEST_ERROR]) {
    wchar_t wide[LONGEST_ERROR];
    DWORD flags =
        FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
    DWORD count = FormatMessageW(flags, NULL, error, 0, wide, LONGEST_ERROR, NULL);
    span found = span_trim((span){text, narrow_into(text, wide, count)});
    found.len -= span_ends(found, ".");
    if (!found.len)
        found = (span){text, (size_t)snprintf(text, LONGEST_ERROR, "Windows error %lu", error)};
    return found;
}

void append_error_text(char *text, size_t size, int code) {
    char room[3 * LONGEST_ERROR];
    span cause = code >= WINDOWS_ERRORS ? windows_error_text((DWORD)(code - WINDOWS_ERRORS), room)
                                        : span_of(strerror(code));
    for (size_t i = 0; i < COUNT_OF(error_texts); i++)
        if (error_texts[i].code == code)
            cause = span_of(error_texts[i].text);
    size_t used = strlen(text);
    snprintf(text + used, size - used, ": %.*s", SPAN_ARG(cause));
}

HANDLE handle_of(int fd) {
    return (HANDLE)_get_osfhandle(fd); // NOLINT(performance-no-int-to-ptr)
}

int descriptor_for(HANDLE handle) {
    if (handle == INVALID_HANDLE_VALUE)
        return -1;
    int fd = _open_osfhandle((intptr_t)handle, _O_BINARY | _O_NOINHERIT);
    if (fd < 0) {
        CloseHandle(handle);
        errno = EMFILE;
    }
    return fd;
}

static bool is_half_pair(const wchar_t *text, size_t count, size_t at) {
    if (IS_HIGH_SURROGATE(text[at]))
        return at + 1 == count || !IS_LOW_SURROGATE(text[at + 1]);
    return IS_LOW_SURROGATE(text[at]) && (!at || !IS_HIGH_SURROGATE(text[at - 1]));
}

size_t narrow_into(char *to, const wchar_t *text, size_t count) {
    char *at = to;
    for (size_t from = 0, end = 0; from < count; from = ++end) {
        while (end < count && !is_half_pair(text, count, end))
            end++;
        int units = (int)(end - from);
        at += WideCharToMultiByte(CP_UTF8, 0, text + from, units, at, 3 * units, NULL, NULL);
        if (end < count) {
            *at++ = (char)0xED;
            *at++ = (char)(0x80 | (text[end] >> 6 & 0x3F));
            *at++ = (char)(0x80 | (text[end] & 0x3F));
        }
    }
    return (size_t)(at - to);
}

const char *narrow_text(struct arena *arena, const wchar_t *text) {
    size_t count = wcslen(text);
    char *bytes = NEW_ARRAY(arena, char, 3 * count + 1);
    if (bytes)
        narrow_into(bytes, text, count);
    return bytes ? bytes : "";
}

static bool take_half_pair(span *text, uint32_t *character) {
    const unsigned char *at = (const unsigned char *)text->at;
    if (text->len < 3 || at[0] != 0xED || (at[1] & 0xE0) != 0xA0 || (at[2] & 0xC0) != 0x80)
        return false;
    *character = 0xD000 | (at[1] & 0x3FU) << 6 | (at[2] & 0x3FU);
    *text = span_between(text->at + 3, span_end(*text));
    return true;
}

size_t widen_into(wchar_t *to, span text) {
    size_t count = 0;
    for (uint32_t character; text.len;) {
        if (!take_half_pair(&text, &character) && !utf8_next(&text, &character))
            character = REPLACEMENT_CHARACTER;
        if (character > 0xFFFF) {
            to[count++] = (wchar_t)(HIGH_SURROGATE_START + ((character - 0x10000) >> 10));
            character = LOW_SURROGATE_START + (character & 0x3FF);
        }
        to[count++] = (wchar_t)character;
    }
    return count;
}

wchar_t *wide_text(span text) {
    wchar_t *wide = malloc((text.len + 1) * sizeof *wide);
    if (wide)
        wide[widen_into(wide, text)] = L'\0';
    return wide;
}

HANDLE open_existing(const wchar_t *path, DWORD access) {
    HANDLE handle =
        CreateFileW(path, access, SHARE_ALL, NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        set_errno(GetLastError());
    return handle;
}

bool is_same_name(const wchar_t *a, int a_count, const wchar_t *b, int b_count) {
    return CompareStringOrdinal(a, a_count, b, b_count, TRUE) == CSTR_EQUAL;
}
