// A Windows function must leave the registers xmm6 to xmm15 as they were, and some of the assembly
// in ISA-L 2.30 does not. So scripts/build-windows has the linker send each call that is named here
// through a function that saves them.
#include <stdint.h>

// All of these take up to three integers or pointers, and return one or nothing.
#define SAVING_REGISTERS(name)                                                                     \
    uint64_t __real_##name(uint64_t a, uint64_t b, uint64_t c);                                    \
    uint64_t __wrap_##name(uint64_t a, uint64_t b, uint64_t c);                                    \
    uint64_t __wrap_##name(uint64_t a, uint64_t b, uint64_t c) {                                   \
        uint64_t result = __real_##name(a, b, c);                                                  \
        __asm__ volatile("" ::                                                                     \
                             : "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", \
                               "xmm14", "xmm15", "memory");                                        \
        return result;                                                                             \
    }

SAVING_REGISTERS(crc32_gzip_refl)
SAVING_REGISTERS(isal_deflate_stateless)
SAVING_REGISTERS(isal_deflate_stateless_init)
SAVING_REGISTERS(isal_inflate)
SAVING_REGISTERS(isal_inflate_init)
SAVING_REGISTERS(isal_inflate_reset)
