// A tool of the build: it prints the words that shells complete, from the table of stages.
//
// Each line is a command that bash, zsh and fish all read alike. The scripts in
// scripts/packaging/completions define the commands, and get these lines pasted in:
//
//     _ifcsift_stage NAME OPERANDS SUMMARY
//     _ifcsift_option STAGE NAME LETTER TAKES CHOICES HELP
//     _ifcsift_queries WORD...
//
// The STAGE "every" has the options of all stages. A stage's own come first, and hide those.
#include <stdio.h>
#include <stdlib.h>

#include "api/command.h"
#include "query/plan.h"

static void put_word(const char *word) {
    fputs(" \"", stdout);
    for (; word && *word; word++) {
        if (strchr("\"$\\", *word))
            putchar('\\');
        putchar(*word == '`' ? '\'' : *word); // the shells differ on how to quote a backtick
    }
    putchar('"');
}

static void put_line(const char *command, const char *const *words, size_t count) {
    fputs(command, stdout);
    for (size_t i = 0; i < count; i++)
        put_word(words[i]);
    putchar('\n');
}

static void put_option(const char *stage, const struct option *option) {
    const char letter[] = {option->letter, '\0'};
    const char *words[] = {stage,         option->name,    letter,
                           option->takes, option->choices, option->help};
    put_line("_ifcsift_option", words, COUNT_OF(words));
}

static void put_options(const char *stage, const struct option *options) {
    for (; options && options->name; options++)
        put_option(stage, options);
}

static void put_stage(const struct stage *stage) {
    const char *words[] = {stage->name, stage->operands, stage->summary};
    put_line("_ifcsift_stage", words, COUNT_OF(words));
    put_options(stage->name, stage->options);
    if (stage->query == QUERY_OPTION)
        put_option(stage->name, &common_options[COMMON_SELECT]);
}

// Of the classes, only objects and their types: few people search for a point.
static void put_queries(void) {
    fputs("_ifcsift_queries", stdout);
    for (size_t i = 0; short_name_at(i); i++)
        put_word(short_name_at(i));
    for (size_t cls = 0; cls < CLASS_COUNT; cls++) {
        bool is_object = false;
        for (int version = 0; version < SCHEMA_COUNT; version++)
            is_object |= schema_is_a(schema_get(version), (class_id)cls, IfcObjectDefinition);
        if (is_object)
            put_word(class_name((class_id)cls));
    }
    putchar('\n');
}

int main(void) {
    for (size_t i = 0; stage_at(i); i++)
        put_stage(stage_at(i));
    put_options("every", common_options + COMMON_SELECT + 1);
    put_options("every", global_options);
    put_queries();
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
