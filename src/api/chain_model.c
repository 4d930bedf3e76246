// Runs the stages of a chain on one model.
//
// A model is read in the cheapest of three ways. A stage that is alone in its chain may stream it,
// and keep nothing; or may name the classes that it needs, and only those are kept of a pipe or a
// compressed file. Otherwise the whole model is loaded.
#include "api/chain_internal.h"

#include "geometry/warnings.h"
#include "model/relations.h"

static enum status worst(enum status a, enum status b) {
    return a > b ? a : b;
}

static bool bind_selections(struct chain *chain, const struct model *model) {
    EACH (struct chain_entry, entry, chain->command->entries) {
        struct invocation *invocation = &entry->invocation;
        invocation->blocked = false;
        if (!invocation->selection)
            continue;
        if (!(invocation->bound = selection_bind(invocation->selection, model)))
            return false;
        invocation->plan = *selection_plan(invocation->bound);
    }
    return true;
}

static void unbind_selections(struct chain *chain) {
    EACH (struct chain_entry, entry, chain->command->entries) {
        selection_unbind(entry->invocation.bound);
        entry->invocation.bound = NULL;
    }
}

// True if the chain is one stage, and that did its job by streaming the model.
static bool try_stream(struct chain *chain, struct model *model, enum status *status) {
    struct invocation *only = chain->last;
    return chain->command->entries.count == 1 && only->stage->stream &&
           only->stage->stream(only, model, status);
}

// Loads as little as the chain needs.
static bool load(struct chain *chain, struct model *model) {
    struct invocation *invocation = chain->last;
    struct classes only = {0};
    if (invocation->selection)
        only = invocation->plan.reads;
    bool loads_partly = chain->command->entries.count == 1 &&
                        (!invocation->selection || invocation->plan.loads_partly) &&
                        invocation->stage->needs &&
                        invocation->stage->needs(invocation, model, &only);
    return model_load(model, loads_partly ? &only : NULL);
}

// `*passed` tells whether the model came out of the last stage.
static enum status run_stages(struct chain *chain, struct model *model, bool *passed) {
    enum status status = STATUS_OK;
    *passed = true;
    EACH (struct chain_entry, entry, chain->command->entries) {
        struct invocation *invocation = &entry->invocation;
        struct arena scratch = {chain->diag};
        chain->diag->quiet = invocation->quiet;
        status = worst(status, invocation->stage->run(invocation, model, &scratch));
        chain->any_reached |= invocation == chain->last;
        chain->any_blocked |= invocation != chain->last && invocation->blocked;
        arena_free(&scratch);
        warn_of_shapes(model);
        relations_forget(model->relations);
        model->after_stage |= invocation->writes_model;
        if (invocation->blocked || failed(chain->diag) || status == STATUS_ERROR) {
            *passed = false;
            break;
        }
    }
    return status;
}

bool warn_of_guessed_text(const struct model *model) {
    bool guessed = charsets_guessed(model->source->charsets) && !failed(model->diag);
    if (guessed)
        warn_at(model->diag, 0,
                "text that is not UTF-8 was read as Windows-1252 (--encoding names another)");
    return guessed;
}

// Two problems show only afterwards: the file changed while it was read, or has text that is not
// UTF-8.
static void check_input_after_reading(const struct model *model) {
    input_mapping_unchanged(model->source->input);
    warn_of_guessed_text(model);
}

static struct model *open_input(struct chain *chain, const char *path) {
    if (!chain_check_input(chain, path))
        return NULL;
    struct model *model = model_open(chain->diag, path, &chain->settings.model);
    if (model)
        model->makes_many_passes =
            chain->command->entries.count > 1 || chain->last->stage->makes_many_passes;
    return model;
}

enum status chain_run_file(struct chain *chain, const char *path) {
    chain->diag->file = input_name(path);
    chain->diag->quiet = chain->command->entries.at[0].invocation.quiet;
    struct model *model = open_input(chain, path);
    enum status status = STATUS_ERROR;
    bool passed = false;
    if (model && bind_selections(chain, model) && !try_stream(chain, model, &status) &&
        load(chain, model))
        status = run_stages(chain, model, &passed);
    if (model)
        check_input_after_reading(model);
    if (passed && chain->last->writes_model)
        chain_write_model(chain, model, path);
    unbind_selections(chain);
    model_close(model);
    chain->diag->file = NULL;
    return failed(chain->diag) ? STATUS_ERROR : status;
}

enum status chain_compare_files(struct chain *chain, const char *old_path, const char *new_path) {
    chain->diag->file = input_name(old_path);
    chain->diag->quiet = chain->last->quiet;
    struct model *old = open_input(chain, old_path);
    enum status status = STATUS_ERROR;
    if (old && model_load(old, NULL)) {
        chain->last->old_model = old;
        status = chain_run_file(chain, new_path);
        chain->diag->file = input_name(old_path);
        check_input_after_reading(old);
    }
    chain->last->old_model = NULL;
    model_close(old);
    chain->diag->file = NULL;
    return failed(chain->diag) ? STATUS_ERROR : status;
}

enum status chain_run_loaded(struct chain *chain, struct model *model, bool *started) {
    bool passed;
    *started = bind_selections(chain, model);
    enum status status = *started ? run_stages(chain, model, &passed) : STATUS_ERROR;
    input_mapping_unchanged(model->source->input);
    // The program would write nothing now. A caller that goes on to write gets every record.
    EACH (const struct chain_entry, entry, chain->command->entries)
        if (entry->invocation.blocked)
            warn_at(chain->diag, 0,
                    "%s passed no model on, so the open model is as it was before that stage",
                    entry->invocation.stage->name);
    unbind_selections(chain);
    return status;
}
