#include "io/file.h"

#include <errno.h>

#include "base/system/new_file.h"

bool path_exists(const char *path) {
    struct file_status status;
    return path_status(path, &status);
}

bool path_is_file(const char *path, const struct file_status *file) {
    struct file_status other;
    return (strcmp(path, "-") == 0 ? file_status(STDIN_FILENO, &other)
                                   : path_status(path, &other)) &&
           is_same_file(&other, file);
}

bool output_replaces(const char *output, const char *input) {
    struct file_status file;
    return output && input && strcmp(output, "-") != 0 && path_status(output, &file) &&
           file.kind == FILE_IS_REGULAR && path_is_file(input, &file);
}

bool has_ending(const char *name, const char *ending) {
    size_t len = strlen(name), tail = strlen(ending);
    return len >= tail && span_is_nocase((span){name + len - tail, tail}, ending);
}

bool fail_scratch(struct diag *diag) {
    int code = errno;
    struct arena arena = {diag};
    const char *folder = scratch_folder(&arena);
    errno = code;
    fail_errno(diag, "cannot keep a temporary file in %s (TMPDIR sets the folder)", folder);
    arena_free(&arena);
    return false;
}

int create_scratch_file(struct diag *diag) {
    struct arena arena = {diag};
    int fd = create_scratch(scratch_folder(&arena));
    if (fd < 0)
        fail_scratch(diag);
    arena_free(&arena);
    return fd;
}
