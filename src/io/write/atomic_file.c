#include "io/write/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/number.h"

enum { MAX_SYMLINKS = 40, WRITE_BACK_SIZE = 8 << 20 };

bool atomic_file_fail(struct atomic_file *file) {
    file->broken = true;
    // The bytes came from a mapped input that has since been truncated. Reading them here would
    // raise SIGBUS, but inside write() it gives EFAULT.
    if (errno == EFAULT)
        return fail(file->diag, "an input shrank, or its disk failed, while being read");
    if (errno == EBUSY && file->replaces)
        return fail_errno(file->diag, "cannot replace %s, which is in use or is mounted by itself",
                          file->name);
    return fail_errno(file->diag, "cannot write %s", file->name);
}

// The open descriptor that a path such as /dev/fd/3 stands for, or -1. Such a path is written
// through the descriptor. Opening it again would lose the offset, and replacing the file behind it
// would leave the shell that opened it with a deleted file.
static int descriptor_of(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    uint64_t number;
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (span_starts(span_of(path), folders[i]) &&
            parse_unsigned(span_of(path + strlen(folders[i])), &number) && number <= INT_MAX)
            return (int)number;
    return -1;
}

// Where a chain of symbolic links ends, whether or not anything is there. NULL on failure.
static const char *follow_symlinks(struct arena *arena, const char *path) {
    for (int links = 0; links < MAX_SYMLINKS; links++) {
        char next[PATH_MAX];
        ssize_t len = descriptor_of(path) < 0 ? readlink(path, next, sizeof next) : -1;
        if (len <= 0)
            return path;
        int kept = next[0] == '/' ? 0 : (int)(base_name(path) - path);
        path = arena_format(arena, "%.*s%.*s", kept, path, (int)len, next).at;
    }
    errno = ELOOP;
    return NULL;
}

static mode_t creation_mode(const struct atomic_file *file) {
    return file->replaces ? 0600 : 0666;
}

static bool open_regular(struct atomic_file *file, struct arena *arena, const char *path) {
    // root passes every access check, so also refuse a file that has no write permission at all.
    if (file->replaces && (!(file->old.st_mode & 0222) ||
                           (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0 && errno == EACCES)))
        return fail(file->diag, "cannot write %s: the file is read-only", file->name);
    file->final_name = base_name(path);
    span folder = arena_copy(arena, span_between(path, file->final_name));
    if (failed(file->diag))
        return false;
    file->folder = open_folder(folder.len ? folder.at : ".");
    if (file->folder < 0 || !*file->final_name) {
        errno = file->folder < 0 ? errno : ENOENT;
        return atomic_file_fail(file);
    }
    file->fd = create_unnamed(file->folder, creation_mode(file));
    if (file->fd < 0)
        file->fd = create_temporary(file->folder, file->temporary, creation_mode(file));
    return file->fd >= 0 ||
           fail_errno(file->diag, "cannot write %s: cannot create a file in its folder",
                      file->name);
}

bool atomic_file_open(struct atomic_file *file, struct arena *arena, const char *path) {
    *file = (struct atomic_file){arena->diag, "standard output", STDOUT_FILENO, .folder = -1};
    if (!path || strcmp(path, "-") == 0)
        return true;
    file->name = arena_copy(arena, span_of(path)).at;
    const char *real = follow_symlinks(arena, file->name);
    if (!real)
        return atomic_file_fail(file);
    file->fd = descriptor_of(real);
    if (file->fd >= 0)
        return true;
    file->owns_fd = true;
    if (stat(path, &file->old) != 0)
        return errno == ENOENT ? open_regular(file, arena, real) : atomic_file_fail(file);
    if (S_ISDIR(file->old.st_mode))
        return fail(file->diag, "cannot write %s: it is a folder", file->name);
    file->replaces = S_ISREG(file->old.st_mode);
    if (file->replaces)
        return open_regular(file, arena, real);
    do
        file->fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    while (file->fd < 0 && errno == EINTR);
    return file->fd >= 0 || atomic_file_fail(file);
}

// Starts writing finished parts to disk in the background, so that the final fsync is quick.
static void start_write_back(struct atomic_file *file) {
#ifdef SYNC_FILE_RANGE_WRITE
    uint64_t size = (file->written - file->flushed) / WRITE_BACK_SIZE * WRITE_BACK_SIZE;
    if (size && !atomic_file_is_stream(file))
        sync_file_range(file->fd, (off_t)file->flushed, (off_t)size, SYNC_FILE_RANGE_WRITE);
    file->flushed += size;
#else
    (void)file;
#endif
}

bool atomic_file_write(struct atomic_file *file, span bytes) {
    while (bytes.len && !file->broken) {
        span part = {bytes.at, size_min(bytes.len, WRITE_BACK_SIZE)};
        if (!write_all(file->fd, part))
            return atomic_file_fail(file);
        file->written += part.len;
        start_write_back(file);
        bytes = span_between(span_end(part), span_end(bytes));
    }
    return !file->broken;
}

// Gives the file the owner and mode of the one that it replaces, as far as that is permitted, and
// syncs it. Set-user-ID and set-group-ID are dropped if the owner or group could not be kept.
static bool copy_mode_and_sync(const struct atomic_file *file, int fd) {
    if (file->replaces) {
        const struct stat *old = &file->old;
        mode_t mode = old->st_mode & 07777;
        if (fchown(fd, old->st_uid, old->st_gid) != 0)
            mode &= fchown(fd, (uid_t)-1, old->st_gid) == 0 ? 03777 : 01777;
        fchmod(fd, mode);
    }
    return fsync(fd) == 0 || errno == EINVAL;
}

static bool link_as(const struct atomic_file *file, const char *name) {
    char self[48];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->fd);
    return linkat(AT_FDCWD, self, file->folder, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool link_temporary(const struct atomic_file *file, char name[TEMPORARY_NAME_SIZE]) {
    for (unsigned attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        temporary_name(name, attempt);
        if (link_as(file, name))
            return true;
        if (errno != EEXIST)
            break;
    }
    return false;
}

static bool remove_temporary(const struct atomic_file *file, const char *name) {
    int code = errno;
    unlinkat(file->folder, name, 0);
    errno = code;
    return false;
}

// Whether a signal that ends the process, such as Ctrl-C, is pending because hold_signals blocked
// it.
static bool termination_pending(const void *mask_before) {
    static const int terminating[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(terminating); i++)
        if (sigismember(&pending, terminating[i]) && !sigismember(mask_before, terminating[i]))
            return true;
    return false;
}

static bool copy_to_temporary(const struct atomic_file *file, char name[TEMPORARY_NAME_SIZE],
                              const sigset_t *before) {
    int fd = create_temporary(file->folder, name, creation_mode(file));
    if (fd < 0)
        return false;
    bool copied =
        copy_file(file->fd, fd, termination_pending, before) && copy_mode_and_sync(file, fd);
    int code = errno;
    close(fd);
    errno = code;
    return copied || remove_temporary(file, name);
}

static bool rename_into_place(const struct atomic_file *file) {
    char name[TEMPORARY_NAME_SIZE];
    sigset_t before;
    hold_signals(&before);
    bool placed = (link_temporary(file, name) || copy_to_temporary(file, name, &before)) &&
                  (renameat(file->folder, name, file->folder, file->final_name) == 0 ||
                   remove_temporary(file, name));
    restore_signals(&before);
    return placed;
}

static bool place_unnamed(const struct atomic_file *file) {
    if (!file->replaces && link_as(file, file->final_name))
        return true;
    // EINTR means that a copy was stopped for a signal. If the process is still here, the signal
    // was handled, so try again.
    while (!rename_into_place(file))
        if (errno != EINTR)
            return false;
    return true;
}

static bool place_named(struct atomic_file *file) {
    if (renameat(file->folder, file->temporary, file->folder, file->final_name) != 0)
        return false;
    *file->temporary = '\0';
    return true;
}

bool atomic_file_commit(struct atomic_file *file) {
    if (file->broken || atomic_file_is_stream(file))
        return !file->broken;
    if (!copy_mode_and_sync(file, file->fd) ||
        !(*file->temporary ? place_named(file) : place_unnamed(file)))
        return atomic_file_fail(file);
    // Errors are ignored: the file is already in place, and not every folder can be synced.
    fsync(file->folder);
    return true;
}

// The file that is written or replaced, or else the folder of the new one.
static bool stat_destination(const struct atomic_file *file, struct stat *status) {
    *status = file->old;
    return file->replaces ||
           fstat(atomic_file_is_stream(file) ? file->fd : file->folder, status) == 0;
}

bool atomic_files_clash(const struct atomic_file *a, const struct atomic_file *b) {
    struct stat one, other;
    if (!stat_destination(a, &one) || !stat_destination(b, &other) || !is_same_file(&one, &other))
        return false;
    if (atomic_file_is_stream(a) || atomic_file_is_stream(b))
        return !S_ISCHR(one.st_mode);
    return !S_ISDIR(one.st_mode) || strcmp(a->final_name, b->final_name) == 0;
}

void atomic_file_close(struct atomic_file *file) {
    if (file->fd >= 0 && *file->temporary)
        remove_temporary(file, file->temporary);
    if (file->owns_fd && file->fd >= 0)
        close(file->fd);
    if (file->folder >= 0)
        close(file->folder);
}
