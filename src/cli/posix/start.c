#include "cli/start.h"

#include <fcntl.h>
#include <signal.h>

#include "base/system/new_file.h"
#include "ifcsift.h"

// The signal is raised again, and then has its default action.
static void on_fatal_signal(int signal_number) {
    remove_temporary_files();
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void on_shrunken_input(int signal_number) {
    (void)signal_number;
    ssize_t written = write(STDERR_FILENO, LOST_INPUT_MESSAGE, sizeof LOST_INPUT_MESSAGE - 1);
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

const char *const *start_program(char **argv) {
    if (!fill_closed_streams())
        return NULL;
    set_up_signals();
    return (const char *const *)argv + 1;
}
