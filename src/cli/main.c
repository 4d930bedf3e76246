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
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "api/job.h"
#include "cli/help.h"
#include "cli/terminal.h"
#include "io/file.h"

// The signal is raised again, and then has its default action.
static void on_fatal_signal(int signal_number) {
    remove_temporary_files();
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void on_shrunken_input(int signal_number) {
    (void)signal_number;
    static const char message[] =
        "ifcsift: an input shrank, or its disk failed, while being read\n";
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    remove_temporary_files();
    _exit(IFCSIFT_ERROR);
}

static void handle(int signal_number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(signal_number, &action, NULL);
}

static void set_up_signals(void) {
    handle(SIGBUS, on_shrunken_input);
    handle(SIGPIPE, on_fatal_signal); // ends the run quietly, whatever the parent had set
    signal(SIGXFSZ, SIG_IGN);         // a limit on file size is an error like a full disk
    const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction inherited; // nohup, for one, has a signal ignored
        if (sigaction(fatal[i], NULL, &inherited) == 0 && inherited.sa_handler == SIG_DFL)
            handle(fatal[i], on_fatal_signal);
    }
}

// If standard input, output or error is closed, the next file opened would get its descriptor, and
// be read as input or receive the messages. So /dev/null is opened in its place, in the wrong
// direction, so that using it still fails.
static bool fill_closed_streams(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    return true;
}

static ifcsift_status run(struct terminal *terminal, const struct console *console,
                          const char *const *words) {
    ifcsift_job *job = ifcsift_new();
    if (!job) {
        terminal_error(terminal, "out of memory");
        return IFCSIFT_ERROR;
    }
    ifcsift_on_message(job, terminal_message, terminal);
    if (terminal->shows_progress)
        ifcsift_on_progress(job, terminal_progress, terminal);
    ifcsift_status status = job_run(job, console, words);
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
    struct console console = console_detect();
    struct terminal terminal = terminal_open(&command, &console);
    const struct stage *stage = command.entries.count
                                    ? command.entries.at[command.entries.count - 1].invocation.stage
                                    : NULL;
    arena_free(&command.arena);

    if (!parsed || !(command.globals[GLOBAL_HELP] || command.globals[GLOBAL_VERSION]))
        return (int)run(&terminal, &console, words);
    if (command.globals[GLOBAL_HELP])
        show_help(stdout, stage);
    else
        show_version(stdout);
    return fflush(stdout) == 0 ? IFCSIFT_OK : IFCSIFT_ERROR;
}
