#include "step/scan/kernel.h"

#if defined(__x86_64__)

#include <immintrin.h>

#include "step/scan/masks.h"

#define KERNEL read_avx2
#define ITEM_KERNEL find_bounds_avx2
#define REF_KERNEL read_refs_avx2
#define TARGET __attribute__((target("avx2,bmi,bmi2,pclmul,popcnt")))

// A carry-less multiplication by all ones XORs each bit into every higher one.
static inline TARGET uint64_t prefix_xor(uint64_t bits) {
    __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128((int64_t)bits), _mm_set1_epi8(-1), 0);
    return (uint64_t)_mm_cvtsi128_si64(product);
}

static inline TARGET __m256i load32(const char *at) {
    return _mm256_loadu_si256((const __m256i *)at);
}

static inline TARGET uint64_t same32(__m256i a, __m256i b) {
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b));
}

// Few keywords are longer than 32 bytes, so this and has_prefix load bytes 32 to 47 only for those.
static inline TARGET size_t find_bracket(const char *at) {
    const __m256i bracket = _mm256_set1_epi8('(');
    uint64_t brackets = same32(load32(at), bracket);
    if (__builtin_expect(!brackets, 0))
        brackets = same32(load32(at + 16), bracket) << 16;
    return _tzcnt_u64(brackets);
}

static inline TARGET bool has_prefix(const char *at, const char *prefix, size_t len) {
    uint64_t same = same32(load32(at), load32(prefix));
    if (__builtin_expect(len > 32, 0))
        same |= same32(load32(at + 16), load32(prefix + 16)) << 16;
    return _tzcnt_u64(~same) >= len;
}

// Moves the digits to the end of sixteen bytes. Each multiplication then joins neighbours: digits
// into pairs, those into fours, and those into two eights.
static inline TARGET uint64_t read_id(const char *at, size_t digits) {
    static const int8_t places[32] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
                                      -1, -1, -1, -1, -1, 0,  1,  2,  3,  4,  5,
                                      6,  7,  8,  9,  10, 11, 12, 13, 14, 15};
    __m128i v = _mm_sub_epi8(_mm_loadu_si128((const __m128i *)at), _mm_set1_epi8('0'));
    v = _mm_shuffle_epi8(v, _mm_loadu_si128((const __m128i *)(places + digits)));
    v = _mm_maddubs_epi16(v, _mm_set1_epi16(1 << 8 | 10));
    v = _mm_madd_epi16(v, _mm_set1_epi32(1 << 16 | 100));
    v = _mm_madd_epi16(_mm_packus_epi32(v, v), _mm_set1_epi32(1 << 16 | 10000));
    uint64_t eights = (uint64_t)_mm_cvtsi128_si64(v);
    return (eights & UINT32_MAX) * 100000000 + (eights >> 32);
}

static inline TARGET uint64_t mask_of(__m256i low, __m256i high, char c) {
    return same32(low, _mm256_set1_epi8(c)) | same32(high, _mm256_set1_epi8(c)) << 32;
}

static inline TARGET uint64_t rare_in(__m256i bytes) {
    const __m256i rare = _mm256_setr_epi8(RARE_BY_LOW_BITS, RARE_BY_LOW_BITS);
    return same32(bytes, _mm256_shuffle_epi8(rare, bytes));
}

static inline TARGET struct byte_masks classify(const char *block) {
    __m256i low = load32(block), high = load32(block + 32);
    return (struct byte_masks){
        .quote = mask_of(low, high, '\''),
        .open = mask_of(low, high, '('),
        .close = mask_of(low, high, ')'),
        .equals = mask_of(low, high, '='),
        .semicolon = mask_of(low, high, ';'),
        .hash = mask_of(low, high, '#'),
        .comma = mask_of(low, high, ','),
        .rare = rare_in(low) | rare_in(high) << 32,
    };
}

#include "step/scan/loop.h"

#include "step/scan/item_loop.h"
#include "step/scan/ref_loop.h"

#endif
