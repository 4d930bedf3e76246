// The bytes go to an unnamed file (O_TMPFILE) in the destination's folder, which disappears if the
// process dies. To commit, the file is synced and linked into the folder. A link cannot replace a
// file, so if one exists, the new file is linked under a temporary name and renamed over it, with
// signals blocked between those two calls. If the link is refused, as it is where /proc is missing,
// the bytes are copied to the temporary name instead; that copy stops and is removed if a signal
// waits.
//
// NFS, SMB and FAT have no unnamed files. There the file has its temporary name from the start, and
// a program that is ended by a signal must call remove_temporary_files.
#include "base/system/new_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { TEMPORARY_NAME_SIZE = 48, TEMPORARY_NAME_TRIES = 1000, COPY_SIZE = 64 << 10 };

struct new_file {
    int fd, folder;
    const char *final_name;
    char temporary[TEMPORARY_NAME_SIZE]; // the name that it has until the commit; or empty
    bool replaces, skips_folder_sync;
    struct stat old; // the file that it replaces, if any
};

// Blocks this thread's signals, so that Ctrl-C cannot end the process while a temporary file
// exists. Threads from thread_start always have them blocked.
static void hold_signals(sigset_t *before) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, before);
}

static void restore_signals(const sigset_t *before) {
    int code = errno;
    pthread_sigmask(SIG_SETMASK, before, NULL);
    errno = code;
}

static void temporary_name(char name[TEMPORARY_NAME_SIZE], unsigned attempt) {
    snprintf(name, TEMPORARY_NAME_SIZE, TEMPORARY_PREFIX "%ld-%u", (long)getpid(), attempt);
}

static int create_temporary(int folder, char name[TEMPORARY_NAME_SIZE], mode_t mode) {
    for (unsigned attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        temporary_name(name, attempt);
        int fd = openat(folder, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (fd >= 0 || errno != EEXIST)
            return fd;
    }
    return -1;
}

static int create_unnamed(int folder, mode_t mode) {
#ifdef O_TMPFILE
    return openat(folder, ".", O_RDWR | O_TMPFILE | O_CLOEXEC, mode);
#else
    (void)folder, (void)mode;
    errno = EOPNOTSUPP;
    return -1;
#endif
}

// This works without permission to list the folder.
static int open_folder(const char *path) {
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
#ifdef O_PATH
    if (fd < 0 && errno == EACCES)
        fd = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
#endif
    return fd;
}

static mode_t creation_mode(const struct new_file *file) {
    return file->replaces ? 0600 : 0666;
}

// root passes every access check, so a file that has no write permission at all counts too.
static bool is_read_only(const char *path, const struct stat *status) {
    return !(status->st_mode & 0222) ||
           (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0 && errno == EACCES);
}

enum new_file_result new_file_open(struct new_file **opened, struct arena *arena, const char *path,
                                   bool replaces) {
    struct new_file *file = *opened = NEW(arena, struct new_file);
    if (!file)
        return NEW_FILE_FAILED;
    *file = (struct new_file){-1, -1, base_name(path), .replaces = replaces};
    span folder = arena_copy(arena, span_between(path, file->final_name));
    if (failed(arena->diag) || (replaces && stat(path, &file->old) != 0))
        return NEW_FILE_FAILED;
    if (replaces && is_read_only(path, &file->old))
        return NEW_FILE_READ_ONLY;
    file->folder = open_folder(folder.len ? folder.at : ".");
    if (file->folder < 0 || !*file->final_name) {
        errno = file->folder < 0 ? errno : ENOENT;
        return NEW_FILE_FAILED;
    }
    file->fd = create_unnamed(file->folder, creation_mode(file));
    if (file->fd < 0)
        file->fd = create_temporary(file->folder, file->temporary, creation_mode(file));
    return file->fd >= 0 ? NEW_FILE_OPEN : NEW_FILE_NOT_CREATED;
}

int new_file_descriptor(const struct new_file *file) {
    return file->fd;
}

void new_file_write_back(const struct new_file *file, uint64_t from, uint64_t size) {
#ifdef SYNC_FILE_RANGE_WRITE
    sync_file_range(file->fd, (off_t)from, (off_t)size, SYNC_FILE_RANGE_WRITE);
#else
    (void)file, (void)from, (void)size;
#endif
}

// Gives the file the owner and mode of the one that it replaces, as far as that is permitted, and
// syncs it. Set-user-ID and set-group-ID are dropped if the owner or group could not be kept.
static bool copy_mode_and_sync(const struct new_file *file, int fd) {
    if (file->replaces) {
        const struct stat *old = &file->old;
        mode_t mode = old->st_mode & 07777;
        if (fchown(fd, old->st_uid, old->st_gid) != 0)
            mode &= fchown(fd, (uid_t)-1, old->st_gid) == 0 ? 03777 : 01777;
        fchmod(fd, mode);
    }
    return fsync(fd) == 0 || errno == EINVAL;
}

static bool link_as(const struct new_file *file, const char *name) {
    char self[48];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->fd);
    return linkat(AT_FDCWD, self, file->folder, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool link_temporary(const struct new_file *file, char name[TEMPORARY_NAME_SIZE]) {
    for (unsigned attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        temporary_name(name, attempt);
        if (link_as(file, name))
            return true;
        if (errno != EEXIST)
            break;
    }
    return false;
}

static bool remove_temporary(const struct new_file *file, const char *name) {
    int code = errno;
    unlinkat(file->folder, name, 0);
    errno = code;
    return false;
}

// Whether a signal that ends the process, such as Ctrl-C, is pending because hold_signals blocked
// it.
static bool termination_pending(const sigset_t *mask_before) {
    static const int terminating[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(terminating); i++)
        if (sigismember(&pending, terminating[i]) && !sigismember(mask_before, terminating[i]))
            return true;
    return false;
}

// Fails with EINTR if such a signal comes.
static bool copy_file(int from, int to, const sigset_t *mask_before) {
    char block[COPY_SIZE];
    if (lseek(from, 0, SEEK_SET) < 0)
        return false;
    while (!termination_pending(mask_before)) {
        ssize_t got = read_some(from, NULL, block, sizeof block);
        if (got <= 0 || !write_all(to, (span){block, (size_t)got}))
            return got == 0;
    }
    errno = EINTR;
    return false;
}

static bool copy_to_temporary(const struct new_file *file, char name[TEMPORARY_NAME_SIZE],
                              const sigset_t *before) {
    int fd = create_temporary(file->folder, name, creation_mode(file));
    if (fd < 0)
        return false;
    bool copied = copy_file(file->fd, fd, before) && copy_mode_and_sync(file, fd);
    int code = errno;
    close(fd);
    errno = code;
    return copied || remove_temporary(file, name);
}

static bool rename_into_place(const struct new_file *file) {
    char name[TEMPORARY_NAME_SIZE];
    sigset_t before;
    hold_signals(&before);
    bool placed = (link_temporary(file, name) || copy_to_temporary(file, name, &before)) &&
                  (renameat(file->folder, name, file->folder, file->final_name) == 0 ||
                   remove_temporary(file, name));
    restore_signals(&before);
    return placed;
}

static bool place_unnamed(const struct new_file *file) {
    if (!file->replaces && link_as(file, file->final_name))
        return true;
    // EINTR means that a copy was stopped for a signal. If the process is still here, the signal
    // was handled, so try again.
    while (!rename_into_place(file))
        if (errno != EINTR)
            return false;
    return true;
}

static bool place_named(struct new_file *file) {
    if (renameat(file->folder, file->temporary, file->folder, file->final_name) != 0)
        return false;
    *file->temporary = '\0';
    return true;
}

void new_file_skip_folder_sync(struct new_file *file) {
    file->skips_folder_sync = true;
}

bool can_replace_open_files(void) {
    return true;
}

bool new_file_commit(struct new_file *file) {
    if (!copy_mode_and_sync(file, file->fd) ||
        !(*file->temporary ? place_named(file) : place_unnamed(file)))
        return false;
    // Errors are ignored: the file is already in place, and not every folder can be synced.
    if (!file->skips_folder_sync)
        fsync(file->folder);
    return true;
}

void new_file_close(struct new_file *file) {
    if (!file)
        return;
    if (file->fd >= 0 && *file->temporary)
        remove_temporary(file, file->temporary);
    if (file->fd >= 0)
        close(file->fd);
    if (file->folder >= 0)
        close(file->folder);
}

bool new_files_clash(const struct new_file *a, const struct new_file *b) {
    struct file_status one, other;
    return file_status(a->folder, &one) && file_status(b->folder, &other) &&
           is_same_file(&one, &other) && strcmp(a->final_name, b->final_name) == 0;
}

// The kernel has the list: these are the only files with such a name that are open for writing.
void remove_temporary_files(void) {
    char link[] = "/proc/self/fd/000", *digits = link + strlen("/proc/self/fd/");
    for (int fd = STDERR_FILENO + 1; fd < 1000; fd++) {
        int flags = fcntl(fd, F_GETFL);
        if (flags < 0 || (flags & O_ACCMODE) != O_RDWR)
            continue;
        size_t count = 0;
        for (int place = 100; place; place /= 10)
            if (fd >= place)
                digits[count++] = (char)('0' + fd / place % 10);
        digits[count] = '\0';
        char path[PATH_MAX] = {0};
        if (readlink(link, path, sizeof path - 1) > 0 &&
            span_starts(span_of(base_name(path)), TEMPORARY_PREFIX))
            unlink(path);
    }
}

// A container may have no /var/tmp, or a read-only one.
const char *scratch_folder(struct arena *arena) {
    (void)arena;
    const char *chosen = getenv("TMPDIR");
    if (chosen && *chosen)
        return chosen;
    return access("/var/tmp", W_OK | X_OK) == 0 ? "/var/tmp" : "/tmp";
}

static int create_and_unlink(int folder) {
    char name[TEMPORARY_NAME_SIZE];
    sigset_t before;
    hold_signals(&before);
    int fd = create_temporary(folder, name, 0600);
    if (fd >= 0)
        unlinkat(folder, name, 0);
    restore_signals(&before);
    return fd;
}

int create_scratch(const char *folder) {
    int place = open_folder(folder);
    if (place < 0)
        return -1;
    int fd = create_unnamed(place, 0600);
    if (fd < 0)
        fd = create_and_unlink(place);
    int code = errno;
    close(place);
    errno = code;
    return fd;
}
