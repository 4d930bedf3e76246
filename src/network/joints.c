#include "geometry/point_grid.h"
#include "geometry/store.h"
#include "network/joint_search.h"

// Several ends may report one doubt, and shapes may settle what ports left in doubt. So a doubt
// counts only if no joint and no earlier doubt lies in its cell or in the next.
static void count_doubts(struct joint_search *search) {
    double size = fmax(search->tolerance, 5 * search->mm);
    struct hash_table taken = {0};
    for (size_t i = 0; search->doubts.count && i < search->result.found.count; i++)
        hash_set(&taken, search->arena, grid_cell(size, search->result.found.at[i].at), 1);
    EACH (const struct doubt, doubt, search->doubts) {
        bool is_new = true;
        for (int i = 0; i < 27 && is_new; i++) {
            int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
            is_new = hash_get(&taken, grid_cell(size, moved(doubt->at, VEC3(x, y, z), size))) ==
                     NOT_FOUND;
        }
        struct doubt_count *total = &search->result.doubts[doubt->cause];
        if (is_new && !total->count++)
            total->first = doubt->element;
        hash_set(&taken, search->arena, grid_cell(size, doubt->at), 1);
    }
}

struct joints joints_find(const struct model *model, struct arena *arena, const struct bits *scope,
                          double tolerance) {
    struct arena scratch = {model->diag};
    struct joint_search *search = NEW(&scratch, struct joint_search);
    if (!search)
        return (struct joints){0};
    struct shape_input in = shape_input_start(model, &scratch);
    search->model = model;
    search->arena = &scratch;
    search->scope = scope;
    search->mm = input_mm(&in, 1);
    search->tolerance = fmax(tolerance, 0.01 * search->mm); // less than that is rounding
    search->result_arena = arena;
    search->paired_ports = bits_new(&scratch, model_size(model));
    for (struct joint_worker *w = search->workers; w < search->workers + model->threads; w++)
        *w = (struct joint_worker){
            {model->diag}, {model->diag}, {model, &w->arena}, {model, &w->arena}};

    port_states_prepare(model);
    relation_map(model, REL_TYPE);
    pair_ports(search);
    joint_face_vec faces = read_joint_faces(search);
    review_pairs(search, faces, pair_ends(search, faces));
    count_doubts(search);

    struct joints result = search->result;
    for (unsigned i = 0; i < model->threads; i++) {
        arena_free(&search->workers[i].arena);
        arena_free(&search->workers[i].scratch);
    }
    arena_free(&scratch);
    return result;
}
