// split: one extract for each value of a path, from one scan.
#include "base/utf8.h"
#include "model/mutate.h"
#include "query/path/read.h"
#include "stage/drop_option.h"
#include "stage/split/file_names.h"

enum { BY, FORMAT, DROP };

static const struct option options[] = {
    [BY] = {"by", 0, "PATH", "write a model for each value of PATH, into the folder -o"},
    [FORMAT] = {"format", 0, "ENDING", "ifc (the default), ifc.gz or ifczip", "ifc,ifc.gz,ifczip"},
    [DROP] = DROP_OPTION,
    {0},
};

// The matches that have one value, and the file that they go to.
struct split_file {
    span value;
    bool has_value;
    rec_vec matches;
    const char *path;
};

// The state for one model. The first file is for the matches with no value. It is there even if
// there are none, so that no other file can take the name no-value.
struct splitter {
    struct invocation *invocation;
    const struct model *model;
    struct arena *arena;
    struct names values;
    VEC(struct split_file) files;
    size_t repeated; // matches that are in more than one file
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

// Adds a match to the file for a value. False if it is there already.
static bool add_to_file(struct splitter *splitter, span text, rec r) {
    uint32_t number = names_add_copy(&splitter->values, splitter->arena, text);
    if (number != NOT_FOUND && number + 1 == splitter->files.count)
        PUSH(splitter->arena, &splitter->files,
             (struct split_file){splitter->values.texts.at[number], true});
    if (failed(splitter->arena->diag))
        return false;
    rec_vec *matches = &splitter->files.at[number + 1].matches;
    return (!matches->count || matches->at[matches->count - 1] != r) &&
           PUSH(splitter->arena, matches, r);
}

static int compare_files(const void *a, const void *b) {
    const struct split_file *one = a, *other = b;
    return one->has_value != other->has_value ? one->has_value - other->has_value
                                              : span_compare(one->value, other->value);
}

static bool group_matches(struct splitter *splitter, struct bits matches) {
    const struct paths *paths = splitter->invocation->state;
    struct arena scratch = {splitter->invocation->diag};
    if (!PUSH(splitter->arena, &splitter->files, (struct split_file){SPAN("no-value")}))
        return false;
    struct path_reader *reader = path_reader_open(splitter->model);
    EACH_BIT (r, matches) {
        datum_vec data = path_read(reader, &scratch, paths->list.at[0], (rec)r);
        size_t joined = 0;
        EACH (const struct datum, datum, data) {
            struct buf text = {&scratch};
            datum_format(&text, splitter->model, datum, false);
            joined += add_to_file(splitter, buf_span(&text), (rec)r);
        }
        if (!joined)
            PUSH(splitter->arena, &splitter->files.at[0].matches, (rec)r);
        splitter->repeated += joined > 1;
        arena_reset(&scratch);
    }
    path_reader_close(reader);
    arena_free(&scratch);
    SORT(&splitter->files, compare_files);
    return !failed(splitter->invocation->diag);
}

// Names every file, and checks that none would replace the input, before any is written.
static bool choose_paths(struct splitter *splitter) {
    const struct invocation *invocation = splitter->invocation;
    const char *folder = invocation->settings->output;
    const char *slash = span_ends(span_of(folder), "/") ? "" : "/";
    const char *extension = invocation->options[FORMAT] ? invocation->options[FORMAT] : "ifc";
    span *names = NEW_ARRAY(splitter->arena, span, splitter->files.count);
    if (!names)
        return false;
    for (size_t i = 0; i < splitter->files.count; i++)
        names[i] = splitter->files.at[i].value;
    name_files(splitter->arena, names, splitter->files.count);
    for (size_t i = 0; i < splitter->files.count && !failed(invocation->diag); i++) {
        struct split_file *file = &splitter->files.at[i];
        file->path = arena_format(splitter->arena, "%s%s%.*s.%s", folder, slash, SPAN_ARG(names[i]),
                                  extension)
                         .at;
        if (file->matches.count && invocation_reads(invocation, file->path))
            fail(invocation->diag,
                 "%s is the input, and split would replace it with a part of it; give "
                 "-o another folder",
                 file->path);
    }
    return !failed(invocation->diag);
}

static void summarise_file(const struct splitter *splitter, const struct split_file *file) {
    struct arena scratch = {splitter->invocation->diag};
    struct buf text = {&scratch};
    size_t count = file->matches.count;
    buf_printable(&text, span_of(file->path));
    buf_format(&text, ": %zu match%s with %s", count, count == 1 ? "" : "es",
               file->has_value ? "\"" : "no value");
    buf_printable(&text, file->has_value ? file->value : NO_SPAN);
    buf_text(&text, file->has_value ? "\"" : "");
    invocation_summarise(splitter->invocation, buf_string(&text));
    arena_free(&scratch);
}

// `matches` is a scratch set, which is empty before and after.
static bool write_file(const struct splitter *splitter, struct subset *subset,
                       const struct split_file *file, struct bits matches) {
    const struct model *model = splitter->model;
    struct output *output =
        output_open(model->diag, file->path, compression_of_path(file->path), NULL, model->threads);
    if (!output)
        return false;
    EACH (const rec, r, file->matches)
        bits_add(matches, *r);
    struct subset_result result = subset_compute(subset, matches, false);
    struct model fork = model_fork(model);
    subset_apply(subset, &result, &fork);
    if (!failed(model->diag))
        model_write(&fork, output);
    model_free_fork(&fork);
    EACH (const rec, r, file->matches)
        bits_remove(matches, *r);
    return output_commit(output);
}

static void write_files(const struct splitter *splitter, struct bits matches) {
    struct invocation *invocation = splitter->invocation;
    struct subset *subset =
        subset_open(splitter->model, splitter->arena, drops_of(invocation->options[DROP]));
    if (!subset)
        return;
    size_t written = 0;
    bits_clear(matches);
    EACH (const struct split_file, file, splitter->files) {
        if (!file->matches.count)
            continue;
        if (!write_file(splitter, subset, file, matches))
            return;
        summarise_file(splitter, file);
        written++;
    }
    struct buf text = {splitter->arena};
    buf_format(&text, "wrote %zu file%s", written, plural(written));
    if (splitter->repeated)
        buf_format(&text, "; %zu %s in more than one", splitter->repeated,
                   splitter->repeated == 1 ? "match is" : "matches are");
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
    struct splitter splitter = {invocation, model, scratch};
    if (!group_matches(&splitter, matches) || !choose_paths(&splitter))
        return STATUS_ERROR;
    if (splitter.files.count == 1)
        warn_at(invocation->diag, 0, "no match has a value for %s", invocation->options[BY]);
    if (make_folder(invocation->diag, invocation->settings->output))
        write_files(&splitter, matches);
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
