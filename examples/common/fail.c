#include "fail.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *program_name = "example";

void fail(const char *format, ...)
{
    (void)fflush(stdout);
    /* On a terminal, the message replaces the progress line. */
    (void)fprintf(stderr, "%s%s: ", isatty(STDERR_FILENO) ? "\r\033[K" : "", program_name);
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void check(sdpls_status status)
{
    if (status != SDPLS_OK)
        fail("%s", sdpls_last_error());
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count > 0 ? count : 1, size);
    if (!memory)
        fail("out of memory for %zu values of %zu bytes", count, size);
    return memory;
}
