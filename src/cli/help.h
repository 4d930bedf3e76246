// --help and --version, from the table of stages.
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <stdio.h>

#include "stage/stage.h"

// Of one stage, or of the program for NULL.
void show_help(FILE *to, const struct stage *stage);
// The short help, for when the program is run with no arguments.
void show_hint(FILE *to);
void show_version(FILE *to);

#endif
