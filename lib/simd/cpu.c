#include "simd/cpu.h"

#include <stdlib.h>
#include <string.h>

static const char *const names[] = {"baseline", "avx2", "avx512"};

static enum isa best_isa(void)
{
#ifdef SDPLS_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl"))
            return ISA_AVX512;
        return ISA_AVX2;
    }
#endif
    return ISA_BASELINE;
}

sdpls_status sdpls_choose_isa(enum isa *isa)
{
    enum isa best = best_isa();
    const char *wanted = getenv("SDPLS_ISA");
    *isa = best;
    if (!wanted || !*wanted)
        return SDPLS_OK;
    for (int candidate = ISA_BASELINE; candidate <= (int)best; candidate++)
        if (strcmp(wanted, names[candidate]) == 0) {
            *isa = (enum isa)candidate;
            return SDPLS_OK;
        }
    return FAIL(SDPLS_ERROR_ARGUMENT,
                "SDPLS_ISA = \"%s\" is not available; the choices are baseline, avx2 and avx512, "
                "and the best here is %s",
                wanted, names[best]);
}

const char *sdpls_isa_name(enum isa isa)
{
    return names[isa];
}
