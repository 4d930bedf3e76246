#include "geometry/map_parameters.h"

#include "base/number.h"
#include "ifc/properties.h"

// A name's letters and digits, in lower case: "ePSet_MapConversion" gives "epsetmapconversion".
static span folded(struct arena *scratch, span name) {
    struct buf text = {scratch};
    for (size_t i = 0; i < name.len; i++)
        if (ascii_letter(name.at[i]) || ascii_digit(name.at[i]))
            buf_char(&text, ascii_lower(name.at[i]));
    return buf_span(&text);
}

static measure_id length_measure(void) {
    return measure_of_unit_type(SPAN("LENGTHUNIT"));
}

// A unit that a property names in words, such as METRE or "US survey foot".
static struct unit unit_of_name(struct arena *scratch, span name) {
    static const struct {
        const char *symbol, *part;
        double metres;
    } known[] = {
        {"mm", "milli", 1e-3},
        {"cm", "centi", 1e-2},
        {"dm", "deci", 0.1},
        {"km", "kilo", 1e3},
        {"ftus", "us", 1200.0 / 3937},
        {"usft", "survey", 1200.0 / 3937},
        {"ft", "foot", 0.3048},
        {"ft", "feet", 0.3048},
        {"in", "inch", 0.0254},
        {"m", "metre", 1},
        {"m", "meter", 1},
    };
    name = folded(scratch, name);
    for (size_t i = 0; name.len && i < COUNT_OF(known); i++)
        if (span_is(name, known[i].symbol) ||
            memmem(name.at, name.len, known[i].part, strlen(known[i].part)))
            return (struct unit){length_measure(), known[i].metres, 0};
    return NO_UNIT;
}

// The numbers are the attributes of an operation, or the properties of a set with the same names.
struct parameter_reader {
    const struct model *model;
    struct arena *scratch;
    rec source;
};

// In any letter case, and Easting for Eastings.
static rec find_member(const struct parameter_reader *reader, attr_id attr) {
    span wanted = folded(reader->scratch, span_of(attr_name(attr)));
    span singular = {wanted.at, wanted.len - span_ends(wanted, "s")};
    EACH_REC (member, reader->model, pset_members(reader->model, reader->source)) {
        span name =
            folded(reader->scratch, model_text(reader->model, reader->scratch, member, A_Name));
        if (span_equal(name, wanted) || span_equal(name, singular))
            return member;
    }
    return NO_REC;
}

static double read_number(const struct parameter_reader *reader, attr_id attr) {
    const struct model *model = reader->model;
    value v = model_is_a(model, reader->source, IfcCoordinateOperation)
                  ? model_attr(model, reader->source, attr)
                  : model_attr(model, find_member(reader, attr), A_NominalValue);
    double number;
    bool given = value_number(value_unwrap(v), &number) ||
                 parse_decimal(span_trim(model_decode(model, reader->scratch, v)), &number);
    return given ? number + 0.0 : 0; // never -0, which would turn the map by 180 degrees
}

static const attr_id offset_names[3] = {A_Eastings, A_Northings, A_OrthogonalHeight};

static struct map_parameters read_numbers(const struct parameter_reader *reader) {
    static const attr_id rigid_offsets[3] = {A_FirstCoordinate, A_SecondCoordinate, A_Height};
    static const attr_id factors[3] = {A_FactorX, A_FactorY, A_FactorZ};
    bool rigid = model_is_a(reader->model, reader->source, IfcRigidOperation);
    struct map_parameters read = {reader->source, NO_REC, .scale = read_number(reader, A_Scale),
                                  .abscissa = read_number(reader, A_XAxisAbscissa),
                                  .ordinate = read_number(reader, A_XAxisOrdinate)};
    for (size_t i = 0; i < 3; i++) {
        read.offset[i] = read_number(reader, rigid ? rigid_offsets[i] : offset_names[i]);
        read.factor[i] = read_number(reader, factors[i]);
    }
    return read;
}

// A sub-context has the coordinates of its parent.
static rec main_context(const struct model *model, rec context) {
    rec parent = model_ref(model, context, A_ParentContext);
    return parent != NO_REC ? parent : context;
}

static struct map_parameters read_operation(const struct parameter_reader *reader) {
    const struct model *model = reader->model;
    struct map_parameters read = read_numbers(reader);
    rec map = model_ref(model, reader->source, A_TargetCRS);
    struct value_word first = value_word(model_attr(model, reader->source, A_FirstCoordinate));
    read.context = main_context(model, model_ref(model, reader->source, A_SourceCRS));
    read.unit = unit_read(model, model_ref(model, map, A_MapUnit), length_measure());
    read.in_degrees = span_is_nocase(WORD_SPAN(first), "IfcPlaneAngleMeasure");
    return read;
}

// Appends an object's sets whose folded names end so.
static void find_sets(const struct model *model, struct arena *scratch, rec object,
                      const char *ending, rec_vec *found) {
    held_pset_vec sets = {0};
    object_psets(model, scratch, object, &sets);
    EACH (const struct held_pset, held, sets)
        if (span_ends(folded(scratch, model_text(model, scratch, held->set, A_Name)), ending))
            PUSH(scratch, found, held->set);
}

// The sets of that name on projects; or else on sites; or else on buildings.
static rec_vec find_map_sets(const struct model *model, struct arena *scratch, const char *ending) {
    static const class_id holders[] = {IfcProject, IfcSite, IfcBuilding};
    rec_vec found = {0};
    for (size_t i = 0; i < COUNT_OF(holders) && !found.count; i++) {
        rec_vec objects = model_list(model, scratch, holders[i]);
        EACH (const rec, object, objects)
            find_sets(model, scratch, *object, ending, &found);
    }
    return found;
}

static struct unit own_unit(const struct parameter_reader *reader, attr_id attr) {
    rec unit = model_ref(reader->model, find_member(reader, attr), A_Unit);
    return unit_read(reader->model, unit, length_measure());
}

// The map's unit is the MapUnit of ePSet_ProjectedCRS, or else the unit of the property Eastings.
static void read_set_units(const struct parameter_reader *reader, struct map_parameters *read) {
    const struct model *model = reader->model;
    rec_vec maps = find_map_sets(model, reader->scratch, "projectedcrs");
    struct parameter_reader map = {model, reader->scratch, maps.count ? maps.at[0] : NO_REC};
    span name = model_text(model, reader->scratch, find_member(&map, A_MapUnit), A_NominalValue);
    read->unit = unit_of_name(reader->scratch, name);
    if (!read->unit.measure)
        read->unit = own_unit(&map, A_MapUnit);
    for (size_t i = 0; i < 3; i++) {
        struct unit own = own_unit(reader, offset_names[i]);
        if (!read->unit.measure)
            read->unit = own;
        else if (own.measure)
            read->offset[i] *= own.scale / read->unit.scale;
    }
}

// How well a context suits the 3D model: 0 if it is no context at all.
static int context_rank(const struct model *model, struct arena *scratch, rec context) {
    double dimensions = 0;
    value_number(model_attr(model, context, A_CoordinateSpaceDimension), &dimensions);
    return model_is_a(model, context, IfcGeometricRepresentationContext) + (dimensions == 3) +
           span_is_nocase(model_text(model, scratch, context, A_ContextType), "Model");
}

static rec model_context(const struct model *model, struct arena *scratch) {
    rec_vec contexts = model_list(model, scratch, IfcGeometricRepresentationContext);
    rec best = NO_REC;
    EACH (const rec, context, contexts)
        if (context_rank(model, scratch, *context) > context_rank(model, scratch, best))
            best = *context;
    return main_context(model, best);
}

static bool offsets_differ(const struct map_parameters *a, const struct map_parameters *b) {
    return a->offset[0] != b->offset[0] || a->offset[1] != b->offset[1] ||
           a->offset[2] != b->offset[2];
}

static struct map_parameters from_sets(const struct model *model, struct arena *scratch) {
    rec_vec sets = find_map_sets(model, scratch, "mapconversion");
    if (!sets.count)
        return (struct map_parameters){NO_REC, NO_REC};
    struct parameter_reader first = {model, scratch, sets.at[0]};
    struct map_parameters best = read_numbers(&first);
    EACH (const rec, set, sets) {
        struct map_parameters other =
            read_numbers(&(struct parameter_reader){model, scratch, *set});
        best.disputed |= offsets_differ(&best, &other);
    }
    read_set_units(&first, &best);
    best.context = model_context(model, scratch);
    return best;
}

struct map_parameters map_parameters_find(const struct model *model, struct arena *scratch) {
    rec_vec operations = model_list(model, scratch, IfcCoordinateOperation);
    struct map_parameters best = {NO_REC};
    int best_rank = -1;
    EACH (const rec, operation, operations) {
        struct map_parameters read =
            read_operation(&(struct parameter_reader){model, scratch, *operation});
        int rank = read.in_degrees ? 0 : 1 + context_rank(model, scratch, read.context);
        if (rank > best_rank) {
            best = read;
            best_rank = rank;
        } else if (rank == best_rank) {
            best.disputed |= offsets_differ(&best, &read);
        }
    }
    return operations.count ? best : from_sets(model, scratch);
}
