#include "step/kernel.h"

#if defined(__x86_64__)

#define KERNEL read_avx512
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vl,avx2,bmi,bmi2,pclmul,popcnt")))
#include "step/kernels/x86.h"

static inline TARGET uint64_t mask_of(__m512i bytes, char c) {
    return _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(c));
}

static inline TARGET struct masks classify(const char *block) {
    const __m512i rare = _mm512_broadcast_i32x4(_mm_setr_epi8(RARE_BY_LOW_BITS));
    __m512i bytes = _mm512_loadu_si512(block);
    return (struct masks){
        .quote = mask_of(bytes, '\''),
        .open = mask_of(bytes, '('),
        .close = mask_of(bytes, ')'),
        .equals = mask_of(bytes, '='),
        .semicolon = mask_of(bytes, ';'),
        .rare = _mm512_cmpeq_epi8_mask(bytes, _mm512_shuffle_epi8(rare, bytes)),
    };
}

#include "step/kernels/loop.h"

#endif
