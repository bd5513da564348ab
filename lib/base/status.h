/* Failure inside the library. A message starts with the name of the outermost function that it
 * passed through, so a public function returns failures only by FAIL, REQUIRE, TRY or TRACE. */
#ifndef SDPLS_BASE_STATUS_H
#define SDPLS_BASE_STATUS_H

#include <sdpls/status.h>

enum { MESSAGE_SIZE = 1024 };

void sdpls_set_cause(const char *format, ...) __attribute__((format(printf, 1, 2)));
void sdpls_set_origin(const char *function);

/* This thread's message without the function's name, to hand to another thread or rank. */
const char *sdpls_cause(void);

/* FAIL for the MPI and Fortran libraries, in the name of `function`. A NULL cause keeps the present
 * one. */
SDPLS_API sdpls_status sdpls_private_fail(sdpls_status status, const char *function,
                                          const char *cause);

static inline sdpls_status trace_status(sdpls_status status, const char *function)
{
    if (status != SDPLS_OK)
        sdpls_set_origin(function);
    return status;
}

#define TRACE(call) trace_status((call), __func__)

#define FAIL(status, ...)                                                                          \
    (sdpls_set_cause(__VA_ARGS__), sdpls_set_origin(__func__), (sdpls_status)(status))

#define TRY(call)                                                                                  \
    do {                                                                                           \
        sdpls_status tried = (call);                                                               \
        if (tried != SDPLS_OK)                                                                     \
            return TRACE(tried);                                                                   \
    } while (0)

#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return FAIL(SDPLS_ERROR_ARGUMENT, __VA_ARGS__);                                        \
    } while (0)

#define REQUIRE_POINTER(pointer) REQUIRE((pointer) != NULL, "%s is NULL", #pointer)

#endif
