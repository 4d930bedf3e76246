#include "base/system/files.h"

#include <errno.h>
#include <stdlib.h>

#include "base/system/windows/win32.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

// Larger reads and writes fail on some network drives.
enum { MAX_TRANSFER = 16 << 20, CONSOLE_UNITS = 4096, END_OF_TYPING = 'Z' - '@' };

// The `device` of what is on no disk.
#define NO_DISK UINT64_MAX

static uint64_t joined(DWORD high, DWORD low) {
    return (uint64_t)high << 32 | low;
}

static uint64_t hash_of_path(const wchar_t *path) {
    return XXH3_64bits(path, wcslen(path) * sizeof *path);
}

// Some network and cloud drives give every file the number 0, and ReFS gives -1 to those whose
// number needs more bits. Those are told apart by their paths.
static uint64_t number_of(HANDLE handle, const BY_HANDLE_FILE_INFORMATION *found) {
    uint64_t number = joined(found->nFileIndexHigh, found->nFileIndexLow);
    wchar_t *path = number == 0 || number == UINT64_MAX ? path_of_handle(handle) : NULL;
    if (path)
        number = hash_of_path(path);
    free(path);
    return number;
}

// For a file that cannot answer every question at once, as under Wine one that a Unix shell opened.
static bool partial_status(HANDLE handle, struct file_status *status) {
    LARGE_INTEGER size;
    if (!GetFileSizeEx(handle, &size))
        return set_errno(GetLastError());
    FILETIME written = {0};
    GetFileTime(handle, NULL, NULL, &written);
    *status =
        (struct file_status){FILE_IS_REGULAR, NO_DISK, (uintptr_t)handle, (uint64_t)size.QuadPart,
                             joined(written.dwHighDateTime, written.dwLowDateTime)};
    FILE_ID_INFO id;
    if (GetFileInformationByHandleEx(handle, FileIdInfo, &id, sizeof id)) {
        status->device = id.VolumeSerialNumber ? (DWORD)id.VolumeSerialNumber : ANY_DISK;
        memcpy(&status->number, &id.FileId, sizeof status->number);
    }
    return true;
}

static bool handle_status(HANDLE handle, struct file_status *status) {
    DWORD type = GetFileType(handle);
    if (type == FILE_TYPE_PIPE || type == FILE_TYPE_CHAR) {
        enum file_kind kind = type == FILE_TYPE_PIPE ? FILE_IS_PIPE : FILE_IS_DEVICE;
        *status = (struct file_status){kind, NO_DISK, (uintptr_t)handle};
        return true;
    }
    BY_HANDLE_FILE_INFORMATION found;
    if (!GetFileInformationByHandle(handle, &found))
        return partial_status(handle, status);
    *status = (struct file_status){
        found.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FILE_IS_FOLDER : FILE_IS_REGULAR,
        found.dwVolumeSerialNumber,
        number_of(handle, &found),
        joined(found.nFileSizeHigh, found.nFileSizeLow),
        joined(found.ftLastWriteTime.dwHighDateTime, found.ftLastWriteTime.dwLowDateTime),
    };
    return true;
}

bool file_status(int fd, struct file_status *status) {
    return handle_status(handle_of(fd), status);
}

// A named pipe is not opened, since its server would take that for the client.
bool path_status(const char *path, struct file_status *status) {
    static const wchar_t pipes[] = L"\\\\.\\pipe\\";
    wchar_t *wide = wide_path(path);
    bool found = wide != NULL;
    if (wide && is_device_path(wide)) {
        bool is_pipe = _wcsnicmp(wide, pipes, wcslen(pipes)) == 0;
        *status = (struct file_status){is_pipe ? FILE_IS_PIPE : FILE_IS_DEVICE, NO_DISK,
                                       hash_of_path(wide)};
    } else if (wide) {
        HANDLE handle = open_existing(wide, FILE_READ_ATTRIBUTES);
        found = handle != INVALID_HANDLE_VALUE && handle_status(handle, status);
        if (handle != INVALID_HANDLE_VALUE)
            CloseHandle(handle);
    }
    free(wide);
    return found;
}

// Before Windows 11, nul.ifc is the device NUL too. Whoever wrote that name meant a file.
static bool is_device_by_accident(const char *path, const wchar_t *wide) {
    return is_device_path(wide) && !wcschr(wide + wcslen(L"\\\\.\\"), L'\\') &&
           strchr(base_name(path), '.');
}

static int open_path(const char *path, DWORD access) {
    wchar_t *wide = wide_path(path);
    int fd = -1;
    if (wide && is_device_by_accident(path, wide))
        set_errno(ERROR_BAD_DEVICE);
    else if (wide)
        fd = descriptor_for(open_existing(wide, access));
    free(wide);
    return fd;
}

int open_to_read(const char *path) {
    return open_path(path, GENERIC_READ);
}

int open_to_write(const char *path) {
    return open_path(path, GENERIC_WRITE);
}

bool create_folder(const char *path) {
    wchar_t *wide = wide_path(path);
    bool made = wide && (CreateDirectoryW(wide, NULL) || set_errno(GetLastError()));
    free(wide);
    return made;
}

static bool is_console(HANDLE handle) {
    DWORD mode;
    return GetFileType(handle) == FILE_TYPE_CHAR && GetConsoleMode(handle, &mode);
}

// A console would take bytes to be in its own code page, so it gets UTF-16.
static bool write_console(HANDLE console, span bytes) {
    while (bytes.len) {
        size_t size = size_min(bytes.len, CONSOLE_UNITS);
        for (int i = 0; i < 3 && size < bytes.len && (bytes.at[size] & 0xC0) == 0x80; i++)
            size--;
        wchar_t units[CONSOLE_UNITS];
        DWORD count = (DWORD)widen_into(units, (span){bytes.at, size});
        for (DWORD at = 0, done; at < count; at += done)
            if (!WriteConsoleW(console, units + at, count - at, &done, NULL) || !done)
                return set_errno(GetLastError());
        bytes = span_between(bytes.at + size, span_end(bytes));
    }
    return true;
}

bool write_all(int fd, span bytes) {
    HANDLE handle = handle_of(fd);
    if (bytes.len && is_console(handle))
        return write_console(handle, bytes);
    for (DWORD done; bytes.len; bytes = span_between(bytes.at + done, span_end(bytes))) {
        if (!WriteFile(handle, bytes.at, (DWORD)size_min(bytes.len, MAX_TRANSFER), &done, NULL))
            return set_errno(GetLastError());
        if (!done) // a full pipe that was told not to wait
            Sleep(1);
    }
    return true;
}

// Whoever creates a pipe sets its size for good.
void enlarge_pipe(int fd) {
    (void)fd;
}

struct canceller {
    atomic_bool cancelled;
    _Atomic(HANDLE) reading; // or NULL
};

struct canceller *canceller_open(void) {
    return calloc(1, sizeof(struct canceller));
}

// Only a read that has begun can be cancelled, so this tries until the reader has come back.
void canceller_cancel(struct canceller *canceller) {
    canceller->cancelled = true;
    for (HANDLE handle; (handle = canceller->reading); Sleep(1))
        CancelIoEx(handle, NULL);
}

void canceller_close(struct canceller *canceller) {
    free(canceller);
}

static ssize_t read_console(HANDLE console, char *to, size_t size) {
    wchar_t units[CONSOLE_UNITS];
    DWORD count;
    if (!ReadConsoleW(console, units, (DWORD)size_min(size / 3, CONSOLE_UNITS), &count, NULL)) {
        set_errno(GetLastError());
        return -1;
    }
    return count && units[0] == END_OF_TYPING ? 0 : (ssize_t)narrow_into(to, units, count);
}

// A read of no bytes from a pipe that is still connected only means that none were written.
static ssize_t read_handle(HANDLE handle, char *to, size_t size) {
    if (is_console(handle))
        return read_console(handle, to, size);
    DWORD got;
    while (ReadFile(handle, to, (DWORD)size_min(size, MAX_TRANSFER), &got, NULL) ||
           GetLastError() == ERROR_MORE_DATA)
        if (got || !size || !PeekNamedPipe(handle, NULL, 0, NULL, NULL, NULL))
            return got;
    DWORD error = GetLastError();
    set_errno(error);
    return errno == EPIPE || error == ERROR_HANDLE_EOF ? 0 : -1;
}

ssize_t read_some(int fd, struct canceller *canceller, char *to, size_t size) {
    HANDLE handle = handle_of(fd);
    if (!canceller)
        return read_handle(handle, to, size);
    canceller->reading = handle;
    errno = ECANCELED;
    ssize_t got = canceller->cancelled ? -1 : read_handle(handle, to, size);
    canceller->reading = NULL;
    return got;
}

const char *map_file(int fd, size_t size) {
    HANDLE section = CreateFileMappingW(handle_of(fd), NULL, PAGE_READONLY, 0, 0, NULL);
    const char *at = section ? MapViewOfFile(section, FILE_MAP_READ, 0, 0, size) : NULL;
    if (!at)
        set_errno(GetLastError());
    if (section)
        CloseHandle(section);
    return at;
}

void unmap_file(span mapping) {
    UnmapViewOfFile(mapping.at);
}

// Unlocking pages that are not locked takes them out of the working set.
void release_pages(span part) {
    if (part.len)
        VirtualUnlock((void *)part.at, part.len);
}

// Windows reads little around a missing page, so it needs no advice against that.
void advise_pages(span part, enum page_advice advice) {
    WIN32_MEMORY_RANGE_ENTRY range = {(void *)part.at, part.len};
    if (advice == PAGES_SOON)
        PrefetchVirtualMemory(GetCurrentProcess(), 1, &range, 0);
}

uint64_t count_disk_waits(void) {
    return 0;
}
