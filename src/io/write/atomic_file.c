#include "io/write/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"
#include "io/read/zip_read.h"

enum { MOST_LINKS = 40, WRITE_BACK_SIZE = 8 << 20 };

bool atomic_file_fail(struct atomic_file *target) {
    target->broken = true;
    // The system met the end of a mapped file, where the program itself would get SIGBUS.
    if (errno == EFAULT)
        return fail(target->diag, "an input shrank, or its disk failed, while being read");
    return fail_errno(target->diag, "cannot write %s", target->name);
}

// The open descriptor that a path such as /dev/fd/3 stands for, or -1. To open such a path anew
// would lose the descriptor's offset, and to replace what it leads to would cut off its owner.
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
static const char *follow_links(struct arena *arena, const char *path) {
    for (int links = 0; links < MOST_LINKS; links++) {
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

static mode_t first_mode(const struct atomic_file *target) {
    return target->replaces ? 0600 : 0666;
}

static bool stage(struct atomic_file *target, struct arena *arena, const char *path) {
    // The superuser may write anything, but a file that nobody may write is meant to stay.
    if (target->replaces && (!(target->old.st_mode & 0222) ||
                             (faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) != 0 && errno == EACCES)))
        return fail(target->diag, "cannot write %s: the file is read-only", target->name);
    target->leaf = base_name(path);
    span folder = arena_copy(arena, span_between(path, target->leaf));
    if (failed(target->diag))
        return false;
    target->folder = open_folder(folder.len ? folder.at : ".");
    if (target->folder < 0 || !*target->leaf) {
        errno = target->folder < 0 ? errno : ENOENT;
        return atomic_file_fail(target);
    }
    target->fd = create_unnamed(target->folder, first_mode(target));
    return target->fd >= 0 ||
           fail_errno(target->diag, "cannot write %s: cannot create a file in its folder",
                      target->name);
}

bool atomic_file_open(struct atomic_file *target, struct arena *arena, const char *path) {
    *target = (struct atomic_file){arena->diag, "standard output", STDOUT_FILENO, .folder = -1};
    if (!path || strcmp(path, "-") == 0)
        return true;
    target->name = arena_copy(arena, span_of(path)).at;
    const char *real = follow_links(arena, target->name);
    if (!real)
        return atomic_file_fail(target);
    target->fd = descriptor_of(real);
    if (target->fd >= 0)
        return true;
    target->owns_fd = true;
    if (stat(path, &target->old) != 0)
        return errno == ENOENT ? stage(target, arena, real) : atomic_file_fail(target);
    if (S_ISDIR(target->old.st_mode))
        return fail(target->diag, "cannot write %s: it is a folder", target->name);
    target->replaces = S_ISREG(target->old.st_mode);
    if (target->replaces)
        return stage(target, arena, real);
    do
        target->fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    while (target->fd < 0 && errno == EINTR);
    return target->fd >= 0 || atomic_file_fail(target);
}

// Lets the disk work while the job does, so that the final sync has little left to wait for.
static void start_write_back(struct atomic_file *target) {
#ifdef SYNC_FILE_RANGE_WRITE
    uint64_t size = (target->written - target->flushed) / WRITE_BACK_SIZE * WRITE_BACK_SIZE;
    if (size && !atomic_file_is_stream(target))
        sync_file_range(target->fd, (off_t)target->flushed, (off_t)size, SYNC_FILE_RANGE_WRITE);
    target->flushed += size;
#else
    (void)target;
#endif
}

bool atomic_file_write(struct atomic_file *target, span bytes) {
    while (bytes.len && !target->broken) {
        span part = {bytes.at, size_min(bytes.len, WRITE_BACK_SIZE)};
        if (!write_all(target->fd, part))
            return atomic_file_fail(target);
        target->written += part.len;
        start_write_back(target);
        bytes = span_between(span_end(part), span_end(bytes));
    }
    return !target->broken;
}

// Gives the file the old one's owner and mode, as far as the user and the file system may, and
// syncs it.
static bool settle(const struct atomic_file *target, int fd) {
    if (target->replaces) {
        const struct stat *old = &target->old;
        mode_t mode = old->st_mode & 07777;
        if (fchown(fd, old->st_uid, old->st_gid) != 0)
            mode &= fchown(fd, (uid_t)-1, old->st_gid) == 0 ? 03777 : 01777;
        fchmod(fd, mode);
    }
    return fsync(fd) == 0 || errno == EINVAL;
}

static bool link_as(const struct atomic_file *target, const char *name) {
    char self[48];
    snprintf(self, sizeof self, "/proc/self/fd/%d", target->fd);
    return linkat(AT_FDCWD, self, target->folder, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool link_temporary(const struct atomic_file *target, char name[TEMPORARY_NAME_SIZE]) {
    for (unsigned attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        temporary_name(name, attempt);
        if (link_as(target, name))
            return true;
        if (errno != EEXIST)
            break;
    }
    return false;
}

static bool discard(const struct atomic_file *target, const char *name) {
    int code = errno;
    unlinkat(target->folder, name, 0);
    errno = code;
    return false;
}

// Whether a signal to end the process is only waiting because it is held.
static bool told_to_end(const void *mask_before) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (sigismember(&pending, endings[i]) && !sigismember(mask_before, endings[i]))
            return true;
    return false;
}

static bool copy_temporary(const struct atomic_file *target, char name[TEMPORARY_NAME_SIZE],
                           const sigset_t *before) {
    int fd = create_temporary(target->folder, name, first_mode(target));
    if (fd < 0)
        return false;
    bool copied = copy_file(target->fd, fd, told_to_end, before) && settle(target, fd);
    int code = errno;
    close(fd);
    errno = code;
    return copied || discard(target, name);
}

static bool rename_into_place(const struct atomic_file *target) {
    char name[TEMPORARY_NAME_SIZE];
    sigset_t before;
    hold_signals(&before);
    bool placed = (link_temporary(target, name) || copy_temporary(target, name, &before)) &&
                  (renameat(target->folder, name, target->folder, target->leaf) == 0 ||
                   discard(target, name));
    restore_signals(&before);
    return placed;
}

bool atomic_file_commit(struct atomic_file *target) {
    if (target->broken || atomic_file_is_stream(target))
        return !target->broken;
    if (!settle(target, target->fd))
        return atomic_file_fail(target);
    bool placed = !target->replaces && link_as(target, target->leaf);
    // If the process outlives the signal that a copy gave way to, the copy starts again.
    while (!placed) {
        placed = rename_into_place(target);
        if (!placed && errno != EINTR)
            return atomic_file_fail(target);
    }
    // The file is in place by now, and not every folder can be synced.
    fsync(target->folder);
    return true;
}

// The file that is written or replaced, or else the folder of the new one.
static bool find_place(const struct atomic_file *target, struct stat *place) {
    *place = target->old;
    return target->replaces ||
           fstat(atomic_file_is_stream(target) ? target->fd : target->folder, place) == 0;
}

bool atomic_files_clash(const struct atomic_file *a, const struct atomic_file *b) {
    struct stat one, other;
    if (!find_place(a, &one) || !find_place(b, &other) || !is_same_file(&one, &other))
        return false;
    if (atomic_file_is_stream(a) || atomic_file_is_stream(b))
        return !S_ISCHR(one.st_mode);
    return !S_ISDIR(one.st_mode) || strcmp(a->leaf, b->leaf) == 0;
}

void atomic_file_close(struct atomic_file *target) {
    if (target->owns_fd && target->fd >= 0)
        close(target->fd);
    if (target->folder >= 0)
        close(target->folder);
}
