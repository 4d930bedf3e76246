// The seven IFC schemas, as read-only tables of facts.
//
// Classes and attribute names are numbered once, across all schemas, so code can say
// `IfcPipeSegment` or `A_ObjectType` whatever the file is, and ask the schema whether and where it
// exists. Every function takes a NULL schema, which stands for a STEP file that is not IFC and has
// no classes at all, and any class_id, whether or not the schema has it.
#ifndef SCHEMA_SCHEMA_H
#define SCHEMA_SCHEMA_H

#include "base/span.h"
#include "schema/generated/names.h" // NO_CLASS, Ifc..., CLASS_COUNT; NO_ATTR, A_..., ATTR_COUNT

typedef uint16_t class_id;
typedef uint16_t attr_id; // the name of a forward or an inverse attribute
typedef uint16_t type_id; // the type of a value, within one schema
enum { NO_TYPE = 0 };

// Loops over the classes, or the attribute names, of all schemas.
#define EACH_CLASS(cls) for (class_id cls = NO_CLASS + 1; (cls) < (class_id)CLASS_COUNT; (cls)++)
#define EACH_ATTR(attr) for (attr_id attr = NO_ATTR + 1; (attr) < (attr_id)ATTR_COUNT; (attr)++)

// Oldest first.
enum schema_version {
    IFC2X_FINAL,
    IFC2X2_FINAL,
    IFC2X3,
    IFC4,
    IFC4X1,
    IFC4X2,
    IFC4X3_ADD2,
    SCHEMA_COUNT
};

struct schema;

const struct schema *schema_get(enum schema_version version);
enum schema_version schema_version(const struct schema *schema); // schema must not be NULL
const char *schema_name(const struct schema *schema);            // "IFC4X3_ADD2"; "" for NULL

// Exporters write classes that their declared schema lacks, such as an IfcMember in IFC2X2. So each
// schema has a lenient form, which borrows every such class, with its parent and attributes, from
// the next official schema that has it, or else from the newest. Models are read by the lenient
// form, and only `check` uses the strict one. schema_get and schema_find give the strict form.
const struct schema *schema_lenient(const struct schema *schema);
const struct schema *schema_strict(const struct schema *schema);

// The schema for a FILE_SCHEMA identifier, or NULL if it is not IFC 2x or later. `exact` is false
// when the identifier was mapped to the nearest schema, as a release candidate is. Letter case
// alone makes no difference.
const struct schema *schema_find(span identifier, bool *exact);

// Names. Look-ups ignore letter case, and give NO_CLASS or NO_ATTR for a name in no schema.
const char *class_name(class_id cls); // "IfcPipeSegment"; "" for NO_CLASS
class_id class_find(span name);
const char *attr_name(attr_id attr);
attr_id attr_find(span name);

// Classes.
// Whether the schema itself declares the class. Ask this before writing a record of it.
bool schema_has(const struct schema *schema, class_id cls);
// Whether the schema declares or borrows the class. The functions below make no difference between
// those two.
bool schema_knows(const struct schema *schema, class_id cls);
bool schema_is_abstract(const struct schema *schema, class_id cls);
class_id schema_parent(const struct schema *schema, class_id cls);
// Whether `cls` is `ancestor` or descends from it. False if the schema lacks either. O(1).
bool schema_is_a(const struct schema *schema, class_id cls, class_id ancestor);

// Forward attributes, inherited ones first: one for each value of a record.
struct attribute {
    attr_id name;
    type_id type;
    bool optional;
    bool derived; // redeclared as derived in this class, so written `*`
};

struct attributes {
    const struct attribute *at;
    size_t count;
};

struct attributes schema_attributes(const struct schema *schema, class_id cls);
int schema_position(const struct schema *schema, class_id cls, attr_id attr); // or -1

// Inverse attributes, inherited ones too. Each stands for the records of class `source` whose
// attribute `via` refers to this record: ContainedInStructure is IfcRelContainedInSpatialStructure
// via RelatedElements.
enum { UNBOUNDED = UINT16_MAX };

struct inverse {
    attr_id name;
    class_id source;
    attr_id via;
    uint16_t min, max;
    bool single; // declared as one record, not as a set
};

struct inverses {
    const struct inverse *at;
    size_t count;
};

struct inverses schema_inverses(const struct schema *schema, class_id cls);

// Types.
enum type_kind {
    TYPE_INTEGER,
    TYPE_REAL,
    TYPE_NUMBER,
    TYPE_STRING, // of `min` to `max` characters
    TYPE_BINARY,
    TYPE_BOOLEAN,
    TYPE_LOGICAL,
    TYPE_ENUM,    // has items
    TYPE_ENTITY,  // a reference to a `cls`
    TYPE_SELECT,  // has choices
    TYPE_DEFINED, // another name for `of`, as IfcLabel is for a string
    TYPE_LIST,    // these three hold `min` to `max` values of type `of`
    TYPE_SET,
    TYPE_ARRAY,
};

struct type {
    enum type_kind kind;
    const char *name; // "IfcLabel"; "" for an unnamed type, such as LIST OF IfcLabel
    type_id of;
    class_id cls;
    uint16_t min, max;
    bool unique;  // a set, or a list of unique values
    size_t count; // items or choices
};

struct type schema_type(const struct schema *schema, type_id type);
// Follows TYPE_DEFINED down to a type of another kind: IfcPositiveLengthMeasure gives REAL.
type_id schema_underlying(const struct schema *schema, type_id type);
// A named type, such as the keyword of `IFCLABEL('x')`, in any letter case; or NO_TYPE.
type_id schema_find_type(const struct schema *schema, span name);
// All named types, sorted by name. NO_TYPE past the last.
type_id schema_named_type(const struct schema *schema, size_t index);
// An enumeration's item, in upper case and without dots.
const char *schema_item(const struct schema *schema, type_id type, size_t index);
int schema_find_item(const struct schema *schema, type_id type, span item); // any case; or -1
// A select's choice. Nested selects are flattened, so a choice is never a select.
type_id schema_choice(const struct schema *schema, type_id type, size_t index);

// Pairs an occurrence class with its type class, as IfcPipeSegment with IfcPipeSegmentType, even if
// a file's schema has only one of the two. NO_CLASS if there is no such partner. A type that later
// schemas dropped maps one way only: IfcDoorStyle gives IfcDoor, but IfcDoor gives IfcDoorType.
class_id class_type_of(class_id occurrence);
class_id class_occurrence_of(class_id type);

// The attribute that holds the label of a USERDEFINED record: ObjectType, ElementType, ProcessType
// or ResourceType. NO_ATTR if the class has none.
attr_id schema_label(const struct schema *schema, class_id cls);

#endif
