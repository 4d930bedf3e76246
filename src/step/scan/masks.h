// Where the special characters are in a block of 64 bytes: bit n of each mask stands for byte n.
#ifndef STEP_SCAN_MASKS_H
#define STEP_SCAN_MASKS_H

#include <stdint.h>

struct byte_masks {
    uint64_t quote, open, close, equals, semicolon, hash, comma;
    uint64_t rare; // slash, backslash and NUL
};

// The three rare bytes differ in their low four bits, so one shuffle finds them all. Each byte is
// looked up in this table by its low four bits, and is rare if it equals the entry. The zeros after
// the first entry never match, since only NUL equals 0, and it looks up entry 0.
#define RARE_BY_LOW_BITS 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '\\', 0, 0, '/'

#endif
