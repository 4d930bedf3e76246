// What is done before any input is opened, so that a mistake in the command fails at once.
#include "api/chain_internal.h"

#include "io/file.h"

static bool inverts_match(const struct invocation *invocation) {
    const struct option *options = invocation->stage->options;
    for (size_t i = 0; options && options[i].name; i++)
        if (strcmp(options[i].name, "invert-match") == 0)
            return invocation->options[i] != NULL;
    return false;
}

static bool prepare_entry(struct chain *chain, struct chain_entry *entry) {
    struct invocation *invocation = &entry->invocation;
    struct selection_request *request = &entry->request;
    request->no_limits = chain->settings.model.source.no_limits;
    request->encoding = chain->settings.model.source.encoding;
    request->expects_absence = chain->settings.many_files || inverts_match(invocation);
    invocation->settings = &chain->settings;
    chain->diag->quiet = invocation->quiet;
    if ((is_dash(request->query_file) || is_dash(request->ids_file)) && chain->reads_files &&
        model_is_piped(&chain->settings))
        return fail(chain->diag, "the list and the model cannot both come from standard input");
    if (request->query || request->query_file || request->ids_file) {
        if (!(invocation->selection = entry->selection = selection_open(chain->diag, request)))
            return false;
    } else if (request->upstream || request->downstream) {
        return fail(chain->diag, "%s needs a query to start from", trace_option(request));
    } else if (request->connected || request->hops || request->stop_at) {
        return fail(chain->diag, "--connected, --hops and --stop-at need a query to start from");
    } else if (request->box) {
        const struct selection_request products = {"IfcProduct", .box = request->box};
        if (!(invocation->selection = entry->selection = selection_open(chain->diag, &products)))
            return false;
    }
    chain->prepared++;
    if (invocation->stage->prepare && !invocation->stage->prepare(invocation))
        return false;
    chain->settings.model.source.encoding_is_for_table |=
        invocation->table_took_encoding || selection_took_encoding(entry->selection);
    if (!invocation->writes_model && invocation != chain->last)
        return fail(chain->diag, "%s writes no model%s, so it must be the last stage",
                    invocation->stage->name,
                    invocation->stage->writes_model ? " in a dry run" : "");
    return !failed(chain->diag);
}

bool chain_prepare(struct chain *chain, const struct console *console) {
    struct command *command = chain->command;
    if (!command->entries.count) {
        fail(chain->diag, "no stage is named; see ifcsift --help");
        return false;
    }
    chain->last = &command->entries.at[command->entries.count - 1].invocation;
    if (!command_settings(command, console, &chain->settings))
        return false;
    EACH (struct chain_entry, entry, command->entries)
        if (!prepare_entry(chain, entry))
            return false;
    return true;
}

static bool check_in_place(struct chain *chain) {
    const struct command *command = chain->command;
    EACH (const struct chain_entry, entry, command->entries)
        if (command->short_in_place && entry->invocation.stage->needs_long_in_place)
            return fail(chain->diag,
                        "with %s, -i would replace the file by a part of it: spell "
                        "it --in-place if you mean that (to ignore letter case, put "
                        "(?i) in a /regex/)",
                        entry->invocation.stage->name);
    if (!chain->last->writes_model) {
        warn_at(chain->diag, 0, "-i means --in-place, but there is no model to write%s",
                chain->last->stage->writes_model ? "" : "; to ignore letter case, use /(?i)regex/");
        return true;
    }
    if (chain->settings.output)
        return fail(chain->diag, "give either -i or -o, not both");
    if (model_is_piped(&chain->settings))
        return fail(chain->diag, "-i needs a file to rewrite, not standard input");
    chain->in_place = true;
    return true;
}

static bool check_two_files(struct chain *chain) {
    word_vec files = chain->command->files;
    const char *name = chain->last->stage->name;
    chain->settings.many_files = false;
    if (files.count != 2)
        return fail(chain->diag, "%s takes two files, the older and the newer, but got %zu%s", name,
                    files.count, files.count > 2 ? "; a query follows -s, and an output -o" : "");
    return !(is_dash(files.at[0]) && is_dash(files.at[1])) ||
           fail(chain->diag, "only one of %s's files can be standard input", name);
}

// A table may replace the list that selected its rows, but a model in its place is a slip.
static bool check_lists_stay(struct chain *chain) {
    const char *output = chain->settings.output;
    EACH (const struct chain_entry, entry, chain->command->entries)
        if (output_replaces(output, entry->request.ids_file) ||
            output_replaces(output, entry->request.query_file))
            return fail(chain->diag, "%s is an input, and -o would replace it with a model",
                        output);
    return true;
}

bool chain_check_files(struct chain *chain) {
    const struct command *command = chain->command;
    const struct invocation *last = chain->last;
    if (command->globals[GLOBAL_IN_PLACE] && !check_in_place(chain))
        return false;
    if (last->writes_model && !check_lists_stay(chain))
        return false;
    if (last->stage->compares_two_files)
        return check_two_files(chain);
    // A dry run lists what -i would do to each file.
    bool takes_many =
        last->writes_model ? chain->in_place : last->stage->many_files || last->stage->writes_model;
    if (command->files.count > 1 && !takes_many)
        return fail(chain->diag, "%s takes one file%s, but got '%s' and '%s'%s", last->stage->name,
                    last->writes_model ? " unless it is to rewrite each in place" : "",
                    command->files.at[0], command->files.at[1],
                    last->stage->query == QUERY_OPTION ? "; a query follows -s, and an output -o"
                                                       : "; an output follows -o");
    if (!command->files.count && !last->satisfied && chain->settings.terminal_input)
        return fail(chain->diag, "no input: name a file, or pipe a model in");
    if (last->writes_model && !chain->in_place && !chain->settings.output &&
        chain->settings.terminal)
        return fail(chain->diag, "a model is not written to a terminal: give -o FILE, pipe it on, "
                                 "or give -o - to see it anyway");
    return true;
}

bool chain_check_apply(const struct chain *chain) {
    const struct invocation *last = chain->last;
    if (last->stage->writes_model && !last->writes_model)
        return fail(chain->diag, "a dry run would leave its edits in an open model: "
                                 "give it to ifcsift_run, or use --log");
    return !last->writes_model || !chain->settings.output ||
           fail(chain->diag, "an open model is written by ifcsift_write, not by -o");
}
