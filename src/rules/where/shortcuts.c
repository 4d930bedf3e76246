// The quick twins of the predicates that most records meet. Each looks only at what the fast path
// noted while it read the record. If that does not show that the rule holds, the predicate decides.
#include "rules/where/predicates.h"

enum { ANY_DIMENSION = TRAIT_2D | TRAIT_3D, ANY_RATIO = TRAIT_X | TRAIT_Y | TRAIT_Z };

static const struct fast_attribute *on_path(const struct bound_rule *bound,
                                            const struct fast_record *record) {
    return &record->attributes[bound->path_at];
}

static const struct fast_attribute *nth(const struct bound_rule *bound,
                                        const struct fast_record *record, size_t n) {
    return &record->attributes[bound->attr_at[n]];
}

static bool all_2d(const struct bound_rule *bound, const struct fast_record *record) {
    return on_path(bound, record)->traits & TRAIT_2D;
}

static bool all_3d(const struct bound_rule *bound, const struct fast_record *record) {
    return on_path(bound, record)->traits & TRAIT_3D;
}

static bool few_enough(const struct bound_rule *bound, const struct fast_record *record) {
    return !bound->row->min && bound->row->classes[0] &&
           on_path(bound, record)->references <= bound->row->max;
}

static bool one_dimension(const struct bound_rule *bound, const struct fast_record *record) {
    unsigned others = bound->attr_at[1] < 0 ? ANY_DIMENSION : nth(bound, record, 1)->traits;
    return nth(bound, record, 0)->traits & others & ANY_DIMENSION;
}

// Two directions cannot be parallel if one has a 0 where the other does not.
static bool zeros_differ(const struct bound_rule *bound, const struct fast_record *record) {
    const struct fast_attribute *a = nth(bound, record, 0), *b = nth(bound, record, 1);
    return !a->references || !b->references ||
           (a->traits && b->traits && ((a->traits ^ b->traits) & ANY_RATIO));
}

static bool has_z(const struct bound_rule *bound, const struct fast_record *record) {
    return nth(bound, record, 0)->traits & TRAIT_Z;
}

static bool is_set(const struct bound_rule *bound, const struct fast_record *record) {
    return value_is_set(nth(bound, record, 0)->text);
}

static bool set_alike(const struct bound_rule *bound, const struct fast_record *record) {
    return value_is_set(nth(bound, record, 0)->text) == value_is_set(nth(bound, record, 1)->text);
}

static bool has_no_minus(const struct bound_rule *bound, const struct fast_record *record) {
    return ascii_digit(nth(bound, record, 0)->text.at[0]);
}

// With no target, there is nothing of the wrong class or with the wrong item.
static bool has_no_target(const struct bound_rule *bound, const struct fast_record *record) {
    return !on_path(bound, record)->references && !bound->row->min;
}

// What a shortcut reads, which the class must have as forward attributes.
enum shortcut_needs { NEEDS_PATH, NEEDS_ONE_ATTR, NEEDS_TWO_ATTRS };

static const struct {
    where_predicate *predicate;
    where_shortcut *shortcut;
    enum shortcut_needs needs;
} twins[] = {
    {is_2d, all_2d, NEEDS_PATH},
    {is_3d, all_3d, NEEDS_PATH},
    {count_in_range, few_enough, NEEDS_PATH},
    {attr_is_item, has_no_target, NEEDS_PATH},
    {all_of_classes, has_no_target, NEEDS_PATH},
    {none_of_classes, has_no_target, NEEDS_PATH},
    {same_dimension, one_dimension, NEEDS_ONE_ATTR},
    {leaves_xy_plane, has_z, NEEDS_ONE_ATTR},
    {attr_is_set, is_set, NEEDS_ONE_ATTR},
    {not_negative, has_no_minus, NEEDS_ONE_ATTR},
    {axes_not_parallel, zeros_differ, NEEDS_TWO_ATTRS},
    {both_or_neither_set, set_alike, NEEDS_TWO_ATTRS},
};

void bind_shortcut(struct bound_rule *bound, const struct schema *schema, class_id cls) {
    const struct where_row *row = bound->row;
    for (size_t i = 0; i < COUNT_OF(bound->attr_at); i++)
        bound->attr_at[i] = schema_position(schema, cls, row->attrs[i]);
    bound->path_at = schema_position(schema, cls, row->path.first);
    const bool has[] = {
        [NEEDS_PATH] = bound->path_at >= 0 && !row->path.then && !bound->inverse,
        [NEEDS_ONE_ATTR] = bound->attr_at[0] >= 0,
        [NEEDS_TWO_ATTRS] = bound->attr_at[0] >= 0 && bound->attr_at[1] >= 0,
    };
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        if (twins[i].predicate == row->predicate && has[twins[i].needs])
            bound->shortcut = twins[i].shortcut;
}
