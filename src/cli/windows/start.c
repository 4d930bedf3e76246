#include "cli/start.h"

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/system/new_file.h"
#include "base/system/windows/win32.h"
#include "ifcsift.h"

// The C runtime's own splitting of the command line, which no header declares.
int __wgetmainargs(int *count, wchar_t ***words, wchar_t ***environment, int expand_wildcards,
                   int *start_info);

// Ctrl-C, Ctrl-Break, or a closed window. Shells know this exit status.
static BOOL WINAPI on_interrupt(DWORD event) {
    (void)event;
    remove_temporary_files();
    return TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

// A mapped file cannot shrink here, but its network drive can go away.
static LONG WINAPI on_exception(EXCEPTION_POINTERS *exception) {
    if (exception->ExceptionRecord->ExceptionCode == EXCEPTION_IN_PAGE_ERROR) {
        write_all(STDERR_FILENO, SPAN(LOST_INPUT_MESSAGE));
        remove_temporary_files();
        TerminateProcess(GetCurrentProcess(), IFCSIFT_ERROR);
    }
    return EXCEPTION_CONTINUE_SEARCH;
}

// The console's mode is not put back at the end, since the other commands of a pipe still need it.
static void set_up_streams(void) {
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++) {
        DWORD mode;
        _setmode(fd, _O_BINARY);
        if (GetConsoleMode(handle_of(fd), &mode))
            SetConsoleMode(handle_of(fd),
                           mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    }
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
}

// main's own arguments are in the user's code page, which lacks most characters. Wildcards are left
// alone, since a query may have them too. The result is one block, which lasts to the end.
static const char *const *unicode_arguments(void) {
    int count, start_info = 0;
    wchar_t **wide, **environment;
    if (__wgetmainargs(&count, &wide, &environment, false, &start_info) < 0)
        return NULL;
    size_t list_size = ((size_t)count + 1) * sizeof(char *), text_size = 0;
    for (int i = 1; i < count; i++)
        text_size += 3 * wcslen(wide[i]) + 1;
    const char **words = calloc(1, list_size + text_size);
    if (!words)
        return NULL;
    char *text = (char *)words + list_size;
    for (int i = 1; i < count; i++) {
        words[i - 1] = text;
        text += narrow_into(text, wide[i], wcslen(wide[i])) + 1;
    }
    return words;
}

const char *const *start_program(char **argv) {
    (void)argv;
    set_up_streams();
    SetErrorMode(SEM_FAILCRITICALERRORS); // an empty card reader is an error, not a dialog
    SetConsoleCtrlHandler(on_interrupt, TRUE);
    AddVectoredExceptionHandler(false, on_exception);
    return unicode_arguments();
}
