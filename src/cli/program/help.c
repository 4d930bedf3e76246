#include "cli/program/help.h"

#include <stdlib.h>

#include "cli/arguments.h"
#include "ifcsift.h"
#include "step/kernel.h"

enum { HELP_COLUMN = 26 };

static void show_option(FILE *to, const struct option *option) {
    int width = option->letter ? fprintf(to, "  -%c, ", option->letter) : fprintf(to, "      ");
    width += fprintf(to, "--%s %s", option->name, option->takes ? option->takes : "");
    fprintf(to, "%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", option->help);
}

static void show_options(FILE *to, const struct option *options) {
    for (; options && options->name; options++)
        show_option(to, options);
}

static void show_examples(FILE *to, const char *examples) {
    for (span rest = span_of(examples), line; span_split(&rest, '\n', &line) && line.len;)
        fprintf(to, "  %.*s\n", SPAN_ARG(line));
}

static void show_stage(FILE *to, const struct stage *stage) {
    fprintf(to, "ifcsift %s: %s\n\n", stage->name, stage->summary);
    show_examples(to, stage->examples);
    fprintf(to, "\nUsage: ifcsift %s [OPTIONS] %s%s[FILE%s]\n", stage->name, stage->operands,
            *stage->operands ? " " : "", stage->many_files ? "..." : "");
    show_options(to, stage->options);
    if (stage->query == QUERY_OPTION)
        show_option(to, &common_options[COMMON_SELECT]);
    fprintf(to,
            "\nFor queries and the options of every stage, see ifcsift --help; for all, "
            "man ifcsift-%s.\n",
            stage->name);
}

static void show_program(FILE *to) {
    fputs("ifcsift: grep, sed and lint for IFC models too large to open\n\n", to);
    show_examples(to, "ifcsift stats plant.ifc\n"
                      "ifcsift grep -c IfcPipeSegment plant.ifc.gz\n"
                      "ifcsift fix then extract pipes plant.ifc.gz -o pipes.ifc\n");
    fputs("\nUsage: ifcsift STAGE [ARGS] [then STAGE [ARGS]]... [FILE...]\n", to);
    const struct stage *stage;
    for (size_t i = 0; (stage = stage_at(i)); i++)
        fprintf(to, "  %-9s%s\n", stage->name, stage->summary);
    fputs("\nA query is a class (IfcValve), a short name (pipes, ducts, cables, trays, flow) or a\n"
          "GlobalId, narrowed after commas: 'pipes, system=Heating, Pset_X.Size>=50mm'.\n",
          to);
    show_options(to, common_options + COMMON_SELECT + 1);
    fputs("\nWith no FILE, standard input is read. gzip and ifcZIP are told by content.\n", to);
    for (size_t i = 0; i < GLOBAL_HELP; i++)
        show_option(to, &global_options[i]);
    fputs("\nExit status: 0 matched or clean, 1 no match or findings, 2 error.\n"
          "See ifcsift STAGE --help, man ifcsift and man ifcsift-queries.\n",
          to);
}

void show_help(FILE *to, const struct stage *stage) {
    if (stage)
        show_stage(to, stage);
    else
        show_program(to);
}

void show_version(FILE *to) {
    const struct kernel *kernel = kernel_find(getenv("IFCSIFT_KERNEL"));
    fprintf(to, "ifcsift %s\nkernel: %s\ninflater: %s\n", ifcsift_version(),
            kernel ? kernel->name : "none (IFCSIFT_KERNEL is not valid)", inflater_name());
}
