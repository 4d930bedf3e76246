// Threads, memory and the terminal, as far as POSIX and Windows differ.
#ifndef BASE_SYSTEM_PROCESS_H
#define BASE_SYSTEM_PROCESS_H

#include <pthread.h>

#include "base/span.h"

// The processors that this process may run on: at least 1.
size_t processor_count(void);

// Stacks count against a limit on data size, and nothing here recurses on its input.
enum { THREAD_STACK_SIZE = 256 << 10 };

// Starts a thread with a small stack and with signals blocked. False if it could not be started.
bool thread_start(pthread_t *thread, void *(*run)(void *), void *arg);

// Asks for huge pages behind a large block from malloc, where the system has them.
void advise_huge_pages(void *block, size_t size);

bool file_is_terminal(int fd);
// 0 if the terminal does not say.
size_t terminal_columns(int fd);
// Whether the terminal is known to take no codes for colour and cursor movement.
bool terminal_is_dumb(void);

// Appends ": " and the text for an errno to a string that has `size` bytes of room in all.
void append_error_text(char *text, size_t size, int code);

#endif
