#include "simd/cpu.h"

#include <stdlib.h>
#include <string.h>

#define ISA_NAME(set, ...) #set,
static const char *const names[] = {"baseline", FASTER_ISAS(ISA_NAME, 0)};

#define CPU_HAS __builtin_cpu_supports
#define ISA_RUNS(set, needs, ...) (needs),

/* A set counts only if the slower ones run too, since ranks agree on the slowest among them. */
static enum isa best_isa(void)
{
    const int runs[] = {1, FASTER_ISAS(ISA_RUNS, 0) 0};
    int best = ISA_baseline;
    while (runs[best + 1])
        best++;
    return (enum isa)best;
}

sdpls_status sdpls_choose_isa(enum isa *isa)
{
    enum isa best = best_isa();
    const char *wanted = getenv("SDPLS_ISA");
    *isa = best;
    if (!wanted || !*wanted)
        return SDPLS_OK;
    for (int candidate = ISA_baseline; candidate <= (int)best; candidate++)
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
