#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PIPE_SIZE = 1 << 20, MAX_WRITE_SIZE = 1 << 30, COPY_SIZE = 64 << 10 };

#define TEMPORARY_PREFIX ".ifcsift-"

static bool wait_for(int fd, short event, int cancel) {
    struct pollfd fds[] = {{.fd = fd, .events = event}, {.fd = cancel, .events = POLLIN}};
    while (poll(fds, COUNT_OF(fds), -1) < 0)
        if (errno != EINTR)
            return false;
    if (fds[1].revents)
        errno = ECANCELED;
    return !fds[1].revents;
}

bool write_all(int fd, span bytes) {
    while (bytes.len) {
        ssize_t done = write(fd, bytes.at, size_min(bytes.len, MAX_WRITE_SIZE));
        if (done == 0)
            errno = ENOSPC;
        if (done > 0)
            bytes = span_between(bytes.at + done, span_end(bytes));
        else if (errno != EINTR && (errno != EAGAIN || !wait_for(fd, POLLOUT, -1)))
            return false;
    }
    return true;
}

ssize_t read_some(int fd, int cancel, char *to, size_t size) {
    for (bool wait = cancel >= 0;; wait = true) {
        if (wait && !wait_for(fd, POLLIN, cancel))
            return -1;
        ssize_t got = read(fd, to, size);
        if (got >= 0 || (errno != EINTR && errno != EAGAIN))
            return got;
    }
}

void enlarge_pipe(int fd) {
#ifdef F_SETPIPE_SZ
    int size = fcntl(fd, F_GETPIPE_SZ);
    if (size > 0 && size < PIPE_SIZE)
        fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
#else
    (void)fd;
#endif
}

void release_pages(span part) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)part.at % page;
    if (part.len >= skipped + page)
        madvise((char *)part.at + skipped, (part.len - skipped) / page * page, MADV_DONTNEED);
}

void hold_signals(sigset_t *before) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, before);
}

void restore_signals(const sigset_t *before) {
    int code = errno;
    pthread_sigmask(SIG_SETMASK, before, NULL);
    errno = code;
}

void temporary_name(char name[TEMPORARY_NAME_SIZE], unsigned attempt) {
    snprintf(name, TEMPORARY_NAME_SIZE, TEMPORARY_PREFIX "%ld-%u", (long)getpid(), attempt);
}

int create_temporary(int folder, char name[TEMPORARY_NAME_SIZE], mode_t mode) {
    for (unsigned attempt = 0; attempt < TEMPORARY_NAME_TRIES; attempt++) {
        temporary_name(name, attempt);
        int fd = openat(folder, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (fd >= 0 || errno != EEXIST)
            return fd;
    }
    return -1;
}

int create_unnamed(int folder, mode_t mode) {
#ifdef O_TMPFILE
    return openat(folder, ".", O_RDWR | O_TMPFILE | O_CLOEXEC, mode);
#else
    (void)folder, (void)mode;
    errno = EOPNOTSUPP;
    return -1;
#endif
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

int open_folder(const char *path) {
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
#ifdef O_PATH
    if (fd < 0 && errno == EACCES)
        fd = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
#endif
    return fd;
}

bool path_is_file(const char *path, const struct stat *file) {
    struct stat other;
    int status = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &other) : stat(path, &other);
    return status == 0 && is_same_file(&other, file);
}

bool has_ending(const char *name, const char *ending) {
    size_t len = strlen(name), tail = strlen(ending);
    return len >= tail && span_is_nocase((span){name + len - tail, tail}, ending);
}

const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

// A container may have no /var/tmp, or a read-only one.
static const char *scratch_folder(void) {
    const char *chosen = getenv("TMPDIR");
    if (chosen && *chosen)
        return chosen;
    return access("/var/tmp", W_OK | X_OK) == 0 ? "/var/tmp" : "/tmp";
}

bool fail_scratch(struct diag *diag) {
    int code = errno;
    const char *folder = scratch_folder();
    errno = code;
    return fail_errno(diag, "cannot keep a temporary file in %s (TMPDIR sets the folder)", folder);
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

int create_scratch_file(struct diag *diag) {
    int folder = open_folder(scratch_folder());
    if (folder < 0) {
        fail_scratch(diag);
        return -1;
    }
    int fd = create_unnamed(folder, 0600);
    if (fd < 0 && (fd = create_and_unlink(folder)) < 0)
        fail_scratch(diag);
    close(folder);
    return fd;
}

bool copy_file(int from, int to, bool (*stop)(const void *context), const void *context) {
    char block[COPY_SIZE];
    if (lseek(from, 0, SEEK_SET) < 0)
        return false;
    while (!stop(context)) {
        ssize_t got = read_some(from, -1, block, sizeof block);
        if (got <= 0 || !write_all(to, (span){block, (size_t)got}))
            return got == 0;
    }
    errno = EINTR;
    return false;
}

bool output_replaces(const char *output, const char *input) {
    struct stat file;
    return output && input && strcmp(output, "-") != 0 && stat(output, &file) == 0 &&
           S_ISREG(file.st_mode) && path_is_file(input, &file);
}
