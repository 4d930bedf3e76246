// The tables hold indices and never pointers, so they cost nothing at start-up: only the pages
// that a run touches are read. scripts/schemagen/classes.py writes rows in the order of these
// structs' fields.
#include "schema/schema.h"

#include "schema/subclasses.h"

// `preorder` numbers the classes from 1, depth first through the inheritance tree. A class and its
// descendants thus have `subtree_size` consecutive numbers, which makes schema_is_a one comparison.
// The row of a class that the schema lacks is all zero.
struct class_row {
    uint16_t preorder, subtree_size;
    class_id parent;
    uint16_t first_attribute, first_inverse;
    uint8_t attribute_count, inverse_count;
    bool abstract, borrowed;
};

struct type_row {
    uint32_t name;
    uint8_t kind;
    bool unique;
    type_id of;
    class_id cls;
    uint16_t min, max;
    uint16_t first, count; // in `items` or `choices`
};

struct partners {
    class_id type, occurrence;
};

struct schema {
    char name[16];
    enum schema_version version;
    uint16_t first_named_type, named_type_count; // sorted by name
    struct class_row classes[CLASS_COUNT];
};

#include "schema/generated/schema.inc"

static const char *string_at(uint32_t offset) {
    return (const char *)&strings + offset;
}

// Orders as the tables are sorted: by bytes, in upper case.
static int compare_name(span name, const char *known) {
    for (size_t i = 0; i < name.len; i++) {
        if (!known[i])
            return 1;
        int order = (unsigned char)ascii_upper(name.at[i]) - (unsigned char)ascii_upper(known[i]);
        if (order)
            return order;
    }
    return known[name.len] ? -1 : 0;
}

// The index from `low` up to `high` whose name is `name`, or -1.
static inline int binary_search(span name, int low, int high, const char *(*name_at)(uint16_t)) {
    while (low < high) {
        int middle = (low + high) / 2;
        int order = compare_name(name, name_at((uint16_t)middle));
        if (order == 0)
            return middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return -1;
}

const struct schema *schema_get(enum schema_version version) {
    return (unsigned)version < SCHEMA_COUNT ? &schemas[version] : NULL;
}

const struct schema *schema_lenient(const struct schema *schema) {
    return schema ? &lenient_schemas[schema->version] : NULL;
}

const struct schema *schema_strict(const struct schema *schema) {
    return schema ? &schemas[schema->version] : NULL;
}

enum schema_version schema_version(const struct schema *schema) {
    return schema->version;
}

const char *schema_name(const struct schema *schema) {
    return schema ? schema->name : "";
}

// The first prefix that matches a FILE_SCHEMA identifier decides. IFC2X4 was the working name of
// IFC4, and an IFC4X that is newer than any here is read as the newest.
static const struct {
    char prefix[8];
    enum schema_version version;
} identifier_prefixes[] = {
    {"IFC2X2", IFC2X2_FINAL}, {"IFC2X3", IFC2X3},      {"IFC2X4", IFC4},   {"IFC2X", IFC2X_FINAL},
    {"IFC4X0", IFC4},         {"IFC4X1", IFC4X1},      {"IFC4X2", IFC4X2}, {"IFC4X", IFC4X3_ADD2},
    {"IFC4.1", IFC4X1},       {"IFC4.2", IFC4X2},      {"IFC4_1", IFC4X1}, {"IFC4_2", IFC4X2},
    {"IFC4.3", IFC4X3_ADD2},  {"IFC4_3", IFC4X3_ADD2}, {"IFC4", IFC4},
};

const struct schema *schema_find(span identifier, bool *exact) {
    span name = NO_SPAN;
    span_split(&identifier, '{', &name); // an object identifier may follow
    name = span_trim(name);
    const struct schema *found = NULL;
    for (size_t i = 0; i < COUNT_OF(identifier_prefixes) && !found; i++) {
        span start = {name.at, size_min(name.len, strlen(identifier_prefixes[i].prefix))};
        if (span_is_nocase(start, identifier_prefixes[i].prefix))
            found = &schemas[identifier_prefixes[i].version];
    }
    if (exact)
        *exact = found && span_is_nocase(name, found->name);
    return found;
}

const char *class_name(class_id cls) {
    return cls < CLASS_COUNT ? string_at(class_names[cls]) : "";
}

class_id class_find(span name) {
    int found = binary_search(name, 1, CLASS_COUNT, class_name);
    return found < 0 ? NO_CLASS : (class_id)found;
}

const char *attr_name(attr_id attr) {
    return attr < ATTR_COUNT ? string_at(attr_names[attr]) : "";
}

attr_id attr_find(span name) {
    int found = binary_search(name, 1, ATTR_COUNT, attr_name);
    return found < 0 ? NO_ATTR : (attr_id)found;
}

static const struct class_row *class_row(const struct schema *schema, class_id cls) {
    return schema && cls < CLASS_COUNT ? &schema->classes[cls] : &schemas[0].classes[NO_CLASS];
}

bool schema_knows(const struct schema *schema, class_id cls) {
    return class_row(schema, cls)->preorder != 0;
}

bool schema_has(const struct schema *schema, class_id cls) {
    return schema_knows(schema, cls) && !class_row(schema, cls)->borrowed;
}

bool schema_is_abstract(const struct schema *schema, class_id cls) {
    return class_row(schema, cls)->abstract;
}

class_id schema_parent(const struct schema *schema, class_id cls) {
    return class_row(schema, cls)->parent;
}

bool schema_is_a(const struct schema *schema, class_id cls, class_id ancestor) {
    const struct class_row *ancestor_row = class_row(schema, ancestor);
    return (unsigned)(class_row(schema, cls)->preorder - ancestor_row->preorder) <
           ancestor_row->subtree_size;
}

void schema_mark_subclasses(const struct schema *schema, class_id ancestor,
                            bool marks[CLASS_COUNT]) {
    const struct class_row *top = class_row(schema, ancestor);
    if (!schema || !top->subtree_size)
        return;
    marks[ancestor] = true;
    // Most classes have no subclass, and the search stops at the last one.
    const struct class_row *row = schema->classes;
    unsigned first = top->preorder + 1U, count = top->subtree_size - 1U;
    for (unsigned left = count; left; row++) {
        if (row->preorder - first < count) {
            marks[row - schema->classes] = true;
            left--;
        }
    }
}

struct attributes schema_attributes(const struct schema *schema, class_id cls) {
    const struct class_row *row = class_row(schema, cls);
    return (struct attributes){&attributes[row->first_attribute], row->attribute_count};
}

int schema_position(const struct schema *schema, class_id cls, attr_id attr) {
    struct attributes all = schema_attributes(schema, cls);
    for (size_t i = 0; i < all.count; i++)
        if (all.at[i].name == attr)
            return (int)i;
    return -1;
}

struct inverses schema_inverses(const struct schema *schema, class_id cls) {
    const struct class_row *row = class_row(schema, cls);
    return (struct inverses){&inverses[row->first_inverse], row->inverse_count};
}

static const struct type_row *type_row(const struct schema *schema, type_id type) {
    return &types[schema && type < COUNT_OF(types) ? type : NO_TYPE];
}

struct type schema_type(const struct schema *schema, type_id type) {
    const struct type_row *row = type_row(schema, type);
    return (struct type){
        .kind = (enum type_kind)row->kind,
        .name = string_at(row->name),
        .of = row->of,
        .cls = row->cls,
        .min = row->min,
        .max = row->max,
        .unique = row->unique,
        .count = row->count,
    };
}

type_id schema_underlying(const struct schema *schema, type_id type) {
    while (type_row(schema, type)->kind == TYPE_DEFINED)
        type = types[type].of;
    return type;
}

static const char *named_type_name(uint16_t index) {
    return string_at(types[named_types[index]].name);
}

type_id schema_find_type(const struct schema *schema, span name) {
    if (!schema)
        return NO_TYPE;
    int first = schema->first_named_type;
    int found = binary_search(name, first, first + schema->named_type_count, named_type_name);
    return found < 0 ? NO_TYPE : named_types[found];
}

type_id schema_named_type(const struct schema *schema, size_t index) {
    bool exists = schema && index < schema->named_type_count;
    return exists ? named_types[schema->first_named_type + index] : NO_TYPE;
}

const char *schema_item(const struct schema *schema, type_id type, size_t index) {
    const struct type_row *row = type_row(schema, type);
    return row->kind == TYPE_ENUM && index < row->count ? string_at(items[row->first + index]) : "";
}

int schema_find_item(const struct schema *schema, type_id type, span item) {
    const struct type_row *row = type_row(schema, type);
    if (row->kind != TYPE_ENUM)
        return -1;
    for (int i = 0; i < row->count; i++)
        if (compare_name(item, string_at(items[row->first + i])) == 0)
            return i;
    return -1;
}

type_id schema_choice(const struct schema *schema, type_id type, size_t index) {
    const struct type_row *row = type_row(schema, type);
    return row->kind == TYPE_SELECT && index < row->count ? choices[row->first + index] : NO_TYPE;
}

class_id class_type_of(class_id occurrence) {
    return occurrence < CLASS_COUNT ? partners[occurrence].type : NO_CLASS;
}

class_id class_occurrence_of(class_id type) {
    return type < CLASS_COUNT ? partners[type].occurrence : NO_CLASS;
}

attr_id schema_label(const struct schema *schema, class_id cls) {
    static const attr_id labels[] = {A_ObjectType, A_ElementType, A_ProcessType, A_ResourceType};
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (schema_position(schema, cls, labels[i]) >= 0)
            return labels[i];
    return NO_ATTR;
}
