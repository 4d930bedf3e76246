#include "subset/long_lists.h"

#include "model/mutate.h"

enum { LONG_FROM = 512, MEMBERS_LEFT = 2 }; // in bytes; and the most that any schema requires

static bool prunes_members(const struct class_info *info) {
    return (info->flags & (KEEP_UP | KEEP_PEERS | KEEP_ALL_MEMBERS)) == KEEP_UP;
}

struct list_reader {
    struct long_lists *lists;
    const struct subset *subset;
    struct arena *arena, scratch;
    pair_vec items;
    struct buf shortened;
};

static bool may_be_excluded(const struct subset *subset, rec r) {
    return bits_has(subset->drop_records, r) ||
           (subset->groups_need_members && model_is_a(subset->model, r, IfcGroup));
}

// Notes the items of a list, and appends a few members that are never excluded. False if there are
// too few of those, or if the list holds anything but references. The closure must also see each
// member that is itself a relationship.
static bool read_items(struct list_reader *reader, value members) {
    const struct subset *subset = reader->subset;
    struct long_lists *lists = reader->lists;
    size_t left = 0;
    EACH_ITEM (item, members) {
        uint64_t id;
        if (!value_ref(item, &id))
            return false;
        rec member = model_find(subset->model, id);
        uint32_t number = (uint32_t)lists->item_ends.count;
        if (number == UINT32_MAX ||
            !PUSH(reader->arena, &lists->item_ends, (uint32_t)(span_end(item) - members.at)))
            return false;
        if (member == NO_REC)
            continue;
        if (model_is_a(subset->model, member, IfcRelationship))
            return false;
        PUSH(&reader->scratch, &reader->items, (struct pair){member, number});
        if (left < MEMBERS_LEFT && !may_be_excluded(subset, member)) {
            buf_char(&reader->shortened, left++ ? ',' : '(');
            buf_add(&reader->shortened, item);
        }
    }
    return left == MEMBERS_LEFT;
}

static void read_list(struct list_reader *reader, const struct record *record, value members) {
    struct long_lists *lists = reader->lists;
    size_t first_item = lists->item_ends.count, first_pair = reader->items.count;
    struct buf *text = &reader->shortened;
    text->count = 0;
    buf_add(text, span_between(record->text.at, members.at));
    if (!read_items(reader, members)) {
        lists->item_ends.count = first_item;
        reader->items.count = first_pair;
        return;
    }
    buf_char(text, ')');
    buf_add(text, span_between(span_end(members), span_end(record->text)));
    model_replace_text(&lists->shortened, record->at, buf_span(text));
    struct long_list list = {*record, members, (uint32_t)first_item,
                             (uint32_t)lists->item_ends.count};
    if (PUSH(reader->arena, &lists->lists, list))
        hash_set(&lists->list_of, reader->arena, record->at, (uint32_t)lists->lists.count - 1);
}

// An estimate that reads no text.
static bool may_be_long(const struct model *model, size_t r) {
    return r >= model->index.count ||
           index_offset(&model->index, r + 1) - index_offset(&model->index, r) >= LONG_FROM ||
           overlay_edit(&model->overlay, (rec)r);
}

void long_lists_read(struct long_lists *lists, const struct subset *subset, struct arena *arena) {
    const struct model *model = subset->model;
    *lists = (struct long_lists){model, model_fork(model)};
    struct list_reader reader = {
        lists, subset, arena, {model->diag}, .shortened = {&reader.scratch}};
    EACH_BIT (r, subset->graph.has_many_members) {
        const struct class_info *info = keep_graph_class(&subset->graph, (rec)r);
        if (!prunes_members(info) || !may_be_long(model, r) || failed(model->diag))
            continue;
        struct record record = model_record(model, (rec)r);
        value members = value_item(record.args, (size_t)info->members_at);
        if (members.len >= LONG_FROM && members.len < UINT32_MAX && span_ends(members, ")"))
            read_list(&reader, &record, members);
    }
    lists->items_of = multimap_build(arena, model_size(model), &reader.items, 1);
    arena_adopt(arena, &lists->shortened.overlay.arena);
    arena_free(&reader.scratch);
}

// The place of the first item that is at least `item`.
static size_t find_item(rec_vec items, uint32_t item) {
    size_t low = 0;
    for (size_t high = items.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (items.at[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The copy has the list as it is up to the first member that goes, so that prune_refs has something
// to remove. After that it has only the kept members, each with the comma and spaces before it.
struct record long_lists_cut(const struct long_lists *lists, rec r, struct bits kept, rec_vec items,
                             struct arena *scratch) {
    uint32_t place = hash_get(&lists->list_of, r);
    if (place == NOT_FOUND)
        return model_record(lists->model, r);
    const struct long_list *list = &lists->lists.at[place];
    struct record record = list->record;
    span rest = list->members;
    for (rec member = r; bits_has(kept, member);)
        if (!model_next_rec(lists->model, &rest, &member))
            return record;
    struct buf text = {scratch};
    buf_add(&text, span_between(record.text.at, rest.at));
    const char *members = list->members.at;
    const uint32_t *ends = lists->item_ends.at;
    for (size_t i = find_item(items, list->first_item);
         i < items.count && items.at[i] < list->end_item; i++)
        if (members + ends[items.at[i]] > rest.at)
            buf_add(&text,
                    span_between(members + ends[items.at[i] - 1], members + ends[items.at[i]]));
    buf_add(&text, span_between(members + ends[list->end_item - 1], span_end(record.text)));
    if (failed(scratch->diag))
        return record;
    record.args =
        span_between(text.at + (record.args.at - record.text.at),
                     text.at + text.count - (span_end(record.text) - span_end(record.args)));
    record.text = buf_span(&text);
    return record;
}
