// Finds the names that are left after people_blank, in any other text, and warns of them.
#include "subset/people/people.h"

#include <inttypes.h>

#include "base/threads.h"
#include "base/utf8.h"
#include "ifc/global_id.h"

enum { GRAIN = 1 << 15, MOST_SHOWN = 5 };

struct leftover {
    span name;
    rec r;
    bool in_comment;
};

struct leftover_batch {
    struct arena arena;
    VEC(struct leftover) found;
};

struct leftover_search {
    const struct model *model;
    const struct name_search *names;
    struct bits kept;
    struct leftover_batch *batches;
};

// The first name in the strings and comments of STEP text. A GlobalId may hold one by chance.
static struct leftover find_in_text(const struct leftover_search *search, struct arena *scratch,
                                    span text, bool with_vendors) {
    const char *at = text.at, *end = span_end(text);
    while ((at = seek(at, end, '\'', '/', '\'', '/')) < end) {
        span token = span_between(at, skip_string_comment_or_byte(at, end));
        bool is_comment = *at == '/';
        span words = is_comment ? token : model_decode(search->model, scratch, token);
        span name = global_id_problem(words) ? name_search_find(search->names, words, with_vendors)
                                             : NO_SPAN;
        if (name.len)
            return (struct leftover){name, NO_REC, is_comment};
        at = span_end(token);
    }
    return (struct leftover){NO_SPAN};
}

// The comments after a record are written with it.
static struct leftover find_in_record(const struct leftover_search *search, struct arena *scratch,
                                      rec r) {
    const struct model *model = search->model;
    const struct overlay_record *edit = overlay_edit(&model->overlay, r);
    bool with_vendors = model_class(model, r) != IfcApplication;
    struct leftover found =
        edit ? find_in_text(search, scratch, edit->text, with_vendors) : (struct leftover){NO_SPAN};
    if (found.name.len || r >= model->index.count)
        return found;
    const char *start = edit ? span_end(model_source_text(model, r)) : model_source_at(model, r);
    const char *end = model->bytes.at + index_offset(&model->index, (size_t)r + 1);
    return find_in_text(search, scratch, span_between(start, end), with_vendors);
}

static void search_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct leftover_search *search = context;
    struct leftover_batch *batch = &search->batches[from / GRAIN];
    struct arena scratch = {search->model->diag};
    batch->arena = scratch;
    for (size_t r = from; r < to; r++) {
        if (!bits_has(search->kept, r))
            continue;
        struct leftover found = find_in_record(search, &scratch, (rec)r);
        if (found.name.len)
            PUSH(
                &batch->arena, &batch->found,
                (struct leftover){arena_copy(&batch->arena, found.name), (rec)r, found.in_comment});
        if (scratch.blocks)
            arena_reset(&scratch);
    }
    arena_free(&scratch);
}

// The records in which one name is the first.
struct name_count {
    struct leftover first;
    size_t count;
};

static void warn_of_name(const struct model *model, struct arena *arena,
                         const struct name_count *total) {
    struct buf name = {arena}, advice = {arena};
    buf_printable(&name, total->first.name);
    if (total->first.in_comment) {
        buf_text(&advice, "it is in a comment there, which a text editor finds");
    } else {
        buf_text(&advice, "to list them, run on the result: ifcsift grep '/");
        buf_name_pattern(&advice, total->first.name);
        buf_text(&advice, "/'");
    }
    warn_at(model->diag, 0, "'%s' is in %zu of them, such as #%" PRIu64 " %.*s; %s",
            buf_string(&name), total->count, model_id(model, total->first.r),
            SPAN_ARG(model_class_name(model, total->first.r)), buf_string(&advice));
}

static void warn_of_leftovers(const struct leftover_search *search, struct arena *arena,
                              size_t batch_count) {
    const struct model *model = search->model;
    struct names seen = {0};
    VEC(struct name_count) totals = {0};
    size_t count = 0;
    for (size_t i = 0; i < batch_count; i++) {
        EACH (const struct leftover, found, search->batches[i].found) {
            uint32_t number = names_add(&seen, arena, found->name);
            if (number == totals.count)
                PUSH(arena, &totals, (struct name_count){*found});
            if (number < totals.count)
                totals.at[number].count++;
            count++;
        }
    }
    if (count)
        warn_at(model->diag, 0, "--drop people: a name still stands in the text of %zu record%s",
                count, plural(count));
    for (size_t i = 0; i < size_min(totals.count, MOST_SHOWN); i++)
        warn_of_name(model, arena, &totals.at[i]);
    if (totals.count > MOST_SHOWN)
        warn_at(model->diag, 0, "%zu more names are not shown", totals.count - MOST_SHOWN);
}

static void warn_of_part(const struct leftover_search *search, struct arena *arena, span text,
                         const char *where) {
    struct buf name = {arena};
    buf_printable(&name, find_in_text(search, arena, text, false).name);
    if (name.count)
        warn_at(search->model->diag, 0, "--drop people: '%s' still stands %s", buf_string(&name),
                where);
}

void people_warn_of_names(const struct model *model, const struct name_search *names,
                          struct bits kept) {
    if (model->diag->quiet || !names->runs.count)
        return;
    struct arena arena = {model->diag};
    size_t batch_count = (model_size(model) + GRAIN - 1) / GRAIN;
    struct leftover_search search = {model, names, kept,
                                     NEW_ARRAY(&arena, struct leftover_batch, batch_count)};
    if (search.batches) {
        parallel_for(model->threads, model_size(model), GRAIN, search_range, &search);
        warn_of_leftovers(&search, &arena, batch_count);
        for (size_t i = 0; i < batch_count; i++)
            arena_free(&search.batches[i].arena);
    }
    warn_of_part(&search, &arena, model_header(model), "in the header, outside the blanked fields");
    warn_of_part(&search, &arena,
                 span_between(model->bytes.at + model->index.end, span_end(model->bytes)),
                 "after the last record");
    arena_free(&arena);
}
