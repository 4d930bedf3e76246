// Hashes of meaning, and the rounding noise that they ignore.
//
// A number is rounded before it is hashed, to a step that is well below what counts as noise. So
// equal hashes mean that nothing changed. Unequal ones prove nothing, since two numbers that differ
// only by noise may round to different steps; numbers_alike then decides.
#ifndef STAGE_DIFF_HASHING_H
#define STAGE_DIFF_HASHING_H

#include <math.h>

#include "base/hash_table.h"
#include "schema/measure.h"

// The order matters. Where it should not, add the hashes of the items.
static inline uint64_t hash_mix(uint64_t hash, uint64_t more) {
    hash = (hash ^ hash >> 29) * UINT64_C(0xBF58476D1CE4E5B9) + more + 1;
    hash = (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 31;
}

static inline uint64_t hash_text(uint64_t hash, span text) {
    return digest_of(text, hash).low;
}

// A line break inside a string means nothing in STEP, but IfcOpenShell saves it as a character. So
// line breaks are left out of this hash, and texts with equal hashes count as equal.
uint64_t text_value_hash(span text);

// Noise in a shape or a position: 0.01 mm, which is the precision that most exporters declare. It
// serves for directions and angles too.
#define SHAPE_NOISE 1e-5

// Round numbers such as 0.5 or 0.0005 would lie on the edges of the steps, so those are moved.
#define STEP_OFFSET 0.381966

static inline uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

// Adding 2 to the 52nd, and half as much again for negative numbers, rounds to a whole number.
static inline uint64_t shape_number_hash(double number) {
    return bits_of(number * (10 / SHAPE_NOISE) + STEP_OFFSET + 0x1.8p52);
}

// Both take numbers in SI units.
uint64_t number_hash(double number, measure_id measure, bool in_shape);
bool numbers_alike(double a, double b, measure_id measure, bool in_shape);

#endif
