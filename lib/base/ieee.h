/* Stops a build with fast mathematics, which would remove the checks for NaN and make results
 * depend on the layout. Every file of the library includes this through the compiler's command
 * line, since `make CFLAGS=...` passes configure by. */
#ifndef SDPLS_BASE_IEEE_H
#define SDPLS_BASE_IEEE_H

#if defined __FAST_MATH__ || defined __ASSOCIATIVE_MATH__ || defined __RECIPROCAL_MATH__ ||        \
    defined __NO_SIGNED_ZEROS__ || __FINITE_MATH_ONLY__ ||                                         \
    (defined __GCC_IEC_559 && !__GCC_IEC_559 && (defined __x86_64__ || defined __aarch64__))
#error "libsdpls needs IEEE arithmetic: take -Ofast, -ffast-math and their like out of CFLAGS"
#endif

/* clang has no macro for the parts of -ffast-math, but refuses this pragma under them. Its message
 * quotes the line. */
#ifdef __clang__
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma clang diagnostic ignored "-Wunknown-pragmas"
#pragma float_control(push)
#pragma float_control(except, on) /* libsdpls needs IEEE arithmetic: no unsafe-math in CFLAGS */
#pragma float_control(pop)
#pragma clang diagnostic pop
#endif

#endif
