// Drive letters, shares, long paths and wildcards.
#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

#include "base/system/files.h"
#include "base/system/windows/win32.h"

#define LITERAL L"\\\\?\\"
#define DEVICE L"\\\\.\\"
#define LITERAL_SHARE L"\\\\?\\UNC\\"

bool is_path_separator(char c) {
    return c == '/' || c == '\\';
}

static bool starts_with_drive(const char *path) {
    return ascii_letter(path[0]) && path[1] == ':';
}

// Skips a name and the separator after it.
static const char *after_name(const char *at) {
    at += strcspn(at, "/\\");
    return at + (*at != '\0');
}

// \\?\C:\ has the form of \\server\share\, and \\?\UNC\ is followed by those two names.
size_t path_root_length(const char *path) {
    if (starts_with_drive(path))
        return 2 + (size_t)is_path_separator(path[2]);
    if (!is_path_separator(path[0]) || !is_path_separator(path[1]))
        return is_path_separator(path[0]);
    const char *end = after_name(after_name(path + 2));
    if (span_is_nocase(span_between(path, end), "\\\\?\\UNC\\"))
        end = after_name(after_name(end));
    return (size_t)(end - path);
}

const char *base_name(const char *path) {
    const char *name = starts_with_drive(path) ? path + 2 : path;
    for (const char *at = name; *at; at++)
        if (is_path_separator(*at))
            name = at + 1;
    return name;
}

static bool starts_with(const wchar_t *text, const wchar_t *prefix) {
    return wcsncmp(text, prefix, wcslen(prefix)) == 0;
}

// Makes a path absolute, as Windows would: `..` is resolved, and NUL becomes \\.\NUL.
// The result has room for any prefix.
static wchar_t *full_path(const wchar_t *path) {
    DWORD size = GetFullPathNameW(path, 0, NULL, NULL);
    wchar_t *full = size ? calloc(size + wcslen(LITERAL_SHARE), sizeof *full) : NULL;
    if (!size)
        errno = ENOENT;
    if (full)
        GetFullPathNameW(path, size, full, NULL);
    return full;
}

static void replace_start(wchar_t *path, size_t count, const wchar_t *prefix) {
    wmemmove(path + wcslen(prefix), path + count, wcslen(path + count) + 1);
    wmemcpy(path, prefix, wcslen(prefix));
}

wchar_t *wide_path(const char *path) {
    wchar_t *given = wide_text(span_of(path));
    for (wchar_t *slash = given; slash && (slash = wcschr(slash, L'/'));)
        *slash = L'\\';
    if (!given || starts_with(given, LITERAL))
        return given;
    wchar_t *full = full_path(given);
    free(given);
    if (!full || starts_with(full, LITERAL))
        return full;
    if (starts_with(full, DEVICE)) {
        const wchar_t *name = full + wcslen(DEVICE);
        if (name[0] && starts_with(name + 1, L":\\"))
            replace_start(full, wcslen(DEVICE), LITERAL);
    } else if (starts_with(full, L"\\\\")) {
        replace_start(full, 2, LITERAL_SHARE);
    } else {
        replace_start(full, 0, LITERAL);
    }
    return full;
}

bool is_device_path(const wchar_t *path) {
    return starts_with(path, DEVICE);
}

wchar_t *path_of_handle(HANDLE handle) {
    DWORD size = GetFinalPathNameByHandleW(handle, NULL, 0, 0);
    wchar_t *path = size ? calloc(size + 1, sizeof *path) : NULL;
    DWORD count = path ? GetFinalPathNameByHandleW(handle, path, size + 1, 0) : 0;
    if (count && count <= size)
        return path;
    free(path);
    return NULL;
}

// Some drivers cannot tell where a file is. Then the path that it was opened by has to do.
const char *real_path(struct arena *arena, const char *path) {
    wchar_t *wide = wide_path(path);
    HANDLE file = wide && !is_device_path(wide) ? open_existing(wide, 0) : INVALID_HANDLE_VALUE;
    const char *real = NULL;
    if (file != INVALID_HANDLE_VALUE) {
        wchar_t *found = path_of_handle(file);
        real = narrow_text(arena, found ? found : wide);
        free(found);
        CloseHandle(file);
    }
    free(wide);
    return real;
}

// A link that leads nowhere is not followed, so a new file takes its place.
const char *follow_symlinks(struct arena *arena, const char *path) {
    const char *real = real_path(arena, path);
    return real ? real : path;
}

int descriptor_of(const char *path) {
    (void)path;
    return -1;
}

// Wildcards. FindFirstFileW would match a file's short name too, so that *.ifc finds a.ifczip by
// A~1.IFC. So it lists the whole folder, and the matching is done here.

static bool name_matches(const wchar_t *pattern, const wchar_t *name) {
    const wchar_t *after_star = NULL, *retry = NULL;
    while (*name) {
        if (*pattern == L'*') {
            after_star = ++pattern;
            retry = name;
        } else if (*pattern == L'?' || (*pattern && is_same_name(pattern, 1, name, 1))) {
            name += 1 + (*pattern++ == L'?' && IS_SURROGATE_PAIR(name[0], name[1]));
        } else if (after_star) {
            pattern = after_star;
            name = ++retry;
        } else {
            return false;
        }
    }
    return !pattern[wcsspn(pattern, L"*")];
}

static bool is_wanted(const WIN32_FIND_DATAW *entry, const wchar_t *pattern, bool folders) {
    const wchar_t *name = entry->cFileName;
    DWORD attributes = entry->dwFileAttributes;
    bool hidden = name[0] == L'.' ? pattern[0] != L'.' : attributes & FILE_ATTRIBUTE_HIDDEN;
    return !hidden && wcscmp(name, L".") != 0 && wcscmp(name, L"..") != 0 &&
           folders == ((attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) && name_matches(pattern, name);
}

// Adds `folder` NAME `after` for each name in the folder that matches. `after` is empty for the
// last name of a path, and then only files match; otherwise only folders do.
static void add_matches(struct arena *arena, const char *folder, span pattern, span after,
                        path_vec *paths) {
    wchar_t *all = wide_path(arena_format(arena, "%s*", folder).at), *wanted = wide_text(pattern);
    WIN32_FIND_DATAW entry;
    HANDLE search = all && wanted ? FindFirstFileW(all, &entry) : INVALID_HANDLE_VALUE;
    if (!wanted)
        fail_memory(arena->diag);
    for (bool more = search != INVALID_HANDLE_VALUE; more; more = FindNextFileW(search, &entry))
        if (is_wanted(&entry, wanted, after.len > 0))
            PUSH(arena, paths,
                 arena_format(arena, "%s%s%.*s", folder, narrow_text(arena, entry.cFileName),
                              SPAN_ARG(after))
                     .at);
    if (search != INVALID_HANDLE_VALUE)
        FindClose(search);
    free(wanted);
    free(all);
}

// The first name from `at` on that has a wildcard; or an empty one at the end.
static span next_pattern(const char *at) {
    const char *wildcard = at + strcspn(at, "*?"), *start = wildcard;
    while (*wildcard && start > at && !is_path_separator(start[-1]))
        start--;
    return span_between(start, wildcard + strcspn(wildcard, "/\\"));
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool expand_wildcards(struct arena *arena, const char *word, path_vec *paths) {
    span pattern = next_pattern(word + path_root_length(word));
    if (!pattern.len)
        return PUSH(arena, paths, word);
    path_vec found = {0};
    PUSH(arena, &found, arena_copy(arena, span_between(word, pattern.at)).at);
    while (pattern.len) {
        span next = next_pattern(span_end(pattern));
        path_vec folders = found;
        found = (path_vec){0};
        EACH (const char *, folder, folders)
            add_matches(arena, *folder, pattern, span_between(span_end(pattern), next.at), &found);
        pattern = next;
    }
    vec_sort(found.at, found.count, sizeof *found.at, compare_paths);
    size_t before = paths->count;
    struct file_status status;
    EACH (const char *, path, found)
        if (path_status(*path, &status) || errno != ENOENT)
            PUSH(arena, paths, *path);
    return paths->count > before ? !failed(arena->diag) : PUSH(arena, paths, word);
}
