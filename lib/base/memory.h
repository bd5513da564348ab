/* All of the library's memory comes from here, aligned to a cache line; free() releases it. */
#ifndef SDPLS_BASE_MEMORY_H
#define SDPLS_BASE_MEMORY_H

#include "base/status.h"

#include <stdint.h>
#include <stdlib.h>

/* All return NULL, with a message that names `what`, if memory runs out or the size overflows. */
void *sdpls_allocate(int64_t count, size_t size, const char *what);
void *sdpls_allocate_zeros(int64_t count, size_t size, const char *what);
/* Moves the first `kept` elements to room for `count`. On failure `old` stays as it was. */
void *sdpls_reallocate(void *old, int64_t kept, int64_t count, size_t size, const char *what);

/* Sets `pointer` to `count` zeroed elements, or returns from the calling function. */
#define ALLOCATE(pointer, count, what)                                                             \
    do {                                                                                           \
        (pointer) = sdpls_allocate_zeros((count), sizeof *(pointer), (what));                      \
        if (!(pointer))                                                                            \
            return TRACE(SDPLS_ERROR_MEMORY);                                                      \
    } while (0)

#endif
