// Finds the systems, materials, classification references and containers that a value names.
#include "stage/set/relation/relation.h"

#include "base/number.h"
#include "edit/list_items.h"
#include "ifc/classifications.h"
#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "network/systems.h"
#include "step/lex/string_codec.h"

enum { MOST_CLASSES = 6, MOST_SHOWN = 3 };

static const class_id target_classes[RELATION_KINDS][MOST_CLASSES] = {
    [RELATION_KIND(TARGET_SYSTEM)] = {IfcSystem},
    [RELATION_KIND(TARGET_MATERIAL)] = {IfcMaterial, IfcMaterialDefinition, IfcMaterialLayerSet,
                                        IfcMaterialLayer, IfcMaterialList},
    [RELATION_KIND(TARGET_CLASSIFICATION)] = {IfcClassificationReference},
    [RELATION_KIND(TARGET_CONTAINER)] = {IfcSpatialElement, IfcSpatialStructureElement},
};

static bool is_target(const struct model *model, enum path_target kind, rec r) {
    if (r == NO_REC ||
        (model->index.ids.duplicates.count && model_find(model, model_id(model, r)) != r))
        return false; // no reference can mean a record whose id an earlier one has
    if (kind == TARGET_SYSTEM)
        return is_system(model, r);
    for (const class_id *cls = target_classes[RELATION_KIND(kind)]; *cls; cls++)
        if (model_is_a(model, r, *cls))
            return true;
    return false;
}

span classification_system_name(struct ancestry *ancestry, struct arena *arena, rec reference) {
    return model_text(ancestry->model, arena, classification_system(ancestry, reference), A_Name);
}

// What names a record better than its Name does: its GlobalId, or SYSTEM:CODE. Else empty.
static span key_of(struct ancestry *ancestry, struct arena *arena, rec r) {
    const struct model *model = ancestry->model;
    if (!model_is_a(model, r, IfcClassificationReference))
        return model_text(model, arena, r, A_GlobalId);
    struct buf key = {arena};
    span code = classification_code(model, arena, r);
    buf_add(&key, classification_system_name(ancestry, arena, r));
    if (!key.count || !code.len)
        return NO_SPAN;
    buf_char(&key, ':');
    buf_add(&key, code);
    return buf_span(&key);
}

static span shown_name(const struct model *model, struct arena *arena, rec r) {
    struct buf name = {arena};
    datum_format(&name, model, &(struct datum){DATUM_RECORD, r}, false);
    return buf_span(&name);
}

// A name of an earlier rank hides the same name of a later one. So Steel is the IfcMaterial, though
// a profile set may have that name too.
enum name_rank { BY_KEY, BY_NAME, BY_OTHER_NAME, NAME_RANKS };

static span name_of_rank(struct ancestry *ancestry, struct arena *arena, enum path_target kind,
                         rec r, enum name_rank rank) {
    const struct model *model = ancestry->model;
    bool is_composite = kind == TARGET_MATERIAL && !model_is_a(model, r, IfcMaterial);
    if (rank == BY_KEY)
        return key_of(ancestry, arena, r);
    if (rank == (is_composite ? BY_OTHER_NAME : BY_NAME))
        return shown_name(model, arena, r);
    return kind == TARGET_CONTAINER ? model_text(model, arena, r, A_LongName) : NO_SPAN;
}

static void index_names(const struct edit_run *run, enum path_target kind,
                        struct target_index *index) {
    const struct model *model = run->model;
    struct classes classes = {0};
    for (const class_id *cls = target_classes[RELATION_KIND(kind)]; *cls; cls++)
        classes_add(&classes, model->schema, *cls);
    rec_vec list = model_list_classes(model, run->arena, &classes);
    struct ancestry ancestry = {model, run->arena};
    pair_vec pairs = {0};
    for (enum name_rank rank = BY_KEY; rank < NAME_RANKS; rank++) {
        size_t first = index->names.texts.count;
        for (size_t i = 0; i < list.count; i++) {
            model_prefetch(model, list.at, i, list.count);
            span name = is_target(model, kind, list.at[i])
                            ? name_of_rank(&ancestry, run->arena, kind, list.at[i], rank)
                            : NO_SPAN;
            uint32_t number = name.len ? names_add(&index->names, run->arena, name) : NOT_FOUND;
            if (number != NOT_FOUND && number >= first)
                PUSH(run->arena, &pairs, (struct pair){number, list.at[i]});
        }
    }
    index->records = multimap_build(run->arena, index->names.texts.count, &pairs, 1);
}

static void index_classification_systems(const struct edit_run *run, struct target_index *index) {
    rec_vec list = model_list(run->model, run->arena, IfcClassification);
    EACH (const rec, r, list) {
        span name = model_text(run->model, run->arena, *r, A_Name);
        if (names_add(&index->system_names, run->arena, name) == index->systems.count)
            PUSH(run->arena, &index->systems, *r);
    }
}

static bool any_port_has_group(const struct model *model) {
    struct bits members = relation_map(model, REL_GROUPS)->keys;
    EACH_BIT (r, members)
        if (model_is_a(model, (rec)r, IfcPort))
            return true;
    return false;
}

// It also builds the relations that the planners read, so that they need not wait for each other.
static void index_kind(const struct edit_run *run, enum path_target kind,
                       struct target_index *index) {
    const struct model *model = run->model;
    index_names(run, kind, index);
    if (kind == TARGET_SYSTEM && (index->ports_have_groups = any_port_has_group(model)))
        relation_map(model, REL_PORTS);
    if (kind == TARGET_CLASSIFICATION)
        index_classification_systems(run, index);
    if (kind == TARGET_MATERIAL || kind == TARGET_CLASSIFICATION) {
        relation_map(model, kind == TARGET_MATERIAL ? REL_MATERIAL : REL_CLASSIFICATION);
        relation_map(model, REL_TYPE);
    }
    if (kind == TARGET_CONTAINER)
        relation_map(model, REL_CONTAINER);
}

void targets_index(struct edit_run *run) {
    struct target_index *all = NEW_ARRAY(run->arena, struct target_index, RELATION_KINDS);
    for (unsigned i = 0; all && run->records.count && i < RELATION_KINDS; i++)
        if (run->assigns[i])
            index_kind(run, TARGET_SYSTEM + i, &all[i]);
    run->targets = all;
}

const struct target_index *targets_of(const struct edit_run *run, enum path_target kind) {
    return &run->targets[RELATION_KIND(kind)];
}

bool split_classification(const struct target_index *index, span text, span *system, span *code) {
    const char *cut = NULL;
    for (const char *c = text.at; c < span_end(text); c++)
        if (*c == ':' &&
            (!cut || names_find(&index->system_names, span_between(text.at, c)) != NOT_FOUND))
            cut = c;
    if (!cut)
        return false;
    *system = span_between(text.at, cut);
    if (names_find(&index->system_names, *system) == NOT_FOUND)
        *system = span_trim(*system);
    *code = span_trim(span_between(cut + 1, span_end(text)));
    return system->len && code->len;
}

bool is_wanted(wanted_vec wanted, rec target) {
    EACH (const struct wanted_target, each, wanted)
        if (each->r == target)
            return true;
    return false;
}

static bool is_known(const struct target_index *index, span text) {
    return names_find(&index->names, text) != NOT_FOUND;
}

// A name without the spaces around it, or around the colon of SYSTEM:CODE, unless the model spells
// it with them.
static span tidy_name(struct edit_planner *planner, enum path_target kind, span text) {
    const struct target_index *index = targets_of(planner->run, kind);
    span system, code;
    if (is_known(index, text))
        return text;
    text = span_trim(text);
    if (kind != TARGET_CLASSIFICATION || is_known(index, text) ||
        !split_classification(index, text, &system, &code))
        return text;
    return arena_format(planner->scratch, "%.*s:%.*s", SPAN_ARG(system), SPAN_ARG(code));
}

static bool is_id(span text, uint64_t *id) {
    return span_starts(text, "#") && parse_unsigned((span){text.at + 1, text.len - 1}, id);
}

static bool reject_ambiguous(struct edit_planner *planner, span text, struct u32_slice records) {
    struct buf list = {planner->scratch};
    for (size_t i = 0; i < size_min(records.count, MOST_SHOWN); i++) {
        span key = key_of(&planner->ancestry, planner->scratch, records.at[i]);
        key = key.len ? key : ref_to(planner->model, planner->scratch, records.at[i]);
        buf_format(&list, "%s%.*s (%.*s)", i ? ", " : "", SPAN_ARG(key),
                   SPAN_ARG(model_class_name(planner->model, records.at[i])));
    }
    return reject_input(&planner->parser,
                        "'%.*s' is ambiguous, since %zu have that name; give one of: %s%s",
                        SPAN_ARG(text), records.count, buf_string(&list),
                        records.count > MOST_SHOWN ? ", ..." : "");
}

// Exporters repeat a material, or a reference with the same code, and then any of them will do.
static bool are_alike(struct edit_planner *planner, enum path_target kind,
                      struct u32_slice records) {
    if (kind != TARGET_CLASSIFICATION)
        return kind == TARGET_MATERIAL;
    // The first and the last stand for all, so that each record takes a fixed time.
    return span_equal(key_of(&planner->ancestry, planner->scratch, records.at[0]),
                      key_of(&planner->ancestry, planner->scratch, records.at[records.count - 1]));
}

static bool find_target(struct edit_planner *planner, enum path_target kind,
                        struct u32_slice current, wanted_vec found, struct wanted_target *item) {
    const struct model *model = planner->model;
    const struct target_index *index = targets_of(planner->run, kind);
    struct u32_slice named = multimap_get(&index->records, names_find(&index->names, item->text));
    // A whole IfcClassification may be among the current ones, though it is in no index.
    for (size_t i = 0; (named.count || kind == TARGET_CLASSIFICATION) && i < current.count; i++) {
        rec r = current.at[i];
        if ((item->r == NO_REC || is_wanted(found, item->r)) &&
            (span_equal(item->text, shown_name(model, planner->scratch, r)) ||
             span_equal(item->text, key_of(&planner->ancestry, planner->scratch, r))))
            item->r = r;
    }
    if (item->r != NO_REC)
        return true;
    if (named.count > 1 && !are_alike(planner, kind, named))
        return reject_ambiguous(planner, item->text, named);
    uint64_t id;
    if (named.count)
        item->r = named.at[0];
    else if (!item->quoted && is_id(item->text, &id) &&
             is_target(model, kind, model_find(model, id)))
        item->r = model_find(model, id);
    return true;
}

static bool is_quoted(span text, span item) {
    return item.at > text.at && item.at[-1] == '"';
}

// Whether text with a comma is several items, and not one name such as `Heating, north wing`.
static bool is_list(const struct edit_planner *planner, const struct edit_request *request,
                    user_value_vec items) {
    const struct target_index *index = targets_of(planner->run, request->target);
    size_t known = 0, quoted = 0;
    EACH (const struct user_value, item, items) {
        span system, code;
        known += is_known(index, item->text) ||
                 (request->target == TARGET_CLASSIFICATION &&
                  split_classification(index, item->text, &system, &code));
        quoted += is_quoted(request->input.text, item->text);
    }
    if (request->target != TARGET_SYSTEM && request->target != TARGET_CLASSIFICATION)
        return quoted && items.count == 1;
    return quoted || known == items.count || (known && request->from_row);
}

static user_value_vec items_of(struct edit_planner *planner, const struct edit_request *request) {
    const struct target_index *index = targets_of(planner->run, request->target);
    struct user_value input = {request->input.text, .whole_items = &index->names};
    user_value_vec items = {0};
    if ((holds_item_separator(input.text) || span_starts(input.text, "\"")) &&
        !is_known(index, input.text) &&
        split_items(&planner->parser, &input, NO_VALUE, NO_VALUE, &items) &&
        is_list(planner, request, items))
        return items;
    items.count = 0;
    PUSH(planner->scratch, &items, input);
    return items;
}

static bool repeats(wanted_vec wanted, const struct wanted_target *item) {
    EACH (const struct wanted_target, each, wanted)
        if (each->r == item->r && (item->r != NO_REC || span_equal(each->text, item->text)))
            return true;
    return false;
}

bool targets_read(struct edit_planner *planner, const struct edit_request *request,
                  struct u32_slice current, wanted_vec *wanted) {
    if (request->input.unset)
        return true;
    user_value_vec items = items_of(planner, request);
    EACH (const struct user_value, each, items) {
        struct wanted_target item = {NO_REC, tidy_name(planner, request->target, each->text),
                                     is_quoted(request->input.text, each->text)};
        if (!find_target(planner, request->target, current, *wanted, &item))
            return false;
        if (!repeats(*wanted, &item))
            PUSH(planner->scratch, wanted, item);
    }
    return !failed(planner->model->diag);
}

bool check_new_name(struct edit_planner *planner, const struct wanted_target *wanted, span name) {
    const struct schema *schema = planner->model->schema;
    uint64_t id;
    if (text_is_blank(name))
        return reject_input(&planner->parser, "takes a name, or NULL to remove it");
    if (!wanted->quoted && (!global_id_problem(wanted->text) || is_id(wanted->text, &id)))
        return reject_input(&planner->parser,
                            "cannot be %.*s, since none has that %s; if it is a new name, put it "
                            "in double quotes",
                            SPAN_ARG(name), span_starts(name, "#") ? "id" : "GlobalId");
    const struct attribute *label =
        &schema_attributes(schema, IfcMaterial).at[schema_position(schema, IfcMaterial, A_Name)];
    value encoded;
    return encode_attribute(&planner->parser, &(struct user_value){name}, label, NO_VALUE, NO_REC,
                            &encoded);
}
