/* Which compilation of the kernels this processor runs. */
#ifndef SDPLS_SIMD_CPU_H
#define SDPLS_SIMD_CPU_H

#include "base/status.h"
#include "simd/isa.h"

/* The best instruction set, or the one that the environment variable SDPLS_ISA names. */
sdpls_status sdpls_choose_isa(enum isa *isa);
const char *sdpls_isa_name(enum isa isa);

#endif
