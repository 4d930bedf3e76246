// What a number measures, and the units that people write after one. No model is involved.
#ifndef SCHEMA_MEASURE_H
#define SCHEMA_MEASURE_H

#include "base/buf.h"

// Length, pressure and so on. Counts, ratios, money and plain reals have NO_MEASURE.
typedef uint8_t measure_id;
enum { NO_MEASURE = 0, MEASURE_LIMIT = 80 };

// The measure of a type, by its name in any letter case. IfcLengthMeasure and
// IfcPositiveLengthMeasure have the same one.
measure_id measure_of_type(span name);
// By the UnitType of a unit, in upper case: LENGTHUNIT.
measure_id measure_of_unit_type(span item);
// The SI unit, in ASCII: "m", "m3/s", "W/(m2 K)". "" for NO_MEASURE.
const char *measure_symbol(measure_id measure);

// Measures are numbered below this.
size_t measure_count(void);

// A number n in this unit is n * scale + offset in SI.
struct unit {
    measure_id measure;
    double scale, offset;
};
#define NO_UNIT ((struct unit){NO_MEASURE, 1, 0})

static inline double unit_to_si(struct unit unit, double number) {
    return number * unit.scale + unit.offset;
}

static inline double unit_from_si(struct unit unit, double number) {
    return (number - unit.offset) / unit.scale;
}

// A unit as people write it: mm, l/s, m3/h, kW, degC, in, W/(m2 K).
enum { BASE_DIMENSIONS = 8 };
struct unit_symbol {
    double scale, offset; // as in struct unit
    int powers[BASE_DIMENSIONS];
};

bool symbol_parse(span text, struct unit_symbol *symbol);
// Whether the unit has the dimensions of this measure: mm fits a length, and l/s does not.
bool symbol_fits(const struct unit_symbol *symbol, measure_id measure);
// Appends the symbol for a unit, such as "mm"; or if it has none, its size, such as "0.25 m".
void buf_unit_symbol(struct buf *buf, struct unit unit);
// The known symbol that a mistyped one most likely means; or empty.
span symbol_nearest(span text);

#endif
