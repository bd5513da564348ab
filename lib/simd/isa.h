/* Each kernel source is compiled once per instruction set, with SDPLS_ISA as a suffix to its names.
 * A header declares a kernel by DECLARE_KERNEL, the source defines KERNEL_NAME(name), and callers
 * pick one by KERNEL(name, isa). */
#ifndef SDPLS_SIMD_ISA_H
#define SDPLS_SIMD_ISA_H

/* The sets beyond the baseline, from slow to fast, with what each needs of the processor. A new one
 * takes a row here, a header for simd.h, and its compiler flags in lib/files.am. */
#ifdef SDPLS_X86_KERNELS
#define FASTER_ISAS(X, ...)                                                                        \
    X(avx2, CPU_HAS("avx2") && CPU_HAS("fma"), __VA_ARGS__)                                        \
    X(avx512, CPU_HAS("avx512f") && CPU_HAS("avx512dq"), __VA_ARGS__)
#else
#define FASTER_ISAS(X, ...)
#endif

#define ISA_CONSTANT(set, ...) ISA_##set,
enum isa { ISA_baseline, FASTER_ISAS(ISA_CONSTANT, 0) };

#define DECLARE_FOR(set, needs, type, name, parameters) type sdpls_##name##_##set parameters;
#define DECLARE_KERNEL(type, name, parameters)                                                     \
    FASTER_ISAS(DECLARE_FOR, type, name, parameters) type sdpls_##name##_baseline parameters

#define KERNEL_IF(set, needs, name, isa) (isa) == ISA_##set ? sdpls_##name##_##set:
#define KERNEL(name, isa) ((void)(isa), FASTER_ISAS(KERNEL_IF, name, isa) sdpls_##name##_baseline)

#ifndef SDPLS_ISA
#define SDPLS_ISA baseline
#endif
#define KERNEL_JOIN(name, isa) sdpls_##name##_##isa
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL_NAME(name) KERNEL_EXPAND(name, SDPLS_ISA)

#endif
