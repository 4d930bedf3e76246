#include "rules/elements.h"

#include "network/ports.h"

#define NO_ELEMENT ((struct element){NO_REC})

// The rules use the strict schema, but a record of a borrowed class is an element all the same.
static bool is_a(const struct model *model, rec r, class_id ancestor) {
    return schema_is_a(schema_lenient(model->schema), model_class(model, r), ancestor);
}

// The record itself if it is an object or a type, where a port stands for its owner.
static rec as_element(const struct model *model, rec r) {
    struct u32_slice owners = {0};
    if (is_a(model, r, IfcPort))
        owners = port_elements(model, r);
    if (owners.count)
        return owners.at[0];
    // These are the kinds of IfcObjectDefinition, a class that the oldest schemas lack.
    return is_a(model, r, IfcObject) || is_a(model, r, IfcTypeObject) || is_a(model, r, IfcContext)
               ? r
               : NO_REC;
}

static rec first_element(const struct model *model, struct u32_slice records) {
    rec element = NO_REC;
    for (size_t i = 0; i < records.count && element == NO_REC; i++)
        element = as_element(model, records.at[i]);
    return element;
}

// What the attribute named Relating... holds, as the whole of an IfcRelAggregates. If that is no
// element, as in an IfcRelAssociatesMaterial, the first that the other attributes hold.
static struct element element_of_relationship(const struct model *model, rec r) {
    struct record record = model_record(model, r);
    struct attributes all = schema_attributes(schema_lenient(model->schema), record.cls);
    EACH (const struct attribute, attribute, all) {
        if (!span_starts(span_of(attr_name(attribute->name)), "Relating"))
            continue;
        value held = value_item(record.args, (size_t)(attribute - all.at));
        rec element = as_element(model, model_resolve(model, held));
        if (element != NO_REC)
            return (struct element){element};
    }
    struct element found = NO_ELEMENT;
    EACH_REC (other, model, record.args) {
        rec element = as_element(model, other);
        if (found.at == NO_REC)
            found.at = element;
        else if (element != NO_REC)
            return (struct element){found.at, true};
    }
    return found;
}

static struct element element_of_rooted(const struct model *model, rec r) {
    if (is_a(model, r, IfcRelationship))
        return element_of_relationship(model, r);
    if (!is_a(model, r, IfcPropertySetDefinition))
        return (struct element){as_element(model, r)};
    struct u32_slice holders = related(model, REL_PSET_OWNERS, r);
    return (struct element){first_element(model, holders), holders.count > 1};
}

// The searches. A record is read when its first element reaches it, and again when a second does,
// to mark all below it as shared. So none is read more than twice.

struct element_map {
    rec *elements; // for each record, its element + 1; or 0
    struct bits shared;
};

struct element_search {
    const struct model *model;
    struct arena *arena;
    struct element_map *map;
    struct classes ends; // the search does not enter these
    // Nor these: a placement stays with its product, however many others are relative to it.
    struct bits placements;
    rec_vec pending;
};

static const class_id of_the_whole_model[] = {
    IfcOwnerHistory,
    IfcApplication,
    IfcPerson,
    IfcOrganization,
    IfcPersonAndOrganization,
    IfcAddress,
    IfcActorRole,
    IfcUnitAssignment,
    IfcNamedUnit,
    IfcDerivedUnit,
    IfcMonetaryUnit,
    IfcDerivedUnitElement,
    IfcRepresentationContext,
    IfcPresentationLayerAssignment,
};

// Records that refer to what they describe, so that no reference leads to them.
static const struct {
    class_id cls;
    attr_id describes;
} attachments[] = {
    {IfcMaterialDefinitionRepresentation, A_RepresentedMaterial},
    {IfcMaterialProperties, A_Material},
    {IfcShapeAspect, A_PartOfProductDefinitionShape},
    {IfcStyledItem, A_Item},
    {IfcIndexedColourMap, A_MappedTo},
    {IfcIndexedTextureMap, A_MappedTo},
};

static struct element map_get(const struct element_map *map, rec r) {
    return map && r < map->shared.size && map->elements[r]
               ? (struct element){map->elements[r] - 1, bits_has(map->shared, r)}
               : NO_ELEMENT;
}

static void reach(struct element_search *search, rec r, struct element element) {
    struct element_map *map = search->map;
    bool is_first = !map->elements[r];
    bool is_shared = element.shared || (!is_first && map->elements[r] != element.at + 1);
    if (!is_first && (!is_shared || bits_has(map->shared, r)))
        return;
    if (is_first)
        map->elements[r] = element.at + 1;
    if (is_shared)
        bits_add(map->shared, r);
    PUSH(search->arena, &search->pending, r);
}

static void reach_references(struct element_search *search, rec from, struct element element) {
    const struct model *model = search->model;
    span rest = model_refs(model, from);
    for (rec r; model_next_rec(model, &rest, &r);)
        if (!search->ends.has[model_class(model, r)] && !bits_has(search->placements, r))
            reach(search, r, element);
}

static void reach_pending(struct element_search *search) {
    while (search->pending.count) {
        rec r = search->pending.at[--search->pending.count];
        reach_references(search, r, map_get(search->map, r));
    }
}

static void search_from_class(struct element_search *search, class_id cls) {
    rec_vec roots = model_list(search->model, search->arena, cls);
    EACH (const rec, root, roots) {
        struct element element = element_of_rooted(search->model, *root);
        if (element.at != NO_REC)
            reach_references(search, *root, element);
        reach_pending(search);
    }
    RELEASE(search->arena, &roots);
}

static void search_placements(struct element_search *search) {
    const struct model *model = search->model;
    rec_vec products = model_list(model, search->arena, IfcProduct);
    search->placements = bits_new(search->arena, model_size(model));
    EACH (const rec, product, products) {
        rec placement = model_ref(model, *product, A_ObjectPlacement);
        if (!is_a(model, placement, IfcObjectPlacement))
            continue;
        bits_add(search->placements, placement);
        reach(search, placement, (struct element){as_element(model, *product)});
    }
    reach_pending(search);
}

static void search_attachments(struct element_search *search, class_id cls, attr_id describes) {
    const struct model *model = search->model;
    rec_vec list = model_list(model, search->arena, cls);
    EACH (const rec, r, list) {
        struct element element = map_get(search->map, model_ref(model, *r, describes));
        if (element.at != NO_REC)
            reach(search, *r, element);
        reach_pending(search);
    }
    RELEASE(search->arena, &list);
}

static void search_properties(struct element_search *search) {
    search_from_class(search, IfcPropertySetDefinition);
}

static void search_others(struct element_search *search) {
    search_placements(search);
    search_from_class(search, IfcObject);
    search_from_class(search, IfcTypeObject);
    search_from_class(search, IfcRelAssociates);
    search_from_class(search, IfcRelConnects);
    for (size_t i = 0; i < COUNT_OF(attachments); i++)
        search_attachments(search, attachments[i].cls, attachments[i].describes);
}

// NULL on failure.
static struct element_map *build_map(const struct element_finder *finder,
                                     void (*search_all)(struct element_search *)) {
    const struct model *model = finder->model;
    struct element_map *map = NEW(finder->arena, struct element_map);
    if (!map || !(map->elements = NEW_ARRAY(finder->arena, rec, model_size(model))))
        return NULL;
    map->shared = bits_new(finder->arena, model_size(model));
    if (failed(model->diag))
        return NULL;
    struct arena scratch = {model->diag};
    struct element_search search = {model, &scratch, map};
    classes_add(&search.ends, schema_lenient(model->schema), IfcRoot);
    for (size_t i = 0; i < COUNT_OF(of_the_whole_model); i++)
        classes_add(&search.ends, schema_lenient(model->schema), of_the_whole_model[i]);
    search_all(&search);
    arena_free(&scratch);
    return map;
}

struct element element_of_record(struct element_finder *finder, rec r) {
    const struct model *model = finder->model;
    if (r == NO_REC || !model->schema || failed(model->diag))
        return NO_ELEMENT;
    if (is_a(model, r, IfcRoot))
        return element_of_rooted(model, r);
    for (size_t i = 0; i < COUNT_OF(of_the_whole_model); i++)
        if (is_a(model, r, of_the_whole_model[i]))
            return NO_ELEMENT;
    bool is_property = is_a(model, r, IfcProperty) || is_a(model, r, IfcPhysicalQuantity) ||
                       is_a(model, r, IfcPropertyEnumeration);
    struct element_map **map = is_property ? &finder->of_properties : &finder->of_others;
    if (!*map && !finder->never_searches)
        *map = build_map(finder, is_property ? search_properties : search_others);
    return map_get(*map, r);
}

struct element element_of_finding(struct element_finder *finder, const struct finding *finding) {
    const struct model *model = finder->model;
    if (!model->schema)
        return NO_ELEMENT;
    rec own = as_element(model, finding->subject);
    if (own != NO_REC)
        return (struct element){own};
    rec named = first_element(model, finding->related);
    if (named == NO_REC)
        return element_of_record(finder, finding->subject);
    return (struct element){named, is_a(model, finding->subject, IfcRoot) &&
                                       element_of_rooted(model, finding->subject).shared};
}
