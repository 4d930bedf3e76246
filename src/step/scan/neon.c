#include "step/scan/kernel.h"

#if defined(HAVE_NEON)

#include <arm_neon.h>

#include "base/seek.h"
#include "step/scan/masks.h"

#define KERNEL read_neon
#define ITEM_KERNEL find_bounds_neon
#define REF_KERNEL read_refs_neon
#define TARGET

// NEON has no instruction that gathers a bit from each byte. But the block is loaded four ways
// interleaved, so shifts can fold the four comparisons into a nibble for each group of four bytes.
static inline uint64_t gather(uint8x16_t a, uint8x16_t b, uint8x16_t c, uint8x16_t d) {
    uint8x16_t nibbles = vsriq_n_u8(vsriq_n_u8(d, c, 1), vsriq_n_u8(b, a, 1), 2);
    uint8x16_t doubled = vsriq_n_u8(nibbles, nibbles, 4);
    return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(doubled), 4)), 0);
}

static inline uint64_t mask_of(uint8x16x4_t bytes, char c) {
    uint8x16_t wanted = vdupq_n_u8((uint8_t)c);
    return gather(vceqq_u8(bytes.val[0], wanted), vceqq_u8(bytes.val[1], wanted),
                  vceqq_u8(bytes.val[2], wanted), vceqq_u8(bytes.val[3], wanted));
}

static inline uint8x16_t rare_in(uint8x16_t bytes) {
    const uint8x16_t rare = {RARE_BY_LOW_BITS};
    return vceqq_u8(bytes, vqtbl1q_u8(rare, vandq_u8(bytes, vdupq_n_u8(0x0F))));
}

static inline struct byte_masks classify(const char *block) {
    uint8x16x4_t bytes = vld4q_u8((const uint8_t *)block);
    return (struct byte_masks){
        .quote = mask_of(bytes, '\''),
        .open = mask_of(bytes, '('),
        .close = mask_of(bytes, ')'),
        .equals = mask_of(bytes, '='),
        .semicolon = mask_of(bytes, ';'),
        .hash = mask_of(bytes, '#'),
        .comma = mask_of(bytes, ','),
        .rare = gather(rare_in(bytes.val[0]), rare_in(bytes.val[1]), rare_in(bytes.val[2]),
                       rare_in(bytes.val[3])),
    };
}

// The carry-less multiply is optional on arm64, and six shifts are about as quick.
static inline uint64_t prefix_xor(uint64_t bits) {
    for (int shift = 1; shift < 64; shift *= 2)
        bits ^= bits << shift;
    return bits;
}

static inline uint8x16_t load16(const char *at) {
    return vld1q_u8((const uint8_t *)at);
}

static inline size_t find_bracket(const char *at) {
    for (size_t from = 0; from < CACHED_KEYWORD_SIZE; from += 16) {
        size_t position = first_true_byte((bytes16)vceqq_u8(load16(at + from), vdupq_n_u8('(')));
        if (position < 16)
            return from + position;
    }
    return CACHED_KEYWORD_SIZE;
}

static inline bool has_prefix(const char *at, const char *prefix, size_t len) {
    for (size_t from = 0; from < len; from += 16) {
        size_t same =
            first_true_byte((bytes16)vmvnq_u8(vceqq_u8(load16(at + from), load16(prefix + from))));
        if (same < 16)
            return from + same >= len;
    }
    return true;
}

static inline uint64_t read_id(const char *at, size_t digits) {
    uint64_t id;
    read_digits(load_word(at, 8), &id);
    for (size_t i = 8; i < digits; i++)
        id = id * 10 + (uint64_t)(at[i] - '0');
    return id;
}

#include "step/scan/loop.h"

#include "step/scan/item_loop.h"
#include "step/scan/ref_loop.h"

#endif
