// Finds the linked ports that lie apart. It is done before the records are judged, since a worker
// must remember the placements that it has met, or a deep chain would be walked for each port.
#include <math.h>

#include "rules/flow/group.h"

#include "base/threads.h"
#include "geometry/placement.h"

// In metres: more than a gasket or an exporter's rounding, and less than any missing piece.
static const double tolerance = 0.01;

// Poses take much room, so a worker forgets them when it has many. It stops doing so once it has
// met a deep chain, which would be dear to walk again.
enum { MANY_POSES = 4096, DEEP_CHAIN = 64 };

struct stray {
    uint64_t link;
    double metres;
};

struct surveyor {
    struct arena arena, memory;
    struct placements placements; // in `memory`
    bool met_deep_chain;
    VEC(struct stray) strays; // in `arena`
    char apart[64];           // neighbours are written by different threads
};

struct survey {
    const struct check *check;
    double unit; // the project's unit of length, in metres
    rec_vec ports;
    struct surveyor *surveyors;
};

static bool locate(struct surveyor *surveyor, rec port, struct pose *pose) {
    struct placements *placements = &surveyor->placements;
    if (placements->known.count > MANY_POSES && !surveyor->met_deep_chain) {
        arena_reset(&surveyor->memory);
        *placements = (struct placements){placements->model, &surveyor->memory};
    }
    size_t before = placements->known.count;
    bool found = world_pose(placements, port, pose);
    surveyor->met_deep_chain |= placements->known.count - before > DEEP_CHAIN;
    return found;
}

static void survey_link(const struct survey *survey, struct surveyor *surveyor, rec port,
                        rec other) {
    struct pose a, b;
    if (!locate(surveyor, port, &a) || !locate(surveyor, other, &b))
        return;
    double square = 0;
    for (size_t i = 0; i < COUNT_OF(a.origin); i++)
        square += (a.origin[i] - b.origin[i]) * (a.origin[i] - b.origin[i]);
    double metres = sqrt(square) * survey->unit;
    if (metres > tolerance && isfinite(metres))
        PUSH(&surveyor->arena, &surveyor->strays, (struct stray){link_key(port, other), metres});
}

static void survey_range(void *context, unsigned worker, size_t from, size_t to) {
    const struct survey *survey = context;
    const struct check *check = survey->check;
    for (size_t i = from; i < to; i++) {
        rec port = survey->ports.at[i];
        struct u32_slice others = related(check->model, REL_LINKS, port);
        EACH (const rec, other, others)
            if (port < *other && (check_covers(check, port) || check_covers(check, *other)))
                survey_link(survey, &survey->surveyors[worker], port, *other);
    }
}

// A link that an element realizes, as a cable does between two devices, is meant to span a
// distance.
static void keep_strays(struct check *check, struct flow *flow, const struct surveyor *surveyor) {
    if (!surveyor->strays.count)
        return;
    const struct multimap *realized =
        relation_spec_map(check->model, (struct relation_spec){IfcRelConnectsPorts, A_RelatingPort,
                                                               A_RealizingElement});
    EACH (const struct stray, stray, surveyor->strays) {
        if (bits_has(realized->keys, stray->link >> 32) ||
            bits_has(realized->keys, stray->link & UINT32_MAX))
            continue;
        if (PUSH(check->arena, &flow->distances, stray->metres))
            hash_set(&flow->apart, check->arena, stray->link, (uint32_t)flow->distances.count - 1);
    }
}

void find_ports_apart(struct check *check, struct flow *flow) {
    const struct model *model = check->model;
    struct survey survey = {check, flow->units.of[measure_of_type(SPAN("IfcLengthMeasure"))].scale,
                            model_list(model, check->scratch, IfcPort),
                            NEW_ARRAY(check->scratch, struct surveyor, model->threads)};
    if (!survey.surveyors)
        return;
    for (unsigned i = 0; i < model->threads; i++)
        survey.surveyors[i] =
            (struct surveyor){{model->diag}, {model->diag}, {model, &survey.surveyors[i].memory}};
    parallel_for(model->threads, survey.ports.count, 1024, survey_range, &survey);
    for (unsigned i = 0; i < model->threads; i++) {
        arena_free(&survey.surveyors[i].memory);
        keep_strays(check, flow, &survey.surveyors[i]);
        arena_free(&survey.surveyors[i].arena);
    }
}
