// link: adds the connections that the exporter left out. network/joints.h finds them, and
// add_links.c writes their records.
#include <inttypes.h>

#include "geometry/store.h"
#include "network/links.h"
#include "query/region.h"
#include "stage/change_list.h"
#include "stage/link/add_links.h"

enum { TOLERANCE, DRY_RUN, LOG };

static const struct option options[] = {
    [TOLERANCE] = {"tolerance", 0, "LENGTH", "the widest gap in a joint (default: 4mm)"},
    [DRY_RUN] = {"dry-run", 0, NULL, "write the list of new links as CSV, and no model"},
    [LOG] = {"log", 0, "PATH", "write that list to a file too"},
    {0},
};

struct link_state {
    double tolerance;
    bool in_metres; // else it is in the project's unit
    struct change_list changes;
};

static bool prepare(struct invocation *invocation) {
    struct link_state *state = invocation->state = NEW(&invocation->arena, struct link_state);
    if (!state)
        return false;
    const char **args = invocation->options;
    const char *tolerance = args[TOLERANCE] ? args[TOLERANCE] : "4mm";
    if (!parse_length(invocation->diag, "--tolerance", span_of(tolerance), &state->tolerance,
                      &state->in_metres))
        return false;
    if (state->tolerance < 0)
        return fail(invocation->diag, "--tolerance cannot be negative");
    return change_list_open(&state->changes, invocation, args[DRY_RUN] != NULL, args[LOG]);
}

// In the project's unit. A number without a unit is easily meant for millimetres in a model that is
// in metres, so there is a limit.
static bool find_tolerance(const struct link_state *state, const struct model *model,
                           struct arena *scratch, double *tolerance) {
    double metre = shape_input_start(model, scratch).units.metre;
    *tolerance = state->tolerance * (state->in_metres ? metre : 1);
    return *tolerance <= 1.0001 * metre ||
           fail(model->diag, "--tolerance is over 1 m%s",
                state->in_metres ? "" : " in this model's unit; give a unit, as in 5mm");
}

static void list_changes(struct change_list *changes, const struct model *model,
                         const struct joints *joints) {
    static const char *const sources[JOINT_KINDS] = {[JOINT_PORTS] = "ports",
                                                     [JOINT_FACES] = "faces",
                                                     [JOINT_SOCKET] = "socket",
                                                     [JOINT_CORNER] = "corner",
                                                     [JOINT_SURFACE] = "surface"};
    struct arena scratch = {model->diag};
    EACH (const struct joint, joint, joints->found) {
        struct change change = {joint->elements[0], SPAN("connected"), SPAN("NULL"),
                                model_text(model, &scratch, joint->elements[1], A_GlobalId),
                                span_of(sources[joint->kind])};
        change_list_add(changes, model, &scratch, &change);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

// Returns how many doubtful joints there are.
static size_t warn_of_doubts(const struct model *model, const struct joints *joints) {
    static const char *const causes[DOUBT_CAUSES] = {
        [DOUBT_RIVALS] = "more than two ends or ports meet",
        [DOUBT_SERVICES] = "the services differ",
        [DOUBT_SYSTEMS] = "the systems differ",
        [DOUBT_DIRECTIONS] = "both ports are sources, or both are sinks",
        [DOUBT_SIZES] = "the ends differ in size or shape",
        [DOUBT_SIDES] = "the faces may be sides, and not ends",
        [DOUBT_INSIDE] = "two segments meet inside another element",
        [DOUBT_MISPLACED] = "an element has a misplaced port",
        [DOUBT_TOO_MANY] = "an element has hundreds of ports",
    };
    size_t total = 0;
    for (size_t cause = NO_DOUBT + 1; cause < DOUBT_CAUSES; cause++) {
        struct doubt_count doubts = joints->doubts[cause];
        total += doubts.count;
        if (doubts.count)
            warn_at(model->diag, model_line(model, doubts.first),
                    "%zu joint%s left open where %s; %s at #%" PRIu64, doubts.count,
                    plural(doubts.count), causes[cause],
                    doubts.count == 1 ? "it is" : "the first is", model_id(model, doubts.first));
    }
    struct doubt_count unreadable = joints->unreadable;
    if (unreadable.count)
        warn_at(model->diag, model_line(model, unreadable.first),
                "no ends for %zu element%s whose shape or placement cannot be read; %s #%" PRIu64,
                unreadable.count, plural(unreadable.count),
                unreadable.count == 1 ? "it is" : "the first is",
                model_id(model, unreadable.first));
    return total;
}

static void summarise_joints(struct invocation *invocation, struct arena *arena,
                             const struct joints *joints, size_t doubtful) {
    struct buf text = {arena};
    size_t links = joints->found.count, ports = 0;
    EACH (const struct joint, joint, joints->found)
        ports += (size_t)(joint->ports[0] == NO_REC) + (joint->ports[1] == NO_REC);
    if (links)
        buf_format(&text, "%s %zu link%s", invocation->writes_model ? "added" : "would add", links,
                   plural(links));
    else
        buf_text(&text, "no links to add");
    if (ports)
        buf_format(&text, " and %zu port%s", ports, plural(ports));
    if (doubtful)
        buf_format(&text, "; %zu doubtful joint%s left open", doubtful, plural(doubtful));
    invocation_summarise(invocation, buf_string(&text));
}

static void hint_at_tolerance(const struct model *model, struct arena *scratch) {
    rec_vec elements = model_list(model, scratch, IfcDistributionFlowElement);
    EACH (const rec, element, elements)
        if (has_ends(model, *element))
            return;
    if (elements.count > 1)
        warn_at(
            model->diag, 0,
            "no two ends meet; if elements are drawn with gaps between them, allow for that, as "
            "with --tolerance 100mm");
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct link_state *state = invocation->state;
    double tolerance;
    if (!invocation_needs_ifc(invocation, model) ||
        !find_tolerance(state, model, scratch, &tolerance))
        return STATUS_ERROR;
    if (!schema_has(model->schema, IfcDistributionPort)) {
        warn_at(model->diag, 0, "link: %s has no ports, so nothing is linked",
                schema_name(model->schema));
        return STATUS_OK;
    }
    struct bits scope = {0};
    if (invocation->selection) {
        scope = invocation_select(invocation, model, scratch);
        if (bits_next(scope, 0) == scope.size)
            warn_at(invocation->diag, 0, "link: the query matches nothing");
    }
    struct joints joints =
        joints_find(model, scratch, invocation->selection ? &scope : NULL, tolerance);
    if (failed(model->diag))
        return STATUS_ERROR;
    size_t doubtful = warn_of_doubts(model, &joints);
    if (!joints.found.count && !doubtful && !invocation->options[TOLERANCE])
        hint_at_tolerance(model, scratch);
    summarise_joints(invocation, scratch, &joints, doubtful);
    if (change_list_wanted(&state->changes))
        list_changes(&state->changes, model, &joints);
    if (invocation->writes_model) {
        relations_forget(model->relations); // the shapes that were kept make room for new records
        add_links(model, scratch, &joints);
    }
    return STATUS_OK;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct link_state *state = invocation->state;
    if (state)
        change_list_close(&state->changes);
    return status;
}

const struct stage link_stage = {
    .name = "link",
    .operands = "",
    .summary = "add the ports and links that the exporter left out",
    .examples = "ifcsift link plant.ifc -o linked.ifc\n"
                "ifcsift link --dry-run --tolerance 10mm plant.ifc\n"
                "ifcsift link then table flow --group-by network plant.ifc\n",
    .options = options,
    .makes_many_passes = true,
    .query = QUERY_OPTION,
    .writes_model = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
