#include "schema/measure.h"

#include <math.h>

#include "base/number.h"
#include "base/suggest.h"

// A row's IFC type is Ifc<name>Measure, and its UnitType is <NAME>UNIT unless `unit_type` gives
// another name. Its dimensions come from parsing the symbol. The commonest rows come first, since
// they are searched in order.
static const struct measure_row {
    const char *name, *symbol, *unit_type;
} measures[] = {
    {"", ""},
    {"Length", "m"},
    {"Area", "m2"},
    {"Volume", "m3"},
    {"Mass", "kg"},
    {"PlaneAngle", "rad"},
    {"Time", "s"},
    {"ThermodynamicTemperature", "K"},
    {"Pressure", "Pa"},
    {"Power", "W"},
    {"VolumetricFlowRate", "m3/s"},
    {"MassFlowRate", "kg/s"},
    {"LinearVelocity", "m/s"},
    {"ElectricCurrent", "A"},
    {"ElectricVoltage", "V"},
    {"AbsorbedDose", "Gy"},
    {"Acceleration", "m/s2"},
    {"AmountOfSubstance", "mol"},
    {"AngularVelocity", "rad/s"},
    {"AreaDensity", "kg/m2"},
    {"Curvature", "rad/m"},
    {"DoseEquivalent", "Sv"},
    {"DynamicViscosity", "Pa s"},
    {"ElectricCapacitance", "F"},
    {"ElectricCharge", "A s"},
    {"ElectricConductance", "S"},
    {"ElectricResistance", "ohm"},
    {"Energy", "J"},
    {"Force", "N"},
    {"Frequency", "Hz"},
    {"HeatFluxDensity", "W/m2"},
    {"HeatingValue", "J/kg"},
    {"Illuminance", "lx"},
    {"Inductance", "H"},
    {"IntegerCountRate", "1/s"},
    {"IonConcentration", "kg/m3"},
    {"IsothermalMoistureCapacity", "m3/kg"},
    {"KinematicViscosity", "m2/s"},
    {"LinearForce", "N/m"},
    {"LinearMoment", "N m/m"},
    {"LinearStiffness", "N/m"},
    {"LuminousFlux", "lm"},
    {"LuminousIntensity", "cd"},
    {"LuminousIntensityDistribution", "cd/lm"},
    {"MagneticFlux", "Wb"},
    {"MagneticFluxDensity", "T"},
    {"MassDensity", "kg/m3"},
    {"MassPerLength", "kg/m"},
    {"ModulusOfElasticity", "Pa"},
    {"ModulusOfLinearSubgradeReaction", "N/m2"},
    {"ModulusOfRotationalSubgradeReaction", "N m/(m rad)"},
    {"ModulusOfSubgradeReaction", "N/m3"},
    {"MoistureDiffusivity", "m3/s"},
    {"MolecularWeight", "kg/mol"},
    {"MomentOfInertia", "m4"},
    {"PlanarForce", "Pa"},
    {"RadioActivity", "Bq"},
    {"RotationalFrequency", "1/s"},
    {"RotationalMass", "kg m2"},
    {"RotationalStiffness", "N m/rad"},
    {"SectionModulus", "m3"},
    {"SectionalAreaIntegral", "m5", "SectionAreaIntegral"},
    {"ShearModulus", "Pa"},
    {"SolidAngle", "sr"},
    {"SoundPower", "W"},
    {"SoundPressure", "Pa"},
    {"SpecificHeatCapacity", "J/(kg K)"},
    {"TemperatureGradient", "K/m"},
    {"TemperatureRateOfChange", "K/s"},
    {"ThermalAdmittance", "W/(m2 K)"},
    {"ThermalConductivity", "W/(m K)", "ThermalConductance"},
    {"ThermalExpansionCoefficient", "1/K"},
    {"ThermalResistance", "m2 K/W"},
    {"ThermalTransmittance", "W/(m2 K)"},
    {"Torque", "N m"},
    {"VaporPermeability", "kg/(s m Pa)"},
    {"WarpingConstant", "m6"},
    {"WarpingMoment", "N m2"},
};
_Static_assert(COUNT_OF(measures) <= MEASURE_LIMIT, "MEASURE_LIMIT is too low");

static bool strip_prefix(span *text, const char *start) {
    size_t len = strlen(start);
    if (text->len < len || !span_is_nocase((span){text->at, len}, start))
        return false;
    *text = (span){text->at + len, text->len - len};
    return true;
}

static bool strip_suffix(span *text, const char *end) {
    size_t len = strlen(end);
    if (text->len < len || !span_is_nocase((span){span_end(*text) - len, len}, end))
        return false;
    text->len -= len;
    return true;
}

measure_id measure_of_type(span name) {
    if (!strip_suffix(&name, "Measure") || !strip_prefix(&name, "Ifc"))
        return NO_MEASURE;
    if (!strip_prefix(&name, "Positive"))
        strip_prefix(&name, "NonNegative");
    for (size_t i = 1; i < COUNT_OF(measures); i++)
        if (span_is_nocase(name, measures[i].name))
            return (measure_id)i;
    return NO_MEASURE;
}

measure_id measure_of_unit_type(span item) {
    if (!strip_suffix(&item, "UNIT"))
        return NO_MEASURE;
    for (size_t i = 1; i < COUNT_OF(measures); i++)
        if (span_is_nocase(item, measures[i].unit_type ? measures[i].unit_type : measures[i].name))
            return (measure_id)i;
    return NO_MEASURE;
}

const char *measure_symbol(measure_id measure) {
    return measures[measure].symbol;
}

size_t measure_count(void) {
    return COUNT_OF(measures);
}

#define FOOT 0.3048
#define GALLON 3.785411784e-3
// clang-format off
#define FAHRENHEIT {5.0 / 9, 459.67 * 5 / 9, {0, 0, 0, 0, 1}}
#define CELSIUS {1, 273.15, {0, 0, 0, 0, 1}}
#define DEGREE {M_PI / 180, 0, {0, 0, 0, 0, 0, 0, 0, 1}}
// clang-format on

// The powers are of m, kg, s, A, K, mol, cd and rad.
static const struct unit_symbol_row {
    const char *text;
    struct unit_symbol symbol;
    bool takes_prefix;
} known_symbols[] = {
    {"m", {1, 0, {1}}, true},
    {"g", {1e-3, 0, {0, 1}}, true},
    {"s", {1, 0, {0, 0, 1}}, true},
    {"A", {1, 0, {0, 0, 0, 1}}, true},
    {"K", {1, 0, {0, 0, 0, 0, 1}}},
    {"mol", {1, 0, {0, 0, 0, 0, 0, 1}}, true},
    {"cd", {1, 0, {0, 0, 0, 0, 0, 0, 1}}},
    {"rad", {1, 0, {0, 0, 0, 0, 0, 0, 0, 1}}, true},
    {"sr", {1, 0, {0, 0, 0, 0, 0, 0, 0, 2}}},
    {"l", {1e-3, 0, {3}}, true},
    {"L", {1e-3, 0, {3}}, true},
    {"N", {1, 0, {1, 1, -2}}, true},
    {"Nm", {1, 0, {2, 1, -2}}, true},
    {"Pa", {1, 0, {-1, 1, -2}}, true},
    {"bar", {1e5, 0, {-1, 1, -2}}, true},
    {"J", {1, 0, {2, 1, -2}}, true},
    {"Wh", {3600, 0, {2, 1, -2}}, true},
    {"W", {1, 0, {2, 1, -3}}, true},
    {"VA", {1, 0, {2, 1, -3}}, true},
    {"V", {1, 0, {2, 1, -3, -1}}, true},
    {"Ah", {3600, 0, {0, 0, 1, 1}}, true},
    {"ohm", {1, 0, {2, 1, -3, -2}}, true},
    {"Ω", {1, 0, {2, 1, -3, -2}}, true},
    {"S", {1, 0, {-2, -1, 3, 2}}, true},
    {"F", {1, 0, {-2, -1, 4, 2}}, true},
    {"H", {1, 0, {2, 1, -2, -2}}, true},
    {"Wb", {1, 0, {2, 1, -2, -1}}, true},
    {"T", {1, 0, {0, 1, -2, -1}}, true},
    {"Hz", {1, 0, {0, 0, -1}}, true},
    {"Bq", {1, 0, {0, 0, -1}}, true},
    {"Gy", {1, 0, {2, 0, -2}}, true},
    {"Sv", {1, 0, {2, 0, -2}}, true},
    {"lm", {1, 0, {0, 0, 0, 0, 0, 0, 1, 2}}, true},
    {"lx", {1, 0, {-2, 0, 0, 0, 0, 0, 1, 2}}, true},
    {"t", {1e3, 0, {0, 1}}},
    {"min", {60, 0, {0, 0, 1}}},
    {"h", {3600, 0, {0, 0, 1}}},
    {"d", {86400, 0, {0, 0, 1}}},
    {"rpm", {1.0 / 60, 0, {0, 0, -1}}},
    {"deg", DEGREE},
    {"°", DEGREE},
    {"degC", CELSIUS},
    {"°C", CELSIUS},
    {"C", CELSIUS},
    {"degF", FAHRENHEIT},
    {"°F", FAHRENHEIT},
    {"in", {0.0254, 0, {1}}},
    {"ft", {FOOT, 0, {1}}},
    {"yd", {3 * FOOT, 0, {1}}},
    {"lb", {0.45359237, 0, {0, 1}}},
    {"gal", {GALLON, 0, {3}}},
    {"gpm", {GALLON / 60, 0, {3, 0, -1}}},
    {"cfm", {FOOT * FOOT * FOOT / 60, 0, {3, 0, -1}}},
    {"psi", {6894.757293168361, 0, {-1, 1, -2}}},
    {"Btu", {1055.05585262, 0, {2, 1, -2}}},
};

static const struct si_prefix {
    const char *text;
    double scale;
} prefixes[] = {{"", 1},     {"m", 1e-3}, {"k", 1e3},  {"c", 1e-2}, {"d", 1e-1},
                {"h", 1e2},  {"M", 1e6},  {"G", 1e9},  {"u", 1e-6}, {"µ", 1e-6},
                {"μ", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};

static bool find_symbol(span text, struct unit_symbol *symbol) {
    for (const struct si_prefix *prefix = prefixes; prefix < prefixes + COUNT_OF(prefixes);
         prefix++) {
        if (!span_starts(text, prefix->text))
            continue;
        span rest = span_between(text.at + strlen(prefix->text), span_end(text));
        for (size_t i = 0; i < COUNT_OF(known_symbols); i++) {
            const struct unit_symbol_row *row = &known_symbols[i];
            if ((prefix == prefixes || row->takes_prefix) && span_is(rest, row->text)) {
                *symbol = row->symbol;
                symbol->scale *= prefix->scale;
                return true;
            }
        }
    }
    return false;
}

// Multiplies by one factor, such as mm2. An offset applies only to a unit that stands alone: degC
// has one, but W/(m degC) has none.
static bool add_factor(struct unit_symbol *product, span text, int sign, bool alone) {
    if (!text.len || span_is(text, "1"))
        return !alone;
    int power = strip_suffix(&text, "²") ? 2 : strip_suffix(&text, "³") ? 3 : 1;
    if (text.len && ascii_digit(text.at[text.len - 1])) {
        power = text.at[--text.len] - '0';
        strip_suffix(&text, "^");
    }
    struct unit_symbol factor;
    if (!find_symbol(text, &factor))
        return false;
    product->scale *= pow(factor.scale, sign * power);
    product->offset = alone && power == 1 ? factor.offset : 0;
    for (size_t i = 0; i < BASE_DIMENSIONS; i++)
        product->powers[i] += sign * power * factor.powers[i];
    return true;
}

// Every factor after a slash divides, so W/m K is W/(m K).
bool symbol_parse(span text, struct unit_symbol *symbol) {
    *symbol = (struct unit_symbol){1, 0};
    int sign = 1;
    for (size_t from = 0, at = 0; at <= text.len; at++) {
        if (at < text.len && !strchr(" /()", text.at[at]))
            continue;
        if (!add_factor(symbol, (span){text.at + from, at - from}, sign, at - from == text.len))
            return false;
        sign = at < text.len && text.at[at] == '/' ? -1 : sign;
        from = at + 1;
    }
    return true;
}

bool symbol_fits(const struct unit_symbol *symbol, measure_id measure) {
    struct unit_symbol si;
    return symbol_parse(span_of(measure_symbol(measure)), &si) &&
           memcmp(si.powers, symbol->powers, sizeof si.powers) == 0;
}

static bool symbol_is(const char *text, struct unit unit) {
    struct unit_symbol symbol;
    return symbol_parse(span_of(text), &symbol) && fabs(symbol.scale / unit.scale - 1) < 1e-4 &&
           fabs(symbol.offset - unit.offset) < 1e-2 && symbol_fits(&symbol, unit.measure);
}

void buf_unit_symbol(struct buf *buf, struct unit unit) {
    static const char *const others[] = {
        "mm",  "cm",    "dm",   "km",   "in",  "ft",  "yd",  "mm2",  "cm2",  "in2",  "ft2",
        "l",   "mm3",   "cm3",  "in3",  "ft3", "gal", "g",   "t",    "lb",   "deg",  "min",
        "h",   "d",     "degC", "degF", "kPa", "MPa", "bar", "mbar", "psi",  "kW",   "MW",
        "l/s", "l/min", "l/h",  "m3/h", "gpm", "cfm", "g/s", "kg/h", "mm/s", "ft/s", "ft/min",
        "mA",  "kA",    "kV",   "kJ",   "MJ",  "Wh",  "kWh", "Btu",  "kN",   "kHz",  "Btu/h"};
    const char *symbol = measure_symbol(unit.measure);
    bool found = !unit.measure || (unit.scale == 1 && unit.offset == 0);
    for (size_t i = 0; !found && i < COUNT_OF(others); i++)
        if ((found = symbol_is(others[i], unit)))
            symbol = others[i];
    if (!found) {
        buf_decimal(buf, unit.scale, 6);
        buf_char(buf, ' ');
    }
    buf_text(buf, symbol);
}

span symbol_nearest(span text) {
    static const char *const common[] = {"mm", "cm", "km", "m2",  "m3",   "kg",  "kPa",
                                         "kW", "kV", "mA", "l/s", "m3/h", "m/s", "kWh"};
    struct suggestion nearest = {text};
    for (size_t i = 0; i < COUNT_OF(common); i++)
        suggest(&nearest, span_of(common[i]));
    for (size_t i = 0; i < COUNT_OF(known_symbols); i++)
        suggest(&nearest, span_of(known_symbols[i].text));
    return nearest.best;
}
