#include "edit/user_value.h"

#include <math.h>

#include "base/number.h"

enum { LONGEST_INTEGER = 18 }; // digits, so that it fits in 64 bits

span user_value_normalised(const struct user_value *input) {
    return span_trim(input->normalised.len ? input->normalised : input->text);
}

// Several measures may have a symbol's dimensions, and the first is not always the usual one.
static measure_id measure_of_symbol(span text, const struct unit_symbol *symbol) {
    static const struct {
        const char *ending, *type;
    } usual[] = {{"m3", "IfcMassDensityMeasure"},
                 {"m³", "IfcMassDensityMeasure"},
                 {"K)", "IfcThermalTransmittanceMeasure"},
                 {"Nm", "IfcTorqueMeasure"},
                 {"rpm", "IfcRotationalFrequencyMeasure"}};
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (span_ends(text, usual[i].ending) &&
            symbol_fits(symbol, measure_of_type(span_of(usual[i].type))))
            return measure_of_type(span_of(usual[i].type));
    for (measure_id measure = NO_MEASURE + 1; measure < (measure_id)measure_count(); measure++)
        if (*measure_symbol(measure) && symbol_fits(symbol, measure))
            return measure;
    return NO_MEASURE;
}

bool unit_of_symbol(span text, struct unit *unit) {
    struct unit_symbol symbol;
    if (!text.len || !symbol_parse(text, &symbol))
        return false;
    measure_id measure = measure_of_symbol(text, &symbol);
    if (measure)
        *unit = (struct unit){measure, symbol.scale, symbol.offset};
    return measure;
}

bool user_value_number(const struct user_value *input, double *number, struct unit *unit) {
    span text = user_value_normalised(input);
    size_t len = scan_decimal(text, number);
    span symbol = span_trim((span){text.at + len, text.len - len});
    *unit = input->unit;
    return len && isfinite(*number) && (!symbol.len || unit_of_symbol(symbol, unit));
}

measure_id user_value_measure(const struct user_value *input) {
    double number;
    struct unit unit;
    return user_value_number(input, &number, &unit) ? unit.measure : (measure_id)NO_MEASURE;
}

bool text_is_integer(span text) {
    size_t sign = span_starts(text, "-");
    uint64_t digits;
    return text.len - sign <= LONGEST_INTEGER &&
           parse_unsigned((span){text.at + sign, text.len - sign}, &digits);
}
