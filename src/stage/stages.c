// The table of stages, in the order that help lists them.
#include "stage/stage.h"

extern const struct stage grep_stage;
extern const struct stage table_stage;
extern const struct stage extract_stage;
extern const struct stage fix_stage;
extern const struct stage set_stage;
extern const struct stage link_stage;
extern const struct stage check_stage;
extern const struct stage stats_stage;
extern const struct stage graph_stage;
extern const struct stage split_stage;
extern const struct stage diff_stage;

static const struct stage *const stages[] = {
    &grep_stage,  &table_stage, &extract_stage, &fix_stage,   &set_stage,  &link_stage,
    &check_stage, &stats_stage, &graph_stage,   &split_stage, &diff_stage,
};

const struct stage *stage_at(size_t index) {
    return index < COUNT_OF(stages) ? stages[index] : NULL;
}

const struct stage *stage_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        if (strcmp(stages[i]->name, name) == 0)
            return stages[i];
    return NULL;
}
