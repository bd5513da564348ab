#include "faults/ledger.h"

#include "scenes/array.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *blocks[MOST_BLOCKS];
static int block_count;
static atomic_long countdown;

void fail_allocation(long nth)
{
    countdown = nth;
}

bool allocation_has_failed(void)
{
    return atomic_exchange(&countdown, 0) <= 0;
}

int live_allocations(void)
{
    return block_count;
}

int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
void __real_free(void *memory);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    if (--countdown == 0 || __real_posix_memalign(memory, alignment, bytes) != 0)
        return ENOMEM;
    fill_with_unset(*memory, bytes);
    pthread_mutex_lock(&lock);
    if (block_count == MOST_BLOCKS)
        abort();
    blocks[block_count++] = *memory;
    pthread_mutex_unlock(&lock);
    return 0;
}

void __wrap_free(void *memory)
{
    pthread_mutex_lock(&lock);
    for (int i = 0; i < block_count; i++)
        if (blocks[i] == memory)
            blocks[i] = blocks[--block_count];
    pthread_mutex_unlock(&lock);
    __real_free(memory);
}
