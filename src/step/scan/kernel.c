#include "step/scan/kernel.h"

static bool always(void) {
    return true;
}

#if defined(__x86_64__)
static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("pclmul") &&
           __builtin_cpu_supports("popcnt");
}
#endif

static const struct kernel kernels[] = {
#if defined(__x86_64__)
    {"avx2", read_avx2, read_refs_avx2, find_bounds_avx2, has_avx2},
#elif defined(HAVE_NEON)
    {"neon", read_neon, read_refs_neon, find_bounds_neon, always},
#endif
    {"scalar", NULL, NULL, NULL, always},
};

const struct kernel *kernel_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(kernels); i++)
        if (kernels[i].runs_here() && index-- == 0)
            return &kernels[i];
    return NULL;
}

const struct kernel *kernel_find(const char *name) {
    const struct kernel *kernel;
    for (size_t i = 0; (kernel = kernel_at(i)); i++)
        if (!name || !*name || span_is_nocase(span_of(name), kernel->name))
            break;
    return kernel;
}
