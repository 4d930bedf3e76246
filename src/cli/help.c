#include "cli/help.h"

#include <stdlib.h>

#include "api/command.h"
#include "ifcsift.h"
#include "step/scan/kernel.h"

enum { HELP_COLUMN = 26, SCREEN_WIDTH = 80 };

// Prints words from the column `*at` on, and wraps lines between them.
static void show_words(FILE *to, int *at, span text, char separator, const char *after_each) {
    for (span word; span_split(&text, separator, &word);) {
        if (*at + 1 + (int)(word.len + strlen(after_each)) > SCREEN_WIDTH)
            *at = fprintf(to, "\n") - 1;
        int gap = *at < HELP_COLUMN ? HELP_COLUMN - *at : 1;
        *at += fprintf(to, "%*s%.*s%s", gap, "", SPAN_ARG(word), text.len ? after_each : "");
    }
}

static bool help_names_choices(const struct option *option) {
    for (span rest = span_of(option->choices), choice; span_split(&rest, ',', &choice);)
        if (!memmem(option->help, strlen(option->help), choice.at, choice.len))
            return false;
    return true;
}

static void show_option(FILE *to, const struct option *option) {
    int at = option->letter ? fprintf(to, "  -%c, ", option->letter) : fprintf(to, "      ");
    at += fprintf(to, "--%s %s", option->name, option->takes ? option->takes : "");
    show_words(to, &at, span_of(option->help), ' ', "");
    if (option->choices && !help_names_choices(option)) {
        at += fprintf(to, ":");
        show_words(to, &at, span_of(option->choices), ',', ",");
    }
    fputc('\n', to);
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
    const char *files = stage->compares_two_files ? "OLD NEW"
                        : stage->many_files       ? "[FILE...]"
                                                  : "[FILE]";
    fprintf(to, "\nUsage: ifcsift %s [OPTIONS] %s%s%s\n", stage->name, stage->operands,
            *stage->operands ? " " : "", files);
    show_options(to, stage->options);
    if (stage->query == QUERY_OPTION)
        show_option(to, &common_options[COMMON_SELECT]);
    fprintf(to,
            "\nifcsift --help shows queries, and the options of every stage, such as -o.\n"
            "man ifcsift-%s has the rest.\n",
            stage->name);
}

static void show_stages(FILE *to) {
    fputs("ifcsift: grep, sed and lint for IFC models too large to open\n\n", to);
    show_examples(to, "ifcsift stats plant.ifc\n"
                      "ifcsift grep -c IfcPipeSegment plant.ifc\n"
                      "ifcsift fix then extract pipes plant.ifc -o pipes.ifc.gz\n");
    fputs("\nUsage: ifcsift STAGE [ARGS] [then STAGE [ARGS]]... [FILE...]\n", to);
    const struct stage *stage;
    for (size_t i = 0; (stage = stage_at(i)); i++)
        fprintf(to, "  %-9s%s\n", stage->name, stage->summary);
}

void show_hint(FILE *to) {
    show_stages(to);
    fputs("\nSee ifcsift --help and ifcsift STAGE --help.\n", to);
}

static void show_program(FILE *to) {
    show_stages(to);
    fputs("\nA query is a class (IfcValve), a short name (pipes, ducts, cables, trays, flow)\n"
          "or a GlobalId, narrowed after commas: 'pipes, system=Heating, Pset_X.Size>=5mm'\n",
          to);
    show_options(to, common_options + COMMON_SELECT + 1);
    fputs("\nWith no FILE, standard input is read. gzip and ifcZIP are detected by content.\n", to);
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
