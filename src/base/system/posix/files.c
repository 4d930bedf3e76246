#include "base/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "base/number.h"

enum { PIPE_SIZE = 1 << 20, MAX_WRITE_SIZE = 1 << 30, MAX_SYMLINKS = 40 };

static enum file_kind kind_of(mode_t mode) {
    if (S_ISREG(mode))
        return FILE_IS_REGULAR;
    if (S_ISDIR(mode))
        return FILE_IS_FOLDER;
    if (S_ISFIFO(mode))
        return FILE_IS_PIPE;
    return S_ISCHR(mode) ? FILE_IS_DEVICE : FILE_IS_OTHER;
}

static bool take_status(const struct stat *from, struct file_status *status) {
    uint64_t nanoseconds =
        (uint64_t)from->st_mtim.tv_sec * 1000000000 + (uint64_t)from->st_mtim.tv_nsec;
    *status = (struct file_status){kind_of(from->st_mode), from->st_dev, from->st_ino,
                                   (uint64_t)from->st_size, nanoseconds};
    return true;
}

bool file_status(int fd, struct file_status *status) {
    struct stat found;
    return fstat(fd, &found) == 0 && take_status(&found, status);
}

bool path_status(const char *path, struct file_status *status) {
    struct stat found;
    return stat(path, &found) == 0 && take_status(&found, status);
}

int open_to_read(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
}

int open_to_write(const char *path) {
    int fd;
    do
        fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    while (fd < 0 && errno == EINTR);
    return fd;
}

int descriptor_of(const char *path) {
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

bool create_folder(const char *path) {
    return mkdir(path, 0777) == 0;
}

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

void enlarge_pipe(int fd) {
#ifdef F_SETPIPE_SZ
    int size = fcntl(fd, F_GETPIPE_SZ);
    if (size > 0 && size < PIPE_SIZE)
        fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
#else
    (void)fd;
#endif
}

// A byte written to the pipe wakes the thread that polls it.
struct canceller {
    int pipe[2];
};

struct canceller *canceller_open(void) {
    struct canceller *canceller = malloc(sizeof *canceller);
    if (canceller && pipe2(canceller->pipe, O_CLOEXEC) == 0)
        return canceller;
    free(canceller);
    return NULL;
}

void canceller_cancel(struct canceller *canceller) {
    write_all(canceller->pipe[1], SPAN("."));
}

void canceller_close(struct canceller *canceller) {
    close(canceller->pipe[0]);
    close(canceller->pipe[1]);
    free(canceller);
}

ssize_t read_some(int fd, struct canceller *canceller, char *to, size_t size) {
    int cancel = canceller ? canceller->pipe[0] : -1;
    for (bool wait = cancel >= 0;; wait = true) {
        if (wait && !wait_for(fd, POLLIN, cancel))
            return -1;
        ssize_t got = read(fd, to, size);
        if (got >= 0 || (errno != EINTR && errno != EAGAIN))
            return got;
    }
}

const char *map_file(int fd, size_t size) {
    const char *at = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
    return at == MAP_FAILED ? NULL : at;
}

void unmap_file(span mapping) {
    munmap((void *)mapping.at, mapping.len);
}

void release_pages(span part) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)part.at % page;
    if (part.len >= skipped + page)
        madvise((char *)part.at + skipped, (part.len - skipped) / page * page, MADV_DONTNEED);
}

void advise_pages(span part, enum page_advice advice) {
    static const int codes[] = {
        [PAGES_USUAL] = MADV_NORMAL, [PAGES_SCATTERED] = MADV_RANDOM, [PAGES_SOON] = MADV_WILLNEED};
    size_t before = (uintptr_t)part.at % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)part.at - before, part.len + before, codes[advice]);
}

uint64_t count_disk_waits(void) {
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? (uint64_t)usage.ru_majflt : 0;
}

bool is_path_separator(char c) {
    return c == '/';
}

size_t path_root_length(const char *path) {
    return *path == '/';
}

const char *real_path(struct arena *arena, const char *path) {
    char real[PATH_MAX];
    return realpath(path, real) ? arena_copy(arena, span_of(real)).at : NULL;
}

const char *follow_symlinks(struct arena *arena, const char *path) {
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

const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool expand_wildcards(struct arena *arena, const char *word, path_vec *paths) {
    return PUSH(arena, paths, word);
}
