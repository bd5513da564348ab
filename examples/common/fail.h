/* The examples' one response to a failure: a line on stderr and a non-zero exit status. */
#ifndef EXAMPLES_FAIL_H
#define EXAMPLES_FAIL_H

#include <sdpls.h>

/* Prints "PROGRAM: message" and exits. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails with the library's message unless the status is SDPLS_OK. */
void check(sdpls_status status);

/* Gives zeroed memory, or fails. */
void *allocate(size_t count, size_t size);

/* The name that messages start with; parse_options() sets it. */
extern const char *program_name;

#endif
