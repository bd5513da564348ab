#include "base/status.h"

#include <fenv.h>
#include <stdarg.h>
#include <stdio.h>

enum { ORIGIN_SIZE = 64 };

static _Thread_local struct {
    const char *origin;
    char foreign_origin[ORIGIN_SIZE - 2]; /* a copy, since Fortran's strings do not last */
    char cause[MESSAGE_SIZE];
    char message[ORIGIN_SIZE + MESSAGE_SIZE];
} last;

void sdpls_set_cause(const char *format, ...)
{
    /* The new cause may quote the old one. */
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    /* Printing a signalling NaN would trap in a host that has unmasked exceptions. */
    fenv_t environment;
    (void)feholdexcept(&environment);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    (void)fesetenv(&environment);
    va_end(arguments);
    (void)snprintf(last.cause, sizeof last.cause, "%s", cause);
}

void sdpls_set_origin(const char *function)
{
    last.origin = function;
}

sdpls_status sdpls_private_fail(sdpls_status status, const char *function, const char *cause)
{
    (void)snprintf(last.foreign_origin, sizeof last.foreign_origin, "%s", function);
    sdpls_set_origin(last.foreign_origin);
    if (cause)
        sdpls_set_cause("%s", cause);
    return status;
}

const char *sdpls_cause(void)
{
    return last.cause;
}

const char *sdpls_last_error(void)
{
    if (last.origin)
        (void)snprintf(last.message, sizeof last.message, "%s: %s", last.origin, last.cause);
    return last.message;
}
