#include "base/system/process.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/system/windows/win32.h"

// The mask is empty if the process spans several groups of 64 processors.
size_t processor_count(void) {
    DWORD_PTR allowed, all;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed)
        return (size_t)__builtin_popcountll(allowed);
    return size_max(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1);
}

struct thread_task {
    void *(*run)(void *);
    void *arg;
};

// MinGW gives a long double its 64 bits only on the first thread, and math.c needs them on all.
static void *run_task(void *arg) {
    struct thread_task task = *(struct thread_task *)arg;
    free(arg);
    __asm__ volatile("fninit");
    return task.run(task.arg);
}

// A thread's stack is as large as the first thread's, but takes memory only as it is used.
bool thread_start(pthread_t *thread, void *(*run)(void *), void *arg) {
    struct thread_task *task = malloc(sizeof *task);
    if (!task)
        return false;
    *task = (struct thread_task){run, arg};
    bool started = pthread_create(thread, NULL, run_task, task) == 0;
    if (!started)
        free(task);
    return started;
}

// Large pages need a privilege that users do not have.
void advise_huge_pages(void *block, size_t size) {
    (void)block, (void)size;
}

// isatty would take NUL for a terminal.
bool file_is_terminal(int fd) {
    DWORD mode;
    return GetConsoleMode(handle_of(fd), &mode);
}

size_t terminal_columns(int fd) {
    CONSOLE_SCREEN_BUFFER_INFO screen;
    if (!GetConsoleScreenBufferInfo(handle_of(fd), &screen))
        return 0;
    int columns = screen.srWindow.Right - screen.srWindow.Left + 1;
    return (size_t)columns;
}

// The program asks the console to take those codes when it starts. One in legacy mode refuses.
bool terminal_is_dumb(void) {
    DWORD mode;
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
        if (GetConsoleMode(handle_of(fd), &mode) && !(mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING))
            return true;
    return false;
}
