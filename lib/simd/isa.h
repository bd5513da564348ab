/* Each kernel source is compiled once per instruction set, with SDPLS_ISA as a suffix to its names.
 * A header declares a kernel by DECLARE_KERNEL, the source defines KERNEL_NAME(name), and callers
 * pick one by KERNEL(name, isa). */
#ifndef SDPLS_SIMD_ISA_H
#define SDPLS_SIMD_ISA_H

enum isa { ISA_BASELINE, ISA_AVX2, ISA_AVX512 };

#define DECLARE_KERNEL(type, name, parameters)                                                     \
    type sdpls_##name##_baseline parameters;                                                       \
    type sdpls_##name##_avx2 parameters;                                                           \
    type sdpls_##name##_avx512 parameters

#ifdef SDPLS_X86_KERNELS
#define KERNEL(name, isa)                                                                          \
    ((isa) == ISA_AVX512 ? sdpls_##name##_avx512                                                   \
     : (isa) == ISA_AVX2 ? sdpls_##name##_avx2                                                     \
                         : sdpls_##name##_baseline)
#else
#define KERNEL(name, isa) ((void)(isa), sdpls_##name##_baseline)
#endif

#ifndef SDPLS_ISA
#define SDPLS_ISA baseline
#endif
#define KERNEL_JOIN(name, isa) sdpls_##name##_##isa
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL_NAME(name) KERNEL_EXPAND(name, SDPLS_ISA)

#endif
