// Does to the program what only another Windows program can: holds its files, gives it a console
// or a Windows pipe, and interrupts it. The tests run this as `harness.exe VERB ARGUMENT...`.
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

enum { FAILED = 99, COLUMNS = 100, ROWS = 200, PATIENCE_MS = 60000 };

static void require(BOOL done, const char *what) {
    if (!done) {
        fprintf(stderr, "harness: %s failed with error %lu\n", what, GetLastError());
        exit(FAILED);
    }
}

static HANDLE inheritable(HANDLE handle) {
    SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle;
}

// A stream that is NULL is the same as ours.
static HANDLE start(wchar_t *command, HANDLE in, HANDLE out, HANDLE error) {
    STARTUPINFOW how = {
        .cb = sizeof how,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdInput = inheritable(in ? in : GetStdHandle(STD_INPUT_HANDLE)),
        .hStdOutput = inheritable(out ? out : GetStdHandle(STD_OUTPUT_HANDLE)),
        .hStdError = inheritable(error ? error : GetStdHandle(STD_ERROR_HANDLE)),
    };
    PROCESS_INFORMATION child;
    require(CreateProcessW(NULL, command, NULL, NULL, TRUE, 0, NULL, NULL, &how, &child), "start");
    return child.hProcess;
}

// Prints the exit status, of which Wine would pass on only the lowest byte.
static void finish(HANDLE child) {
    DWORD status;
    if (WaitForSingleObject(child, PATIENCE_MS) != WAIT_OBJECT_0) {
        TerminateProcess(child, FAILED);
        require(FALSE, "waiting for the program to end");
    }
    GetExitCodeProcess(child, &status);
    printf("status %lu\n", status);
}

static void wait_for_test(void) {
    puts("ready");
    fflush(stdout);
    getchar();
}

static HANDLE open_console(const wchar_t *name) {
    return CreateFileW(name, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL,
                       OPEN_EXISTING, 0, NULL);
}

// hold FILE ACCESS SHARING: keeps a file open until standard input ends.
static void hold(wchar_t **words) {
    HANDLE file = CreateFileW(words[0], wcstoul(words[1], NULL, 0), wcstoul(words[2], NULL, 0),
                              NULL, OPEN_EXISTING, 0, NULL);
    require(file != INVALID_HANDLE_VALUE, "open");
    wait_for_test();
}

// console COMMAND [TYPED]: runs it in the console, and prints the screen.
static void console(wchar_t **words) {
    HANDLE screen = open_console(L"CONOUT$"), keys = open_console(L"CONIN$");
    SetConsoleScreenBufferSize(screen, (COORD){COLUMNS, ROWS});
    SetConsoleWindowInfo(screen, TRUE, &(SMALL_RECT){0, 0, COLUMNS - 1, 9});
    require(SetConsoleOutputCP(437) && SetConsoleCP(437), "choosing a code page");
    DWORD count, mode;
    for (const wchar_t *key = words[1]; key && *key; key++) {
        WORD code = *key == L'\r' ? VK_RETURN : 0;
        INPUT_RECORD press = {KEY_EVENT, {.KeyEvent = {TRUE, 1, code, .uChar = {*key}}}};
        WriteConsoleInputW(keys, &press, 1, &count);
    }
    finish(start(words[0], keys, screen, screen));
    GetConsoleMode(screen, &mode);
    printf("escapes %s\n", mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING ? "on" : "off");
    for (SHORT row = 0; row < ROWS; row++) {
        wchar_t cells[COLUMNS];
        char text[3 * COLUMNS];
        if (ReadConsoleOutputCharacterW(screen, cells, COLUMNS, (COORD){0, row}, &count))
            printf(
                "%.*s\n",
                WideCharToMultiByte(CP_UTF8, 0, cells, (int)count, text, sizeof text, NULL, NULL),
                text);
    }
}

// Starts a command whose output is a pipe, and reads one byte of that.
static HANDLE start_and_read(wchar_t *command, HANDLE *from) {
    HANDLE to;
    require(CreatePipe(from, &to, NULL, 0), "pipe");
    HANDLE child = start(command, NULL, to, NULL);
    CloseHandle(to);
    char byte;
    DWORD count;
    require(ReadFile(*from, &byte, 1, &count, NULL), "read");
    return child;
}

// head COMMAND: closes its output early.
static void head(wchar_t **words) {
    HANDLE from, child = start_and_read(words[0], &from);
    CloseHandle(from);
    finish(child);
}

static BOOL WINAPI ignore(DWORD event) {
    (void)event;
    return TRUE;
}

// interrupt COMMAND: presses Ctrl-C while it waits to write.
static void interrupt(wchar_t **words) {
    SetConsoleCtrlHandler(NULL, FALSE);
    SetConsoleCtrlHandler(ignore, TRUE);
    HANDLE from, child = start_and_read(words[0], &from);
    wait_for_test();
    require(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), "Ctrl-C");
    finish(child);
}

// terminate COMMAND: ends it as the Task Manager would.
static void terminate(wchar_t **words) {
    HANDLE from, child = start_and_read(words[0], &from);
    wait_for_test();
    TerminateProcess(child, 1);
    finish(child);
}

static void copy_input(HANDLE to) {
    char block[4096];
    DWORD count;
    for (int size; (size = _read(0, block, sizeof block)) > 0;)
        WriteFile(to, block, (DWORD)size, &count, NULL);
}

// stall COMMAND: pipes standard input to it, and then leaves the pipe open.
static void stall(wchar_t **words) {
    HANDLE from, to;
    require(CreatePipe(&from, &to, NULL, 0), "pipe");
    HANDLE child = start(words[0], from, NULL, NULL);
    CloseHandle(from);
    copy_input(to);
    finish(child);
}

// serve PIPE COMMAND: offers standard input as a named pipe, to one client.
static void serve(wchar_t **words) {
    HANDLE pipe = CreateNamedPipeW(words[0], PIPE_ACCESS_OUTBOUND, 0, 1, 0, 0, 0, NULL);
    HANDLE child = start(words[1], NULL, NULL, NULL);
    ConnectNamedPipe(pipe, NULL);
    copy_input(pipe);
    FlushFileBuffers(pipe);
    CloseHandle(pipe);
    finish(child);
}

// in-console VERB ARGUMENT...: does that in a console of its own, with our standard streams.
static void enter_console(void) {
    const DWORD names[] = {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
    STARTUPINFOW how = {
        .cb = sizeof how,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdInput = inheritable(GetStdHandle(names[0])),
        .hStdOutput = inheritable(GetStdHandle(names[1])),
        .hStdError = inheritable(GetStdHandle(names[2])),
    };
    wchar_t program[MAX_PATH];
    GetModuleFileNameW(NULL, program, MAX_PATH);
    PROCESS_INFORMATION child;
    require(CreateProcessW(program, wcsstr(GetCommandLineW(), L"in-console"), NULL, NULL, TRUE,
                           CREATE_NO_WINDOW, NULL, NULL, &how, &child),
            "opening a console");
    DWORD status = FAILED;
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    exit((int)status);
}

int wmain(int count, wchar_t **words) {
    static const struct {
        const wchar_t *name;
        void (*run)(wchar_t **words);
    } verbs[] = {{L"hold", hold},           {L"console", console},     {L"head", head},
                 {L"interrupt", interrupt}, {L"terminate", terminate}, {L"stall", stall},
                 {L"serve", serve}};
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    if (count > 2 && wcscmp(words[1], L"in-console") == 0)
        enter_console();
    for (size_t i = 0; count > 2 && i < sizeof verbs / sizeof *verbs; i++) {
        if (wcscmp(words[1], verbs[i].name) == 0) {
            verbs[i].run(words + 2);
            return 0;
        }
    }
    return FAILED;
}
