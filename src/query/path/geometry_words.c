#include "query/path/geometry_words.h"

#include "geometry/warnings.h"
#include "query/path/read_internal.h"

void read_geometry(struct path_context *context, rec r) {
    if (context->next && context->next->word)
        emit_record(context, r);
}

enum { LENGTH, DIAMETER, WIDTH, HEIGHT };

static void read_size_word(struct path_context *context, rec r) {
    struct geometry_cache *cache = context_geometry(context);
    if (!model_is_a(context->model, r, IfcFlowSegment))
        return;
    if (cache->sized != r) {
        struct fault fault = segment_size(context_placements(context), r, &cache->size);
        if (fault.kind)
            note_unmeasured(context->model, r, ASPECT_TUBES, fault);
        cache->sized = r;
    }
    const struct segment_size *size = &cache->size;
    const double sizes[] = {[LENGTH] = size->length,
                            [DIAMETER] = size->diameter,
                            [WIDTH] = size->width,
                            [HEIGHT] = size->height};
    double wanted = sizes[context->step->word->argument];
    if (wanted > 0)
        emit_length(context, r, wanted);
}

// NULL if there is none. Many products have no shape by nature, so that needs no warning.
static const struct box *box_of(struct path_context *context, rec r) {
    struct geometry_cache *cache = context_geometry(context);
    if (!model_is_a(context->model, r, IfcProduct))
        return NULL;
    if (cache->boxed != r) {
        struct fault fault = product_box(context_placements(context), r, &cache->box);
        if (fault.kind && fault.kind != FAULT_NO_SHAPE)
            note_unmeasured(context->model, r, ASPECT_EXTENT, fault);
        cache->boxed = r;
        cache->has_box = !fault.kind;
    }
    return cache->has_box ? &cache->box : NULL;
}

// The argument of these is the axis: 0, 1 or 2.

static void read_min(struct path_context *context, rec r) {
    const struct box *box = box_of(context, r);
    if (box)
        emit_length(context, r, box->min.at[context->step->word->argument]);
}

static void read_max(struct path_context *context, rec r) {
    const struct box *box = box_of(context, r);
    if (box)
        emit_length(context, r, box->max.at[context->step->word->argument]);
}

static void read_centre(struct path_context *context, rec r) {
    const struct box *box = box_of(context, r);
    if (box)
        emit_length(context, r, between(box->min, box->max, 0.5).at[context->step->word->argument]);
}

const struct path_word geometry_words[] = {
    {"length", read_size_word, .argument = LENGTH},
    {"diameter", read_size_word, .argument = DIAMETER},
    {"width", read_size_word, .argument = WIDTH},
    {"height", read_size_word, .argument = HEIGHT},
    {"min_x", read_min, .argument = 0},
    {"min_y", read_min, .argument = 1},
    {"min_z", read_min, .argument = 2},
    {"max_x", read_max, .argument = 0},
    {"max_y", read_max, .argument = 1},
    {"max_z", read_max, .argument = 2},
    {"x", read_centre, .argument = 0},
    {"y", read_centre, .argument = 1},
    {"z", read_centre, .argument = 2},
    {0},
};
