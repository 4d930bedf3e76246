// What the program must set up before it can work, which differs between POSIX and Windows.
#ifndef CLI_START_H
#define CLI_START_H

// Makes the standard streams safe to use, and arranges that Ctrl-C, a closed pipe or an input that
// fails under its mapping ends the program with no temporary file left. Returns the arguments that
// follow the program's name, ending in NULL; or NULL on failure.
const char *const *start_program(char **argv);

#define LOST_INPUT_MESSAGE "ifcsift: an input shrank, or its disk failed, while being read\n"

#endif
