// The bytes go to a file with a temporary name in the destination's folder. It is marked for
// deletion from the start, so that it disappears however the process ends. To commit, the file is
// synced, the mark is taken off, and one rename puts it in the place of the old file.
//
// Only a local NTFS or ReFS disk is trusted with the mark: some file servers refuse writes to a
// marked file. Elsewhere a program that is ended by Ctrl-C must call remove_temporary_files.
//
// A file that another program has open cannot be replaced. That is tested when the new file is
// opened, so that a long job fails at its start, and it shows again in the rename.
#include "base/system/new_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "base/system/windows/win32.h"

enum { TEMPORARY_NAME_SIZE = 48, TEMPORARY_NAME_TRIES = 100, MOST_DESCRIPTORS = 2048 };
// A virus scanner or the search index may have a file open for a moment.
enum { BUSY_TRIES = 20, BUSY_PAUSE_MS = 50 };

#define KEPT_ATTRIBUTES                                                                            \
    (FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED)

struct new_file {
    int fd;
    wchar_t *path;
    size_t folder_size; // in units of `path`, with the last backslash
    struct file_status folder;
    bool replaces, committed;
    WIN32_FILE_ATTRIBUTE_DATA old; // of the file that it replaces, if any
};

// Ctrl-C is handled on a thread of its own. This does what blocking signals does on POSIX: it keeps
// that thread waiting while a temporary file is created or renamed.
static SRWLOCK names_lock = SRWLOCK_INIT;

static bool mark_for_deletion(HANDLE handle, bool marked) {
    FILE_DISPOSITION_INFO mark = {marked};
    return SetFileInformationByHandle(handle, FileDispositionInfo, &mark, sizeof mark) ||
           set_errno(GetLastError());
}

static bool is_on_local_disk(HANDLE handle, const wchar_t *path) {
    const wchar_t *drive = path + wcslen(L"\\\\?\\");
    wchar_t format[MAX_PATH + 1];
    return drive[0] && drive[1] == L':' &&
           GetDriveTypeW((wchar_t[]){drive[0], L':', L'\\', L'\0'}) != DRIVE_REMOTE &&
           GetVolumeInformationByHandleW(handle, NULL, 0, NULL, NULL, NULL, format, MAX_PATH) &&
           (wcscmp(format, L"NTFS") == 0 || wcscmp(format, L"ReFS") == 0);
}

// Creates a file with an unused name in the folder that the first `size` units of `path` name.
static int create_temporary(const wchar_t *path, size_t size, void *security, DWORD flags) {
    SECURITY_ATTRIBUTES attributes = {sizeof attributes, security};
    wchar_t *name = calloc(size + TEMPORARY_NAME_SIZE, sizeof *name);
    HANDLE handle = INVALID_HANDLE_VALUE;
    for (unsigned attempt = 0; name && attempt < TEMPORARY_NAME_TRIES; attempt++) {
        // A marked file's name is refused as if for lack of permission, so none is tried twice.
        LARGE_INTEGER now;
        QueryPerformanceCounter(&now);
        char own[TEMPORARY_NAME_SIZE];
        snprintf(own, sizeof own, TEMPORARY_PREFIX "%lu-%llx", GetCurrentThreadId(), now.QuadPart);
        wmemcpy(name, path, size);
        name[size + widen_into(name + size, span_of(own))] = L'\0';
        handle = CreateFileW(name, GENERIC_READ | GENERIC_WRITE | DELETE, SHARE_ALL, &attributes,
                             CREATE_NEW, flags, NULL);
        if (handle != INVALID_HANDLE_VALUE || (set_errno(GetLastError()), errno != EEXIST))
            break;
    }
    free(name);
    return descriptor_for(handle);
}

// Who may use the old file. NULL if its file system does not keep that.
static void *old_permissions(const struct new_file *file, struct arena *arena) {
    DWORD size = 0;
    GetFileSecurityW(file->path, DACL_SECURITY_INFORMATION, NULL, 0, &size);
    void *security = size ? NEW_ARRAY(arena, char, size) : NULL;
    return security &&
                   GetFileSecurityW(file->path, DACL_SECURITY_INFORMATION, security, size, &size)
               ? security
               : NULL;
}

static bool is_busy(void) {
    return errno == WINDOWS_ERRORS + ERROR_SHARING_VIOLATION;
}

static enum new_file_result check_old_file(struct new_file *file) {
    if (!GetFileAttributesExW(file->path, GetFileExInfoStandard, &file->old)) {
        set_errno(GetLastError());
        return NEW_FILE_FAILED;
    }
    if (file->old.dwFileAttributes & FILE_ATTRIBUTE_READONLY)
        return NEW_FILE_READ_ONLY;
    for (int tries = 1;; tries++, Sleep(BUSY_PAUSE_MS)) {
        HANDLE old = open_existing(file->path, FILE_WRITE_DATA | DELETE);
        if (old != INVALID_HANDLE_VALUE) {
            CloseHandle(old);
            return NEW_FILE_OPEN;
        }
        if (!is_busy() || tries == BUSY_TRIES)
            return errno == EACCES ? NEW_FILE_READ_ONLY : NEW_FILE_FAILED;
    }
}

// With a colon, the name would be that of a stream hidden in another file.
static bool find_place(struct new_file *file, struct arena *arena, const char *path) {
    const char *name = base_name(path);
    if (!*name || strpbrk(name, "<>:\"|?*")) {
        set_errno(*name ? BAD_CHARACTER_IN_NAME : ERROR_FILE_NOT_FOUND);
        return false;
    }
    if (!(file->path = wide_path(path)))
        return false;
    file->folder_size = (size_t)(wcsrchr(file->path, L'\\') + 1 - file->path);
    return path_status(name > path ? arena_copy(arena, span_between(path, name)).at : ".",
                       &file->folder);
}

enum new_file_result new_file_open(struct new_file **opened, struct arena *arena, const char *path,
                                   bool replaces) {
    struct new_file *file = *opened = NEW(arena, struct new_file);
    if (!file)
        return NEW_FILE_FAILED;
    *file = (struct new_file){.fd = -1, .replaces = replaces};
    if (!find_place(file, arena, path))
        return NEW_FILE_FAILED;
    enum new_file_result result = replaces ? check_old_file(file) : NEW_FILE_OPEN;
    if (result != NEW_FILE_OPEN)
        return result;
    void *security = replaces ? old_permissions(file, arena) : NULL;
    AcquireSRWLockExclusive(&names_lock);
    file->fd = create_temporary(file->path, file->folder_size, security,
                                file->old.dwFileAttributes & KEPT_ATTRIBUTES);
    if (file->fd >= 0 && is_on_local_disk(handle_of(file->fd), file->path))
        mark_for_deletion(handle_of(file->fd), true);
    ReleaseSRWLockExclusive(&names_lock);
    return file->fd >= 0 ? NEW_FILE_OPEN : NEW_FILE_NOT_CREATED;
}

int new_file_descriptor(const struct new_file *file) {
    return file->fd;
}

// Windows does that unasked.
void new_file_write_back(const struct new_file *file, uint64_t from, uint64_t size) {
    (void)file, (void)from, (void)size;
}

// A folder is not synced here: NTFS keeps a journal of its names.
void new_file_skip_folder_sync(struct new_file *file) {
    (void)file;
}

bool can_replace_open_files(void) {
    return false;
}

static bool sync_file(HANDLE handle) {
    return FlushFileBuffers(handle) || GetLastError() == ERROR_INVALID_FUNCTION ||
           GetLastError() == ERROR_NOT_SUPPORTED || set_errno(GetLastError());
}

static bool remove_mark(HANDLE handle) {
    FILE_STANDARD_INFO state;
    bool known = GetFileInformationByHandleEx(handle, FileStandardInfo, &state, sizeof state);
    return mark_for_deletion(handle, false) || (known && !state.DeletePending);
}

// A target that is open shows as a lack of permission, which new_file_open has ruled out.
static bool rename_into_place(HANDLE handle, FILE_RENAME_INFO *target, DWORD size) {
    AcquireSRWLockExclusive(&names_lock);
    bool placed = remove_mark(handle);
    if (placed && !SetFileInformationByHandle(handle, FileRenameInfo, target, size)) {
        DWORD error = GetLastError();
        placed = set_errno(error == ERROR_ACCESS_DENIED ? ERROR_SHARING_VIOLATION : error);
    }
    ReleaseSRWLockExclusive(&names_lock);
    return placed;
}

bool new_file_commit(struct new_file *file) {
    HANDLE handle = handle_of(file->fd);
    if (file->replaces)
        SetFileTime(handle, &file->old.ftCreationTime, NULL, NULL);
    DWORD name_size = (DWORD)(wcslen(file->path) * sizeof *file->path);
    DWORD size = sizeof(FILE_RENAME_INFO) + name_size;
    FILE_RENAME_INFO *target = sync_file(handle) ? calloc(1, size) : NULL;
    if (!target)
        return false;
    target->ReplaceIfExists = TRUE;
    target->FileNameLength = name_size;
    memcpy((char *)target + offsetof(FILE_RENAME_INFO, FileName), file->path, name_size);
    for (int tries = 1;; tries++, Sleep(BUSY_PAUSE_MS))
        if ((file->committed = rename_into_place(handle, target, size)) || !is_busy() ||
            tries == BUSY_TRIES)
            break;
    free(target);
    return file->committed;
}

void new_file_close(struct new_file *file) {
    if (!file)
        return;
    if (file->fd >= 0) {
        AcquireSRWLockExclusive(&names_lock);
        if (!file->committed)
            mark_for_deletion(handle_of(file->fd), true);
        close(file->fd);
        ReleaseSRWLockExclusive(&names_lock);
    }
    free(file->path);
}

bool new_files_clash(const struct new_file *a, const struct new_file *b) {
    return is_same_file(&a->folder, &b->folder) &&
           is_same_name(a->path + a->folder_size, -1, b->path + b->folder_size, -1);
}

// The C runtime has the list of open files, and only those from here are open for deletion. The
// lock is never released, since the process is about to end.
void remove_temporary_files(void) {
    static const wchar_t prefix[] = L"\\" TEMPORARY_PREFIX;
    AcquireSRWLockExclusive(&names_lock);
    for (int fd = STDERR_FILENO + 1; fd < MOST_DESCRIPTORS; fd++) {
        HANDLE handle = handle_of(fd);
        bool on_disk = handle != INVALID_HANDLE_VALUE && GetFileType(handle) == FILE_TYPE_DISK;
        wchar_t *path = on_disk ? path_of_handle(handle) : NULL;
        if (path && wcsncmp(wcsrchr(path, L'\\'), prefix, wcslen(prefix)) == 0)
            mark_for_deletion(handle, true);
        free(path);
    }
}

const char *scratch_folder(struct arena *arena) {
    wchar_t usual[MAX_PATH + 1];
    const wchar_t *chosen = _wgetenv(L"TMPDIR");
    if (chosen && *chosen)
        return narrow_text(arena, chosen);
    DWORD count = GetTempPathW(COUNT_OF(usual), usual);
    return count && count < COUNT_OF(usual) ? narrow_text(arena, usual) : ".";
}

int create_scratch(const char *folder) {
    struct diag diag = {0};
    struct arena arena = {&diag};
    bool ends_name = *folder && !is_path_separator(folder[strlen(folder) - 1]);
    wchar_t *path = wide_path(arena_format(&arena, "%s%s", folder, ends_name ? "\\" : "").at);
    arena_free(&arena);
    DWORD flags = FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE;
    int fd = path ? create_temporary(path, wcslen(path), NULL, flags) : -1;
    free(path);
    return fd;
}
