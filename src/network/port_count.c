#include "network/port_count.h"

#include "model/parallel_filter.h"

struct marks {
    const struct model *model;
    int relating_at, related_at;
    struct bits matches, linked, on_types, selected;
};

// In IFC2X_FINAL a link has the attributes of a connection between elements.
static int side_at(const struct model *model, attr_id attr, attr_id in_ifc2x) {
    int position = schema_position(model->schema, IfcRelConnectsPorts, attr);
    return position < 0 ? schema_position(model->schema, IfcRelConnectsPorts, in_ifc2x) : position;
}

static void mark_link(const struct marks *marks, const struct record *link) {
    value a, b;
    value_two_items(link->args, marks->relating_at, &a, marks->related_at, &b);
    rec one = model_resolve(marks->model, a), other = model_resolve(marks->model, b);
    if (one != NO_REC && other != NO_REC) {
        bits_claim(marks->linked, one);
        bits_claim(marks->linked, other);
    }
}

static void mark_owned(const struct marks *marks, const struct record *tie, attr_id owner_attr,
                       attr_id ports_attr) {
    const struct model *model = marks->model;
    rec owner = model_resolve(model, record_attr(model, tie, owner_attr));
    bool is_type = model_is_a(model, owner, IfcTypeObject);
    bool is_match = bits_has(marks->matches, owner);
    EACH_REC (port, model, is_type || is_match ? record_attr(model, tie, ports_attr) : NO_VALUE) {
        bits_claim(marks->on_types, is_type ? port : NO_REC);
        bits_claim(marks->selected, is_match ? port : NO_REC);
    }
}

static bool mark_ports(const void *marks, struct arena *scratch, const struct record *tie) {
    (void)scratch;
    if (tie->cls == IfcRelConnectsPorts)
        mark_link(marks, tie);
    else if (tie->cls == IfcRelConnectsPortToElement)
        mark_owned(marks, tie, A_RelatedElement, A_RelatingPort);
    else
        mark_owned(marks, tie, A_RelatingObject, A_RelatedObjects);
    return false;
}

struct port_count ports_count(const struct model *model, struct arena *arena, rec_vec ports,
                              rec_vec ties, const struct bits *matches) {
    struct marks marks = {model, side_at(model, A_RelatingPort, A_RelatingElement),
                          side_at(model, A_RelatedPort, A_RelatedElement)};
    marks.matches = matches ? *matches : (struct bits){0};
    marks.selected = bits_copy(arena, marks.matches);
    marks.linked = bits_new(arena, model_size(model));
    marks.on_types = bits_new(arena, model_size(model));
    parallel_filter(model, &ties, mark_ports, &marks);
    struct port_count count = {0};
    EACH (const rec, port, ports) {
        if (matches && !bits_has(marks.selected, *port))
            continue;
        if (bits_has(marks.linked, *port))
            count.linked++;
        else if (bits_has(marks.on_types, *port))
            count.on_types++;
        else
            count.open++;
    }
    return count;
}
