// ifcsift: grep, sed and lint for IFC models too large to open.
//
// A map of the program, in the order that data flows:
//
//     cli/arguments   reads the command line into a chain of stages
//     cli/chain       opens each input, runs the stages on it, and writes what comes out
//     io/input        maps a file, or inflates a stream
//     step/scan       finds the records, with a vector kernel and a careful reader
//     step/index      notes where they are, and which id is whose
//     ifc/model       reads records by the schema; ifc/relations follows them backwards
//     query/          turns a query into a set of records, and a path into values
//     stage/          one job each: report on the model, or change its overlay
//     step/writer     copies the bytes that the overlay leaves alone
//     io/output       compresses, and puts a file in place whole or not at all
//
// All of that is the library. This folder adds only what a terminal needs.
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/help.h"
#include "cli/terminal.h"
#include "ifcsift.h"

// Outputs have no name until they are whole, so there is nothing to clean up.
static void on_shrunken_input(int signal_number) {
    (void)signal_number;
    static const char message[] =
        "ifcsift: an input shrank, or its disk failed, while being read\n";
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(IFCSIFT_ERROR);
}

static void set_up_signals(void) {
    signal(SIGBUS, on_shrunken_input);
    signal(SIGPIPE, SIG_DFL); // a closed pipe ends the run quietly, whatever the parent had set
    signal(SIGXFSZ, SIG_IGN); // a limit on file size is an error like a full disk
}

// A file that took the number of a closed stream would be read as input, or get the messages. The
// stand-in is open the wrong way, so using it still fails.
static bool fill_closed_streams(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    return true;
}

static ifcsift_status run(struct terminal *terminal, const char *const *words) {
    ifcsift_job *job = ifcsift_new();
    if (!job) {
        terminal_error(terminal, "out of memory");
        return IFCSIFT_ERROR;
    }
    ifcsift_on_message(job, terminal_message, terminal);
    if (terminal->shows_progress)
        ifcsift_on_progress(job, terminal_progress, terminal);
    ifcsift_status status = ifcsift_run(job, words);
    if (status == IFCSIFT_ERROR)
        terminal_error(terminal, ifcsift_error(job));
    ifcsift_free(job);
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        show_hint(stderr);
        return IFCSIFT_ERROR;
    }
    if (!fill_closed_streams())
        return IFCSIFT_ERROR;
    set_up_signals();
    const char *const *words = (const char *const *)argv + 1;
    struct diag diag = {0};
    struct command command;
    bool parsed = command_parse(&command, &diag, words);
    struct terminal terminal = terminal_open(&command);
    const struct stage *stage =
        command.steps.count ? command.steps.at[command.steps.count - 1].invocation.stage : NULL;
    arena_free(&command.arena);

    if (!parsed || !(command.globals[GLOBAL_HELP] || command.globals[GLOBAL_VERSION]))
        return (int)run(&terminal, words);
    if (command.globals[GLOBAL_HELP])
        show_help(stdout, stage);
    else
        show_version(stdout);
    return fflush(stdout) == 0 ? IFCSIFT_OK : IFCSIFT_ERROR;
}
