// split: one extract for each value of a path, from one scan.
#include "base/threads.h"
#include "base/utf8.h"
#include "ifc/class_counts.h"
#include "io/file.h"
#include "io/write/output_batch.h"
#include "model/mutate.h"
#include "stage/drop_option.h"
#include "stage/split/plan.h"
#include "subset/small_subset.h"

enum { BY, FORMAT, DROP };

static const struct option options[] = {
    [BY] = {"by", 0, "PATH", "write a model for each value of PATH, into the folder -o"},
    [FORMAT] = {"format", 0, "ENDING", "ifc (the default), ifc.gz or ifczip", "ifc,ifc.gz,ifczip"},
    [DROP] = DROP_OPTION,
    {0},
};

// A file is small if it has no more than this share of the matches. Small files are written side by
// side, in batches that share the waits for the disk. Any other is written alone, on all threads.
enum { SMALL_SHARE = 16, FILES_PER_BATCH = 32, MAX_SMALL_THREADS = 8 };

// A failure to write a small file goes to a diag of its own. The file is then written again in its
// turn, so that the job's error, and the files that it leaves, do not depend on the threads.
struct batched_file {
    const struct split_file *file;
    const char *path;
    struct output *output; // NULL if it is to be written alone
    struct diag diag;
};

// The state for one model.
struct splitter {
    struct invocation *invocation;
    const struct model *model;
    struct arena *arena;
    struct split_plan plan;
    struct subset *subset;
    struct name_search names; // that --drop people has blanked
    struct bits matches;      // a scratch set, which is empty between files
    struct bits written;      // the records that are in any file
    size_t small_limit;       // of a small file's matches
    struct small_subset *small[MAX_SMALL_THREADS];
    unsigned small_threads; // 0 if no file is small
    VEC(struct batched_file) batch;
};

static bool prepare(struct invocation *invocation) {
    const char *folder = invocation->settings->output;
    if (!invocation->options[BY])
        return fail(invocation->diag, "split needs --by PATH, such as --by system.Name");
    if (!folder || !*folder || strcmp(folder, "-") == 0)
        return fail(invocation->diag, "split needs -o DIR, a folder to write its files in");
    struct paths *paths = invocation->state = NEW(&invocation->arena, struct paths);
    if (!paths)
        return false;
    paths->arena.diag = invocation->diag;
    return paths_add(paths, span_of(invocation->options[BY])) != NULL;
}

// The matches if there is no -s. The project, storeys and systems are left out, since each would
// bring all that is in it.
static struct bits all_elements(const struct model *model, struct arena *arena) {
    struct bits elements = bits_new(arena, model_size(model));
    rec_vec list = model_list(model, arena, IfcElement);
    EACH (const rec, r, list)
        bits_add(elements, *r);
    return elements;
}

static const char *path_of(const struct splitter *splitter, const struct split_file *file) {
    const struct invocation *invocation = splitter->invocation;
    const char *folder = invocation->settings->output;
    struct buf path = {splitter->arena};
    buf_format(&path, "%s%s%.*s.%s", folder, *base_name(folder) ? "/" : "", SPAN_ARG(file->name),
               invocation->options[FORMAT] ? invocation->options[FORMAT] : "ifc");
    return buf_string(&path);
}

// Checks that no file would replace the input, before any is written.
static bool check_paths(const struct splitter *splitter) {
    const struct invocation *invocation = splitter->invocation;
    EACH (const struct split_file, file, splitter->plan.files) {
        const char *path = path_of(splitter, file);
        if (file->matches.count && invocation_reads(invocation, path))
            fail(invocation->diag,
                 "%s is the input, and split would replace it with a part of it; give "
                 "-o another folder",
                 path);
    }
    return !failed(invocation->diag);
}

static void summarise_file(const struct splitter *splitter, const struct split_file *file,
                           const char *path) {
    struct arena scratch = {splitter->invocation->diag};
    struct buf text = {&scratch};
    size_t count = file->matches.count;
    buf_printable(&text, span_of(path));
    buf_format(&text, ": %zu match%s with %s", count, count == 1 ? "" : "es",
               file->has_value ? "\"" : "no value");
    buf_printable(&text, file->has_value ? file->value : NO_SPAN);
    buf_text(&text, file->has_value ? "\"" : "");
    if (file->detail.len) {
        buf_text(&text, " (");
        buf_printable(&text, file->detail);
        buf_char(&text, ')');
    }
    invocation_summarise(splitter->invocation, buf_string(&text));
    arena_free(&scratch);
}

static bool write_file(const struct splitter *splitter, const struct split_file *file,
                       const char *path) {
    const struct model *model = splitter->model;
    struct output *output =
        output_open(model->diag, path, compression_of_path(path), NULL, model->threads);
    if (!output)
        return false;
    EACH (const rec, r, file->matches)
        bits_add(splitter->matches, *r);
    struct subset_result result = subset_compute(splitter->subset, splitter->matches, false);
    bits_unite(splitter->written, result.kept);
    struct model fork = model_fork(model);
    subset_apply(splitter->subset, &result, &fork);
    if (!failed(model->diag))
        model_write(&fork, output);
    model_free_fork(&fork);
    EACH (const rec, r, file->matches)
        bits_remove(splitter->matches, *r);
    return output_commit(output);
}

// Without -s, a user expects the files to add up to the model. But a grid or an empty room is no
// element, and may be the context of none.
static void warn_of_unwritten(const struct splitter *splitter) {
    rec_vec left = subset_products_outside(splitter->subset, splitter->written, splitter->arena);
    if (!left.count)
        return;
    struct buf classes = {splitter->arena};
    buf_class_counts(&classes, splitter->model, left);
    warn_at(splitter->model->diag, 0,
            "%zu product%s in no file, since only elements are split: %s; to add a class, give "
            "-s 'IfcElement, %.*s'",
            left.count, left.count == 1 ? " is" : "s are", buf_string(&classes),
            SPAN_ARG(model_class_name(splitter->model, left.at[0])));
}

static void write_small_file(void *context, unsigned worker, size_t from, size_t to) {
    (void)to;
    const struct splitter *splitter = context;
    struct batched_file *batched = &splitter->batch.at[from];
    if (!batched->output)
        return;
    struct small_subset *small = splitter->small[worker];
    struct arena scratch = {splitter->model->diag};
    if (small_subset_compute(small, batched->file->matches, &scratch)) {
        small_subset_write(small, batched->output, splitter->written);
        output_finish(batched->output);
    } else {
        output_abandon(batched->output);
        batched->output = NULL;
    }
    arena_free(&scratch);
}

static void abandon_batch(const struct splitter *splitter) {
    EACH (struct batched_file, batched, splitter->batch) {
        output_abandon(batched->output);
        batched->output = NULL;
    }
}

static bool complete_file(const struct splitter *splitter, struct batched_file *batched) {
    struct output *output = batched->output;
    batched->output = NULL;
    bool is_last = batched + 1 == splitter->batch.at + splitter->batch.count;
    if (output && (is_last ? output_commit(output) : output_commit_batched(output)))
        return true;
    if (failed(&batched->diag)) // the batch may have taken all the descriptors, or all the space
        abandon_batch(splitter);
    return write_file(splitter, batched->file, batched->path);
}

static void write_batch(struct splitter *splitter) {
    if (splitter->small_threads) {
        EACH (struct batched_file, batched, splitter->batch)
            if (batched->file->matches.count <= splitter->small_limit)
                batched->output = output_open_batched(&batched->diag, batched->path);
        parallel_for(splitter->small_threads, splitter->batch.count, 1, write_small_file, splitter);
    }
    EACH (struct batched_file, batched, splitter->batch)
        if (!failed(splitter->model->diag) && complete_file(splitter, batched))
            summarise_file(splitter, batched->file, batched->path);
    abandon_batch(splitter);
    splitter->batch.count = 0;
}

// Preparing for small files costs about as much as writing a few in the other way.
static void open_small_subsets(struct splitter *splitter) {
    size_t matches = 0, small_files = 0;
    EACH (const struct split_file, file, splitter->plan.files)
        matches += file->matches.count;
    splitter->small_limit = matches / SMALL_SHARE;
    EACH (const struct split_file, file, splitter->plan.files)
        small_files += file->matches.count && file->matches.count <= splitter->small_limit;
    unsigned threads = (unsigned)size_min(splitter->model->threads, MAX_SMALL_THREADS);
    if (small_files >= SMALL_SHARE / 2 &&
        small_subsets_open(splitter->subset, splitter->arena, splitter->small, threads))
        splitter->small_threads = threads;
}

static void write_files(struct splitter *splitter) {
    struct invocation *invocation = splitter->invocation;
    size_t written = 0, repeated = splitter->plan.repeated;
    open_small_subsets(splitter);
    EACH (const struct split_file, file, splitter->plan.files) {
        if (!file->matches.count || failed(invocation->diag))
            continue;
        struct batched_file batched = {file, path_of(splitter, file)};
        written += PUSH(splitter->arena, &splitter->batch, batched);
        if (splitter->batch.count == FILES_PER_BATCH)
            write_batch(splitter);
    }
    if (!failed(invocation->diag))
        write_batch(splitter);
    if (failed(invocation->diag))
        return;
    subset_warn_of_malformed(splitter->subset);
    people_warn_of_names(splitter->model, &splitter->names, splitter->written);
    if (!invocation->selection && !invocation->quiet)
        warn_of_unwritten(splitter);
    struct buf text = {splitter->arena};
    buf_format(&text, "wrote %zu file%s", written, plural(written));
    if (repeated)
        buf_format(&text, "; %zu %s in more than one", repeated,
                   repeated == 1 ? "match is" : "matches are");
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    if (!invocation->selection && !invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct bits matches = invocation->selection ? invocation_select(invocation, model, scratch)
                                                : all_elements(model, scratch);
    if (bits_next(matches, 0) == matches.size) {
        if (!failed(invocation->diag))
            invocation_summarise(invocation, invocation->selection
                                                 ? "nothing matches, so nothing is written"
                                                 : "there are no elements, so nothing is written");
        return STATUS_NO;
    }
    const struct paths *paths = invocation->state;
    struct splitter splitter = {invocation, model, scratch,
                                split_plan_make(model, scratch, paths->list.at[0], matches)};
    if (failed(invocation->diag) || !check_paths(&splitter))
        return STATUS_ERROR;
    if (splitter.plan.files.count == 1)
        warn_at(invocation->diag, 0, "no match has a value for %s", invocation->options[BY]);
    bits_clear(matches);
    splitter.matches = matches;
    splitter.written = bits_new(scratch, model_size(model));
    splitter.names = drop_people(invocation, invocation->options[DROP], model, scratch);
    splitter.subset = subset_open(model, scratch, drops_of(invocation->options[DROP]));
    if (splitter.subset && make_folder(invocation->diag, invocation->settings->output))
        write_files(&splitter);
    return STATUS_OK;
}

static enum status finish(struct invocation *invocation, enum status status) {
    if (invocation->state)
        paths_free(invocation->state);
    return status;
}

const struct stage split_stage = {
    .name = "split",
    .operands = "--by PATH -o DIR",
    .summary = "write one extract for each value of a path",
    .examples = "ifcsift split --by storey.Name plant.ifc -o storeys\n"
                "ifcsift split --by system.Name -s flow --format ifc.gz plant.ifc -o systems\n",
    .options = options,
    .query = QUERY_OPTION,
    .owns_output = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
