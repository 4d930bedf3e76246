// What the files of this folder share: errors, handles, and text in UTF-16.
#ifndef BASE_SYSTEM_WINDOWS_WIN32_H
#define BASE_SYSTEM_WINDOWS_WIN32_H

#include <windows.h>

#include "base/arena.h"

// A file that is open here can still be read, written and renamed by others, as on POSIX.
#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

// Sets errno for an error of Windows, and returns false. One that POSIX has no number for is added
// to WINDOWS_ERRORS.
bool set_errno(DWORD error);
enum { WINDOWS_ERRORS = 1 << 20 };
enum { BAD_CHARACTER_IN_NAME = 582 }; // ERROR_ILLEGAL_CHARACTER, which older MinGW headers lack

HANDLE handle_of(int fd);
// Gives a handle from CreateFileW a descriptor, which then owns it. -1, with errno set, if the
// handle is not valid.
int descriptor_for(HANDLE handle);

// Converts UTF-16, and returns the count of bytes: at most 3 for each unit. A file's name may hold
// half a surrogate pair, so that is encoded like a character, and wide_text takes it back.
size_t narrow_into(char *to, const wchar_t *text, size_t count);
// The same for a string.
const char *narrow_text(struct arena *arena, const wchar_t *text);
// Converts UTF-8, and returns the count of units: at most 1 for each byte. An invalid byte becomes
// U+FFFD.
size_t widen_into(wchar_t *to, span text);
// The same, into a string that the caller frees. NULL on failure.
wchar_t *wide_text(span text);

// A path as CreateFileW takes it at any length: \\?\C:\a\b or \\?\UNC\server\share\b, and for a
// device or a pipe \\.\NUL. The caller frees it. NULL, with errno set, on failure.
wchar_t *wide_path(const char *path);
// Whether such a path names a device or a pipe.
bool is_device_path(const wchar_t *path);
// The path of an open file, likewise; or NULL.
wchar_t *path_of_handle(HANDLE handle);
// CreateFileW, for a file or a folder that exists. It sets errno.
HANDLE open_existing(const wchar_t *path, DWORD access);

// Whether two names are the same to the file system, which ignores letter case. -1 for a count
// means a string.
bool is_same_name(const wchar_t *a, int a_count, const wchar_t *b, int b_count);

#endif
