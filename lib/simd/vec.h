/* The vector types, once an instruction set's header has defined LANES. Include simd.h instead. */
#ifndef SDPLS_SIMD_VEC_H
#define SDPLS_SIMD_VEC_H

#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))

#ifndef LANES
#define LANES 2
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t vec_bits __attribute__((vector_size(8 * LANES)));
typedef uint64_t vec_words __attribute__((vector_size(8 * LANES)));

#endif
