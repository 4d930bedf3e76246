#include "stage/diff/hashing.h"

// Outside shapes, noise is this share of the number, or an amount too small to mean anything.
#define RELATIVE_NOISE 1e-8
#define TINY 1e-12
// Many exporters write lengths in metres with six decimals.
#define LENGTH_NOISE 1e-6

uint64_t text_value_hash(span text) {
    char part[256];
    size_t count = 0;
    uint64_t hash = 0;
    for (size_t i = 0; i < text.len; i++) {
        part[count] = text.at[i];
        count += text.at[i] != '\r' && text.at[i] != '\n';
        if (count == sizeof part) {
            hash = hash_text(hash, (span){part, count});
            count = 0;
        }
    }
    return hash_text(hash, (span){part, count});
}

// A count or a serial number has no noise.
static bool is_exact(double number, measure_id measure) {
    return !measure && number == floor(number);
}

uint64_t number_hash(double number, measure_id measure, bool in_shape) {
    if (in_shape)
        return shape_number_hash(number);
    if (fabs(number) < TINY / 2)
        return measure;
    if (is_exact(number, measure))
        return bits_of(number);
    int exponent;
    double fraction = frexp(number * (1 + STEP_OFFSET), &exponent);
    return hash_mix(hash_mix(measure, (uint64_t)exponent),
                    bits_of(floor(fraction * (10 / RELATIVE_NOISE))));
}

bool numbers_alike(double a, double b, measure_id measure, bool in_shape) {
    double apart = fabs(a - b), size = fmax(fabs(a), fabs(b));
    if (a == b)
        return true;
    if (in_shape)
        return apart <= SHAPE_NOISE + size * TINY;
    if (is_exact(a, measure) && is_exact(b, measure))
        return false;
    if (apart <= TINY || apart <= size * RELATIVE_NOISE)
        return true;
    // A roughness is itself about a micrometre, so it must also agree to three digits.
    bool is_length = strcmp(measure_symbol(measure), "m") == 0;
    return is_length && apart <= fmin(LENGTH_NOISE, size * 1e-3 + 1e-10);
}
