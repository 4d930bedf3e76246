#include "io/write/atomic_file.h"

#include <errno.h>

enum { WRITE_BACK_SIZE = 8 << 20 };

bool atomic_file_fail(struct atomic_file *file) {
    file->broken = true;
    // The bytes came from a mapped input that has since been truncated. Reading them here would
    // raise SIGBUS, but inside write() it gives EFAULT.
    if (errno == EFAULT)
        return fail_as(file->diag, FAILURE_CHANGED, NULL,
                       "an input shrank, or its disk failed, while being read");
    if (errno == EBUSY && file->replaces)
        return fail_errno(file->diag, "cannot replace %s, which is in use or is mounted by itself",
                          file->name);
    return fail_errno(file->diag, "cannot write %s", file->name);
}

static bool open_regular(struct atomic_file *file, struct arena *arena, const char *path) {
    enum new_file_result result = new_file_open(&file->regular, arena, path, file->replaces);
    if (result == NEW_FILE_READ_ONLY)
        return fail_as(file->diag, FAILURE_SYSTEM, NULL, "cannot write %s: the file is read-only",
                       file->name);
    if (result == NEW_FILE_NOT_CREATED)
        return fail_errno(file->diag, "cannot write %s: cannot create a file in its folder",
                          file->name);
    if (result == NEW_FILE_FAILED)
        return atomic_file_fail(file);
    file->fd = new_file_descriptor(file->regular);
    return true;
}

bool atomic_file_open(struct atomic_file *file, struct arena *arena, const char *path) {
    *file = (struct atomic_file){arena->diag, "standard output", STDOUT_FILENO};
    if (!path || strcmp(path, "-") == 0) {
        file->to_callback = file->diag->write_output != NULL;
        file->fd = file->to_callback ? -1 : file->fd;
        return true;
    }
    file->name = arena_copy(arena, span_of(path)).at;
    const char *real = follow_symlinks(arena, file->name);
    if (!real)
        return atomic_file_fail(file);
    // A path such as /dev/fd/3 is written through its descriptor. Opening it again would lose the
    // offset, and replacing the file behind it would leave the shell with a deleted file.
    file->fd = descriptor_of(real);
    if (file->fd >= 0)
        return true;
    if (!path_status(path, &file->old))
        return errno == ENOENT ? open_regular(file, arena, real) : atomic_file_fail(file);
    if (file->old.kind == FILE_IS_FOLDER)
        return fail_as(file->diag, FAILURE_SYSTEM, NULL, "cannot write %s: it is a folder",
                       file->name);
    file->replaces = file->old.kind == FILE_IS_REGULAR;
    if (file->replaces)
        return open_regular(file, arena, real);
    file->fd = open_to_write(path);
    file->owns_fd = file->fd >= 0;
    return file->owns_fd || atomic_file_fail(file);
}

static void start_write_back(struct atomic_file *file) {
    uint64_t size = (file->written - file->flushed) / WRITE_BACK_SIZE * WRITE_BACK_SIZE;
    if (size && file->regular)
        new_file_write_back(file->regular, file->flushed, size);
    file->flushed += size;
}

bool atomic_file_write(struct atomic_file *file, span bytes) {
    while (bytes.len && !file->broken) {
        span part = {bytes.at, size_min(bytes.len, WRITE_BACK_SIZE)};
        if (file->to_callback ? !file->diag->write_output(file->diag->user, part)
                              : !write_all(file->fd, part))
            return atomic_file_fail(file);
        file->written += part.len;
        start_write_back(file);
        bytes = span_between(span_end(part), span_end(bytes));
    }
    return !file->broken;
}

bool atomic_file_commit(struct atomic_file *file) {
    if (file->broken || atomic_file_is_stream(file))
        return !file->broken;
    return new_file_commit(file->regular) || atomic_file_fail(file);
}

// The file that is written or replaced. False for one that does not exist yet.
static bool destination_status(const struct atomic_file *file, struct file_status *status) {
    *status = file->old;
    return file->replaces || (atomic_file_is_stream(file) && file_status(file->fd, status));
}

bool atomic_files_clash(const struct atomic_file *a, const struct atomic_file *b) {
    struct file_status one, other;
    if (a->to_callback || b->to_callback)
        return a->to_callback == b->to_callback;
    if (destination_status(a, &one) && destination_status(b, &other))
        return is_same_file(&one, &other) && one.kind != FILE_IS_DEVICE;
    return a->regular && b->regular && new_files_clash(a->regular, b->regular);
}

void atomic_file_close(struct atomic_file *file) {
    new_file_close(file->regular);
    if (file->owns_fd)
        close(file->fd);
}
