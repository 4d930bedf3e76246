#include "base/system/mapping_guard.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

// The library's only global, since a signal's handler belongs to the whole process.
//
// The handler takes the lock too. That is safe, because it does so only for a fault, and no code
// reads a mapping while it holds the lock.
static struct {
    atomic_flag lock;
    struct guarded_mapping *mappings;
    size_t entered, page_size;
    struct sigaction host; // what the application has set
    atomic_int passing_on; // how many signals are in the application's handler
} guard = {ATOMIC_FLAG_INIT};

static void lock(void) {
    while (atomic_flag_test_and_set(&guard.lock))
        sched_yield();
}

static void unlock(void) {
    atomic_flag_clear(&guard.lock);
}

void mapping_guard_add(struct guarded_mapping *mapping, span bytes, struct diag *diag) {
    lock();
    *mapping = (struct guarded_mapping){bytes, diag, .next = guard.mappings};
    if (mapping->next)
        mapping->next->previous = mapping;
    guard.mappings = mapping;
    unlock();
}

void mapping_guard_remove(struct guarded_mapping *mapping) {
    lock();
    if (mapping->next)
        mapping->next->previous = mapping->previous;
    *(mapping->previous ? &mapping->previous->next : &guard.mappings) = mapping->next;
    unlock();
}

// False if the address is in none of the mappings.
static bool replace_by_zeros(const char *address) {
    lock();
    struct guarded_mapping *mapping = guard.mappings;
    while (mapping && (uintptr_t)address - (uintptr_t)mapping->bytes.at >= mapping->bytes.len)
        mapping = mapping->next;
    bool replaced = false;
    if (mapping) {
        atomic_store(&mapping->lost, true);
        diag_interrupt(mapping->diag);
        const char *page = address - (uintptr_t)address % guard.page_size;
        replaced = mmap((void *)page, (size_t)(span_end(mapping->bytes) - page), PROT_READ,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED;
    }
    unlock();
    return replaced;
}

// A handler that was set while the guard was on takes ours for the one before it, and may raise the
// signal again for it, as Python's faulthandler does. Passing that back would never end.
static void pass_on(int number, siginfo_t *info, void *context, bool is_fault) {
    struct sigaction host = guard.host;
    bool came_back =
        atomic_fetch_add(&guard.passing_on, 1) && !is_fault && info->si_pid == getpid();
    if (came_back || host.sa_handler == SIG_DFL || (host.sa_handler == SIG_IGN && is_fault)) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (host.sa_flags & SA_SIGINFO) {
        host.sa_sigaction(number, info, context);
    } else if (host.sa_handler != SIG_IGN) {
        if (host.sa_flags & SA_RESETHAND)
            guard.host.sa_handler = SIG_DFL;
        host.sa_handler(number);
    }
    atomic_fetch_sub(&guard.passing_on, 1);
}

static void on_bus_error(int number, siginfo_t *info, void *context) {
    int code = errno;
    bool is_fault =
        info->si_code == BUS_ADRERR || info->si_code == BUS_OBJERR || info->si_code == BUS_ADRALN;
    if (!is_fault || !replace_by_zeros(info->si_addr))
        pass_on(number, info, context, is_fault);
    errno = code;
}

static bool is_ours(const struct sigaction *action) {
    return action->sa_flags & SA_SIGINFO && action->sa_sigaction == on_bus_error;
}

// Returns whether it was blocked. A fault would then end the process, whatever the handler.
static bool set_mask(int how) {
    sigset_t bus, before;
    sigemptyset(&bus);
    sigaddset(&bus, SIGBUS);
    pthread_sigmask(how, &bus, &before);
    return sigismember(&before, SIGBUS);
}

bool mapping_guard_enter(void) {
    const struct sigaction ours = {.sa_sigaction = on_bus_error,
                                   .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    struct sigaction now;
    lock();
    guard.entered++;
    guard.page_size = (size_t)sysconf(_SC_PAGESIZE);
    if (sigaction(SIGBUS, NULL, &now) == 0 && !is_ours(&now)) {
        guard.host = now;
        sigaction(SIGBUS, &ours, NULL);
    }
    unlock();
    return set_mask(SIG_UNBLOCK);
}

void mapping_guard_leave(bool was_blocked) {
    struct sigaction now;
    if (was_blocked)
        set_mask(SIG_BLOCK);
    lock();
    if (!--guard.entered && sigaction(SIGBUS, NULL, &now) == 0 && is_ours(&now))
        sigaction(SIGBUS, &guard.host, NULL);
    unlock();
}
