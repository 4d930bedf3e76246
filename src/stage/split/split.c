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
struct part {
    span value;
    bool has_value;
    rec_vec members;
    const char *path;
};

// For one model. The first part is for the matches with no value, even if there are none, so that
// no value can take its name.
struct splitter {
    struct invocation *invocation;
    const struct model *model;
    struct arena *arena;
    struct names values;
    VEC(struct part) parts;
    size_t repeated; // matches that are in several parts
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

// Not the project, a storey or a system, each of which would bring all that is in it.
static struct bits all_elements(const struct model *model, struct arena *arena) {
    struct bits elements = bits_new(arena, model_size(model));
    rec_vec list = model_list(model, arena, IfcElement);
    EACH (const rec, r, list)
        bits_add(elements, *r);
    return elements;
}

// False if the record is there already.
static bool join_part(struct splitter *splitter, span text, rec r) {
    uint32_t number = names_add_copy(&splitter->values, splitter->arena, text);
    if (number != NOT_FOUND && number + 1 == splitter->parts.count)
        PUSH(splitter->arena, &splitter->parts,
             (struct part){splitter->values.texts.at[number], true});
    if (failed(splitter->arena->diag))
        return false;
    rec_vec *members = &splitter->parts.at[number + 1].members;
    return (!members->count || members->at[members->count - 1] != r) &&
           PUSH(splitter->arena, members, r);
}

static int compare_parts(const void *a, const void *b) {
    const struct part *one = a, *other = b;
    return one->has_value != other->has_value ? one->has_value - other->has_value
                                              : span_compare(one->value, other->value);
}

static bool sort_matches(struct splitter *splitter, struct bits matches) {
    const struct paths *paths = splitter->invocation->state;
    struct arena scratch = {splitter->invocation->diag};
    if (!PUSH(splitter->arena, &splitter->parts, (struct part){SPAN("no-value")}))
        return false;
    struct reader *reader = reader_open(splitter->model);
    EACH_BIT (r, matches) {
        datum_vec data = path_read(reader, &scratch, paths->list.at[0], (rec)r);
        size_t joined = 0;
        EACH (const struct datum, datum, data) {
            struct buf text = {&scratch};
            datum_format(&text, splitter->model, datum, false);
            joined += join_part(splitter, buf_span(&text), (rec)r);
        }
        if (!joined)
            PUSH(splitter->arena, &splitter->parts.at[0].members, (rec)r);
        splitter->repeated += joined > 1;
        arena_reset(&scratch);
    }
    reader_close(reader);
    arena_free(&scratch);
    SORT(&splitter->parts, compare_parts);
    return !failed(splitter->invocation->diag);
}

// All are checked before any is written.
static bool choose_paths(struct splitter *splitter) {
    const struct invocation *invocation = splitter->invocation;
    const char *folder = invocation->settings->output;
    const char *slash = span_ends(span_of(folder), "/") ? "" : "/";
    const char *ending = invocation->options[FORMAT] ? invocation->options[FORMAT] : "ifc";
    span *names = NEW_ARRAY(splitter->arena, span, splitter->parts.count);
    if (!names)
        return false;
    for (size_t i = 0; i < splitter->parts.count; i++)
        names[i] = splitter->parts.at[i].value;
    name_files(splitter->arena, names, splitter->parts.count);
    for (size_t i = 0; i < splitter->parts.count && !failed(invocation->diag); i++) {
        struct part *part = &splitter->parts.at[i];
        part->path =
            arena_format(splitter->arena, "%s%s%.*s.%s", folder, slash, SPAN_ARG(names[i]), ending)
                .at;
        if (part->members.count && invocation_reads(invocation, part->path))
            fail(invocation->diag,
                 "%s is the input, and split would replace it with a part of it; give "
                 "-o another folder",
                 part->path);
    }
    return !failed(invocation->diag);
}

static void tell_of_part(const struct splitter *splitter, const struct part *part) {
    struct arena scratch = {splitter->invocation->diag};
    struct buf text = {&scratch};
    size_t count = part->members.count;
    buf_printable(&text, span_of(part->path));
    buf_format(&text, ": %zu match%s with %s", count, count == 1 ? "" : "es",
               part->has_value ? "\"" : "no value");
    buf_printable(&text, part->has_value ? part->value : NO_SPAN);
    buf_text(&text, part->has_value ? "\"" : "");
    invocation_summarise(splitter->invocation, buf_string(&text));
    arena_free(&scratch);
}

// `matches` comes empty, and is left so.
static bool write_part(const struct splitter *splitter, struct subset *subset,
                       const struct part *part, struct bits matches) {
    const struct model *model = splitter->model;
    struct output *output =
        output_open(model->diag, part->path, compression_of_path(part->path), NULL, model->threads);
    if (!output)
        return false;
    EACH (const rec, r, part->members)
        bits_add(matches, *r);
    struct subset_result cut = subset_compute(subset, matches, false);
    struct model fork = model_fork(model);
    subset_apply(subset, &cut, &fork);
    if (!failed(model->diag))
        model_write(&fork, output);
    model_free_fork(&fork);
    EACH (const rec, r, part->members)
        bits_remove(matches, *r);
    return output_commit(output);
}

static void write_parts(const struct splitter *splitter, struct bits matches) {
    struct invocation *invocation = splitter->invocation;
    struct subset *subset =
        subset_open(splitter->model, splitter->arena, drops_of(invocation->options[DROP]));
    if (!subset)
        return;
    size_t files = 0;
    bits_clear(matches);
    EACH (const struct part, part, splitter->parts) {
        if (!part->members.count)
            continue;
        if (!write_part(splitter, subset, part, matches))
            return;
        tell_of_part(splitter, part);
        files++;
    }
    struct buf text = {splitter->arena};
    buf_format(&text, "wrote %zu file%s", files, plural(files));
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
    if (!sort_matches(&splitter, matches) || !choose_paths(&splitter))
        return STATUS_ERROR;
    if (splitter.parts.count == 1)
        warn_at(invocation->diag, 0, "no match has a value for %s", invocation->options[BY]);
    if (make_folder(invocation->diag, invocation->settings->output))
        write_parts(&splitter, matches);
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
