#include "api/command.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/threads.h"
#include "step/scan/kernel.h"

const struct option global_options[] = {
    [GLOBAL_OUTPUT] = {"output", 'o', "PATH", "write here; .gz and .ifczip are compressed"},
    [GLOBAL_IN_PLACE] = {"in-place", 'i', NULL, "rewrite each FILE, compressed as it was"},
    [GLOBAL_THREADS] = {"threads", 'j', "N", "use N threads (default: one for each processor)"},
    [GLOBAL_SCHEMA] = {"schema", 0, "NAME", "read as this schema, whatever the header says"},
    [GLOBAL_ENCODING] = {"encoding", 0, "NAME", "read raw 8-bit text in this encoding"},
    [GLOBAL_NO_LIMITS] = {"no-limits", 0, NULL, "lift the limits on record size and inflation"},
    [GLOBAL_COLOR] = {"color", 0, "WHEN", "colour: auto, always or never", "auto,always,never"},
    [GLOBAL_HELP] = {"help", 'h', NULL, "show help"},
    [GLOBAL_VERSION] = {"version", 'V', NULL, "show the version, scan kernel and inflater"},
    {0},
};

const struct option common_options[] = {
    [COMMON_SELECT] = {"select", 's', "QUERY", "work on these only (default: all)"},
    [COMMON_FILE] = {"file", 'f', "FILE", "take queries from a file, one a line"},
    [COMMON_IDS] = {"ids", 0, "FILE", "select by a list of GlobalIds"},
    [COMMON_CONNECTED] = {"connected", 0, NULL, "grow the selection along port links"},
    [COMMON_UPSTREAM] = {"upstream", 0, NULL, "... only against the flow"},
    [COMMON_DOWNSTREAM] = {"downstream", 0, NULL, "... only with the flow"},
    [COMMON_HOPS] = {"hops", 0, "N", "... by at most N elements"},
    [COMMON_STOP_AT] = {"stop-at", 0, "QUERY", "... up to and including these"},
    [COMMON_BOX] = {"box", 0, "BOX", "keep what touches the box X0,Y0,Z0,X1,Y1,Z1"},
    [COMMON_QUIET] = {"quiet", 'q', NULL, "no summaries or warnings"},
    {0},
};

struct command_parser {
    struct command *command;
    struct diag *diag;
    const char *const *next;
    struct chain_entry *entry; // the stage being read, or NULL before its name
};

// A table of options, and where their values are stored.
struct option_scope {
    const struct option *options;
    const char **values;
};

enum { MAX_SCOPES = 3 };

// The options that may be given here. The stage's own come first, so grep's -h hides --help.
static size_t open_scopes(const struct command_parser *parser, struct option_scope *scopes) {
    size_t count = 0;
    struct chain_entry *entry = parser->entry;
    if (entry) {
        const struct stage *stage = entry->invocation.stage;
        size_t first = stage->query == QUERY_OPTION ? COMMON_SELECT : COMMON_SELECT + 1;
        if (stage->options)
            scopes[count++] = (struct option_scope){stage->options, entry->invocation.options};
        scopes[count++] = (struct option_scope){common_options + first, entry->common + first};
    }
    scopes[count++] = (struct option_scope){global_options, parser->command->globals};
    return count;
}

static span did_you_mean(struct arena *arena, const char *dashes, struct suggestion suggestion) {
    return suggestion.best.len
               ? arena_format(arena, "; did you mean %s%.*s?", dashes, SPAN_ARG(suggestion.best))
               : NO_SPAN;
}

// Finds an option by its letter, or by its long name if that is 0. The result points at the option
// and its value. If there is no such option, the diag has failed and `options` is NULL.
static struct option_scope find_option(struct command_parser *parser, span name, char letter) {
    struct option_scope scopes[MAX_SCOPES];
    struct suggestion near = {name};
    for (size_t i = 0, count = open_scopes(parser, scopes); i < count; i++) {
        for (struct option_scope at = scopes[i]; at.options->name; at.options++, at.values++) {
            if (letter ? at.options->letter == letter : span_is(name, at.options->name))
                return at;
            if (!letter)
                suggest(&near, span_of(at.options->name));
        }
    }
    struct arena *arena = &parser->command->arena;
    const char *stage = parser->entry ? parser->entry->invocation.stage->name : NULL;
    span hint = did_you_mean(arena, "--", near);
    if (!hint.len)
        hint = stage ? arena_format(arena, "; see ifcsift %s --help", stage)
                     : SPAN("; a stage's options come after its name");
    fail(parser->diag, "%s%sno option %s%.*s%s", stage ? stage : "", stage ? " has " : "there is ",
         letter ? "-" : "--", SPAN_ARG(name), hint.at);
    return (struct option_scope){0};
}

static bool check_choices(struct command_parser *parser, const struct option *option,
                          const char *given) {
    span rest = span_of(given), one;
    while (option->choices && span_split(&rest, option->list ? ',' : '\0', &one)) {
        struct suggestion near = {span_trim(one)};
        span choices = span_of(option->choices), choice;
        bool known = false;
        while (span_split(&choices, ',', &choice)) {
            known |= span_equal(choice, near.typed);
            suggest(&near, choice);
        }
        if (!known)
            return fail(parser->diag, "--%s takes %s, not '%.*s'%s", option->name, option->choices,
                        SPAN_ARG(one), did_you_mean(&parser->command->arena, "", near).at);
    }
    return true;
}

// `attached` is a value in the option's own word, as in -j2 or --threads=2; or NULL.
static bool take_option(struct command_parser *parser, struct option_scope at,
                        const char *attached) {
    const struct option *option = at.options;
    if (!option->takes && attached)
        return fail(parser->diag, "--%s takes no value", option->name);
    const char *given = option->takes ? attached : "";
    // As in grep, --color may stand alone.
    if (!given && option == &global_options[GLOBAL_COLOR] &&
        !(*parser->next && option_has(option->choices, *parser->next)))
        given = "auto";
    if (!given && !*parser->next)
        return fail(parser->diag, "--%s needs a value: %s", option->name, option->takes);
    given = given ? given : *parser->next++;
    if (!check_choices(parser, option, given))
        return false;
    // -j and options with choices may be repeated. The last wins, so a shell alias can set
    // defaults.
    bool is_setting = option == &global_options[GLOBAL_THREADS] || option->choices;
    if (*at.values && option->list)
        given = arena_format(&parser->command->arena, "%s,%s", *at.values, given).at;
    else if (*at.values && strcmp(*at.values, given) != 0 && !is_setting)
        return fail(parser->diag, "--%s is given twice", option->name);
    *at.values = given;
    return true;
}

static bool read_long_option(struct command_parser *parser, const char *word) {
    const char *sign = strchr(word, '=');
    struct option_scope at =
        find_option(parser, sign ? span_between(word, sign) : span_of(word), 0);
    return at.options && take_option(parser, at, sign ? sign + 1 : NULL);
}

static bool read_short_options(struct command_parser *parser, const char *letters) {
    for (; *letters; letters++) {
        struct option_scope at = find_option(parser, (span){letters, 1}, *letters);
        if (!at.options)
            return false;
        parser->command->short_in_place |= at.options == &global_options[GLOBAL_IN_PLACE];
        if (at.options->takes)
            return take_option(parser, at, letters[1] ? letters + 1 : NULL);
        take_option(parser, at, NULL);
    }
    return true;
}

// Whether a word looks like plant.ifc. A query may end so only in a comparison: file=plant.ifc.
static bool is_model_file_name(const char *word) {
    static const char *const endings[] = {".ifc", ".ifczip", ".gz", ".stp", ".step"};
    const char *ending = strrchr(word, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (span_is_nocase(span_of(ending), endings[i]))
            return !strpbrk(word, "=<>");
    return false;
}

static bool add_stage(struct command_parser *parser, const char *name) {
    struct command *command = parser->command;
    const struct stage *stage = stage_find(name);
    if (!stage && is_model_file_name(name))
        return fail(parser->diag, "a stage comes before the file, as in: ifcsift stats %s", name);
    if (!stage) {
        struct suggestion near = {span_of(name)};
        for (size_t i = 0; (stage = stage_at(i)); i++)
            suggest(&near, span_of(stage->name));
        span hint = did_you_mean(&command->arena, "", near);
        return fail(parser->diag, "there is no stage '%s'%s", name,
                    hint.len ? hint.at : "; see ifcsift --help");
    }
    struct invocation invocation = {
        stage, parser->diag, {parser->diag}, .writes_model = stage->writes_model};
    if (!PUSH(&command->arena, &command->entries, (struct chain_entry){invocation}))
        return false;
    parser->entry = &command->entries.at[command->entries.count - 1];
    return true;
}

static bool read_word(struct command_parser *parser, const char *word) {
    struct command *command = parser->command;
    if (word[0] == '-' && word[1])
        return word[1] == '-' ? read_long_option(parser, word + 2)
                              : read_short_options(parser, word + 1);
    if (!parser->entry && !command->entries.count && strcmp(word, "help") == 0) {
        command->globals[GLOBAL_HELP] = "";
        return !*parser->next || add_stage(parser, *parser->next);
    }
    if (!parser->entry)
        return add_stage(parser, word);
    if (strcmp(word, "then") != 0)
        return PUSH(&command->arena, &parser->entry->operands, word);
    parser->entry = NULL;
    return true;
}

bool chain_entry_has_option(const struct chain_entry *entry, const char *name) {
    const struct option *options = entry->invocation.stage->options;
    for (size_t i = 0; name && options && options[i].name; i++)
        if (strcmp(options[i].name, name) == 0)
            return entry->invocation.options[i] != NULL;
    return false;
}

// Sorts a stage's operands into its query, its assignments, and files.
static bool sort_operands(struct command *command, struct chain_entry *entry, word_vec *files) {
    struct invocation *invocation = &entry->invocation;
    const struct stage *stage = invocation->stage;
    const char **common = entry->common;
    entry->request = (struct selection_request){
        .query = common[COMMON_SELECT],
        .query_file = common[COMMON_FILE],
        .ids_file = common[COMMON_IDS],
        .connected = common[COMMON_CONNECTED] != NULL,
        .upstream = common[COMMON_UPSTREAM] != NULL,
        .downstream = common[COMMON_DOWNSTREAM] != NULL,
        .hops = common[COMMON_HOPS],
        .stop_at = common[COMMON_STOP_AT],
        .box = common[COMMON_BOX],
    };
    invocation->quiet = common[COMMON_QUIET] != NULL;
    bool wants_query = stage->query == QUERY_OPERAND && !common[COMMON_FILE] &&
                       !common[COMMON_IDS] &&
                       !chain_entry_has_option(entry, stage->instead_of_query);
    if (wants_query && !entry->operands.count)
        return fail(invocation->diag, "%s needs a query, such as pipes; see ifcsift %s --help",
                    stage->name, stage->name);
    if (wants_query && is_model_file_name(entry->operands.at[0]))
        return fail(invocation->diag, "%s needs a query, such as pipes, before the file %s",
                    stage->name, entry->operands.at[0]);
    for (size_t i = 0; i < entry->operands.count; i++) {
        const char *word = entry->operands.at[i];
        if (i == 0 && wants_query)
            entry->request.query = word;
        else if (stage->takes_assignments && strchr(word, '='))
            PUSH(&command->arena, &invocation->assignments, word);
        else if (entry == &command->entries.at[command->entries.count - 1])
            expand_wildcards(&command->arena, word, files);
        else
            return fail(invocation->diag, "%s does not take '%s': files follow the last stage%s",
                        stage->name, word,
                        stage->query == QUERY_OPTION ? ", and its query follows -s" : "");
    }
    return true;
}

bool command_parse(struct command *command, struct diag *diag, const char *const *words) {
    *command = (struct command){{diag}};
    struct command_parser parser = {command, diag, words};
    while (*parser.next && strcmp(*parser.next, "--") != 0) {
        if (!read_word(&parser, *parser.next++))
            return false;
        if (command->globals[GLOBAL_HELP] || command->globals[GLOBAL_VERSION])
            return true;
    }
    if (command->entries.count && !parser.entry)
        return fail(diag, "a stage must follow 'then'");
    EACH (struct chain_entry, entry, command->entries)
        if (!sort_operands(command, entry, &command->files))
            return false;
    for (parser.next += *parser.next != NULL; *parser.next; parser.next++)
        expand_wildcards(&command->arena, *parser.next, &command->files);
    return !failed(diag);
}

bool command_settings(const struct command *command, const struct console *console,
                      struct settings *settings) {
    struct diag *diag = command->arena.diag;
    const char *const *globals = command->globals;
    uint64_t threads = 0;
    if (globals[GLOBAL_THREADS] && !parse_unsigned(span_of(globals[GLOBAL_THREADS]), &threads))
        return fail(diag, "-j takes a number of threads, not '%s'", globals[GLOBAL_THREADS]);
    const char *kernel_name = getenv("IFCSIFT_KERNEL");
    const struct kernel *kernel = kernel_find(kernel_name);
    if (!kernel)
        return fail(diag, "IFCSIFT_KERNEL=%s: no such kernel runs on this processor", kernel_name);
    struct source_options source = {
        .threads = threads ? (unsigned)size_min(threads, MAX_THREADS) : threads_available(),
        .no_limits = globals[GLOBAL_NO_LIMITS] != NULL,
        .encoding = globals[GLOBAL_ENCODING],
        .kernel = kernel,
    };
    *settings = (struct settings){{source, globals[GLOBAL_SCHEMA]}, globals[GLOBAL_OUTPUT]};
    settings->in_place = globals[GLOBAL_IN_PLACE] != NULL;
    settings->files = command->files.at;
    settings->file_count = command->files.count;
    settings->many_files = command->files.count > 1;

    const char *output = settings->output, *color = globals[GLOBAL_COLOR];
    settings->terminal = (!output || strcmp(output, "-") == 0) && console->stdout_is_terminal;
    settings->terminal_width = settings->terminal ? console->width : 0;
    settings->color = console_color(console, color, settings->terminal);
    settings->terminal_messages = console->stderr_is_terminal;
    settings->terminal_width_messages = console->stderr_width;
    settings->color_messages = console_color(console, color, settings->terminal_messages);
    settings->terminal_input = console->stdin_is_terminal;
    return true;
}
