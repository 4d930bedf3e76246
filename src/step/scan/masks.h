// What a kernel makes of 64 bytes: bit n of each mask tells of byte n.
#ifndef STEP_SCAN_MASKS_H
#define STEP_SCAN_MASKS_H

#include "step/scan/kernel.h"

struct masks {
    uint64_t quote, open, close, equals, semicolon;
    uint64_t rare; // slash, backslash and NUL
};

// The rare bytes differ in their low four bits, so one shuffle finds all three: a byte is rare if
// it is the entry of this table that its low bits pick. The other entries match no byte that picks
// them.
#define RARE_BY_LOW_BITS 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '\\', 0, 0, '/'

#endif
