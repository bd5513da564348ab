#include "base/memory.h"

#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void *sdpls_allocate(int64_t count, size_t size, const char *what)
{
    void *memory = NULL;
    if (count >= 0 && (uint64_t)count <= PTRDIFF_MAX / size) {
        size_t bytes = count > 0 ? (size_t)count * size : 1;
        size_t alignment = bytes >= 2 * (size_t)HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
        if (posix_memalign(&memory, alignment, bytes) != 0)
            memory = NULL;
#ifdef MADV_HUGEPAGE
        /* Passes over large arrays otherwise wait for address translation. */
        if (memory && alignment == HUGE_PAGE)
            (void)madvise(memory, bytes - bytes % HUGE_PAGE, MADV_HUGEPAGE);
#endif
    }
    if (!memory)
        sdpls_set_cause("out of memory: %.3g bytes for %s", (double)count * (double)size, what);
    return memory;
}

void *sdpls_allocate_zeros(int64_t count, size_t size, const char *what)
{
    void *memory = sdpls_allocate(count, size, what);
    return memory ? memset(memory, 0, (size_t)count * size) : NULL;
}

void *sdpls_reallocate(void *old, int64_t kept, int64_t count, size_t size, const char *what)
{
    void *memory = sdpls_allocate(count, size, what);
    if (memory && old) {
        memcpy(memory, old, (size_t)kept * size);
        free(old);
    }
    return memory;
}
