// ifcsift: grep, sed and lint for IFC models too large to open.
//
// A map of the program, in the order that data flows:
//
//     api/command      parses the command line into a chain of stages
//     api/chain        opens each input, runs the stages on it, and writes what comes out
//     io/read/         maps a file, or decompresses a stream
//     step/scan/       finds the records, with a vector kernel and a careful reader
//     step/index       notes where each record is, and finds one by its id
//     model/           reads records by the schema, and follows relationships backwards
//     ifc/             answers IFC's questions: types, properties, units, the spatial tree
//     geometry/        the same for placements and shapes
//     network/         the same for ports, links and systems
//     query/           turns a query into a set of records, and a path into values
//     stage/           one job each: report on the model, or edit it
//     rules/           the checks of `check`
//     edit/, subset/   change records, and choose those that an extract keeps
//     step/writer      writes the edited records, and copies the bytes of all the others
//     io/write/        compresses, and replaces a file completely or not at all
//
// All of that is the library. This folder adds help, messages and the progress bar.
#include <errno.h>
#include <stdio.h>

#include "api/job.h"
#include "cli/help.h"
#include "cli/start.h"
#include "cli/terminal.h"

// What a shell reports for a program that SIGPIPE has ended. Windows has no such signal, so there a
// closed pipe is a failed write, which is to end the run just as quietly.
enum { STATUS_PIPE_CLOSED = 141 };

static int run(struct terminal *terminal, const struct console *console, const char *const *words) {
    ifcsift_job *job = ifcsift_new();
    if (!job) {
        terminal_error(terminal, "out of memory");
        return IFCSIFT_ERROR;
    }
    ifcsift_on_message(job, terminal_message, terminal);
    if (terminal->shows_progress)
        ifcsift_on_progress(job, terminal_progress, terminal);
    int status = (int)job_run(job, console, words);
    if (status == IFCSIFT_ERROR && job->diag.system_error == EPIPE)
        status = STATUS_PIPE_CLOSED;
    if (status == IFCSIFT_ERROR)
        terminal_error(terminal, ifcsift_error(job));
    ifcsift_free(job);
    return status;
}

int main(int argc, char **argv) {
    const char *const *words = start_program(argv);
    if (argc < 2)
        show_hint(stderr);
    if (argc < 2 || !words)
        return IFCSIFT_ERROR;
    struct diag diag = {0};
    struct command command;
    bool parsed = command_parse(&command, &diag, words);
    struct console console = console_detect();
    struct terminal terminal = terminal_open(&command, &console);
    const struct stage *stage = command.entries.count
                                    ? command.entries.at[command.entries.count - 1].invocation.stage
                                    : NULL;
    arena_free(&command.arena);

    if (!parsed || !(command.globals[GLOBAL_HELP] || command.globals[GLOBAL_VERSION]))
        return run(&terminal, &console, words);
    if (command.globals[GLOBAL_HELP])
        show_help(stdout, stage);
    else
        show_version(stdout);
    return fflush(stdout) == 0 ? IFCSIFT_OK : IFCSIFT_ERROR;
}
