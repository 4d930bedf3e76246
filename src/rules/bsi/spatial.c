// SPS003, SPS005 and SPS007: which parents a product has in the model's spatial tree.
#include "rules/bsi/group.h"

enum { CONTAINER, WHOLE, NEST, HOST, PARENT_KINDS };

static const char *const parent_phrases[PARENT_KINDS] = {
    [CONTAINER] = "contained in",
    [WHOLE] = "a part of",
    [NEST] = "nested in",
    [HOST] = "a feature of",
};

struct parent_maps parent_maps_build(const struct model *model) {
    return (struct parent_maps){relation_map(model, REL_CONTAINER),
                                relation_map(model, REL_AGGREGATE), relation_map(model, REL_NEST),
                                relation_map(model, REL_HOST)};
}

static rec first_of(const struct multimap *map, rec r) {
    struct u32_slice all = multimap_get(map, r);
    return all.count ? all.at[0] : NO_REC;
}

static bool is_feature(const struct model *model, rec element) {
    // IFC2X_FINAL has openings, but no class for features.
    return model_is_a(model, element, IfcFeatureElement) ||
           model_is_a(model, element, IfcOpeningElement);
}

static void report_parents(struct check *check, const rec parent[PARENT_KINDS]) {
    struct buf text = {check->scratch};
    for (size_t i = 0; i < PARENT_KINDS; i++)
        if (parent[i] != NO_REC)
            buf_format(&text, "%s%s %s", text.count ? " and " : "", parent_phrases[i],
                       mention(check, parent[i]));
    REPORT(check, SPS005, .problem = phrase(check, "the element is %s", buf_string(&text)),
           .remedy = "keep only one of these",
           .cause = "the element has more than one kind of parent",
           .remedy_for_all = "keep one: a part or a nested element needs no container of its own",
           .related = {parent, PARENT_KINDS});
}

static void report_contained_part(struct check *check, size_t rule, rec whole, rec container) {
    REPORT(check, rule,
           .problem =
               phrase(check, "the element is a part of %s, which places it", mention(check, whole)),
           .remedy = phrase(check, "take it out of %s", mention(check, container)),
           .cause = "a part has a container of its own",
           .remedy_for_all = "take it out of that, since its whole places it",
           .related = RECORDS(whole, container));
}

static void report_uncontained(struct check *check, const char *what) {
    REPORT(check, SPS007,
           .problem = phrase(check, "the %s is in no storey, space or other container", what),
           .remedy = "add it to an IfcRelContainedInSpatialStructure");
}

static void check_element(struct check *check, rec element, const rec parent[PARENT_KINDS]) {
    const struct model *model = check->model;
    size_t count = 0;
    for (size_t i = 0; i < PARENT_KINDS; i++)
        count += parent[i] != NO_REC;
    // Before IFC4, nesting is one way to decompose.
    bool nests_decompose = schema_version(model->schema) < IFC4;
    rec whole = parent[WHOLE] == NO_REC && nests_decompose ? parent[NEST] : parent[WHOLE];
    bool contained = parent[CONTAINER] != NO_REC, feature = is_feature(model, element);

    if (contained && whole != NO_REC)
        report_contained_part(check, SPS003, whole, parent[CONTAINER]);
    if (count > 1)
        report_parents(check, parent);
    if (!count)
        REPORT(check, SPS005, .problem = "the element has no parent",
               .remedy = feature
                             ? "tie it to the element that it is a feature of"
                             : "put it in a storey or a space, or make it a part of an assembly",
               .cause = feature ? "the feature has no parent" : NULL);
    if (contained && model_is_a(model, parent[WHOLE], IfcElement))
        report_contained_part(check, SPS007, parent[WHOLE], parent[CONTAINER]);
    // A nested element needs no container: with one, it would break SPS005.
    if (!contained && !feature && parent[WHOLE] == NO_REC && parent[NEST] == NO_REC)
        report_uncontained(check, "element");
}

static bool is_never_contained(const struct model *model, rec product) {
    return model_is_a(model, product, IfcPort) ||
           (schema_version(model->schema) >= IFC4X3_ADD2 &&
            model_is_a(model, product, IfcPositioningElement));
}

void check_spatial_parents(struct check *check, const struct parent_maps *parents,
                           const struct record *product) {
    const struct model *model = check->model;
    rec r = product->at, container = first_of(parents->container, r);
    if (model_is_a(model, r, IfcElement)) {
        check_element(check, r,
                      (rec[PARENT_KINDS]){[CONTAINER] = container,
                                          [WHOLE] = first_of(parents->whole, r),
                                          [NEST] = first_of(parents->nest, r),
                                          [HOST] = first_of(parents->host, r)});
    } else if (model_is_a(model, r, IfcGrid)) {
        if (container == NO_REC)
            report_uncontained(check, "grid");
    } else if (model_is_a(model, r, IfcAnnotation)) {
        if (container == NO_REC && !model_is_a(model, first_of(parents->nest, r), IfcAnnotation))
            report_uncontained(check, "annotation");
    } else if (container != NO_REC && is_never_contained(model, r)) {
        REPORT(check, SPS007, .problem = "only elements, grids and annotations have a container",
               .remedy = phrase(check, "take it out of %s", mention(check, container)),
               .cause = model_is_a(model, r, IfcPort) ? "a port has a container"
                                                      : "a positioning element has a container",
               .remedy_for_all = "take it out of its IfcRelContainedInSpatialStructure",
               .related = RECORDS(container));
    }
}
