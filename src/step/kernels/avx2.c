#include "step/kernel.h"

#if defined(__x86_64__)

#define KERNEL read_avx2
#define TARGET __attribute__((target("avx2,bmi,bmi2,pclmul,popcnt")))
#include "step/kernels/x86.h"

static inline TARGET uint64_t mask_of(__m256i low, __m256i high, char c) {
    return same32(low, _mm256_set1_epi8(c)) | same32(high, _mm256_set1_epi8(c)) << 32;
}

static inline TARGET uint64_t rare_in(__m256i bytes) {
    const __m256i rare = _mm256_setr_epi8(RARE_BY_LOW_BITS, RARE_BY_LOW_BITS);
    return same32(bytes, _mm256_shuffle_epi8(rare, bytes));
}

static inline TARGET struct masks classify(const char *block) {
    __m256i low = load32(block), high = load32(block + 32);
    return (struct masks){
        .quote = mask_of(low, high, '\''),
        .open = mask_of(low, high, '('),
        .close = mask_of(low, high, ')'),
        .equals = mask_of(low, high, '='),
        .semicolon = mask_of(low, high, ';'),
        .rare = rare_in(low) | rare_in(high) << 32,
    };
}

#include "step/kernels/loop.h"

#endif
