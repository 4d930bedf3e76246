#include "base/system/process.h"

#include <link.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

size_t processor_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    return count < 1 ? 1 : (size_t)count;
}

static int add_thread_local_size(struct dl_phdr_info *module, size_t info_size, void *total) {
    (void)info_size;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += module->dlpi_phdr[i].p_memsz + 2 * module->dlpi_phdr[i].p_align;
    return 0;
}

// glibc takes the thread-local storage of the whole process out of each thread's stack, and a host
// of the library may have any amount.
static size_t stack_size(void) {
    size_t size = THREAD_STACK_SIZE;
    dl_iterate_phdr(add_thread_local_size, &size);
    return size;
}

bool thread_start(pthread_t *thread, void *(*run)(void *), void *arg) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, stack_size());
    // Signals that a thread causes itself must reach it. The rest are left to the application.
    sigset_t blocked, before;
    sigfillset(&blocked);
    const int synchronous[] = {SIGBUS, SIGSEGV, SIGFPE, SIGILL, SIGPIPE, SIGXFSZ};
    for (size_t i = 0; i < COUNT_OF(synchronous); i++)
        sigdelset(&blocked, synchronous[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    bool started = pthread_create(thread, &attributes, run, arg) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

// The advice must cover the block's partial first and last pages too. Otherwise the kernel splits
// the mapping, and realloc can no longer grow it without a copy.
void advise_huge_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    enum { SMALL_PAGE = 4096 };
    size_t page_offset = (uintptr_t)block % SMALL_PAGE;
    madvise((char *)block - page_offset, page_offset + size + sizeof(size_t), MADV_HUGEPAGE);
#else
    (void)block, (void)size;
#endif
}

bool file_is_terminal(int fd) {
    return isatty(fd);
}

size_t terminal_columns(int fd) {
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

bool terminal_is_dumb(void) {
    const char *term = getenv("TERM");
    return term && strcmp(term, "dumb") == 0;
}

void append_error_text(char *text, size_t size, int code) {
    size_t used = strlen(text);
    snprintf(text + used, size - used, ": %s", strerror(code));
}
