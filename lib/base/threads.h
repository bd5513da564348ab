/* The library's only use of OpenMP. */
#ifndef SDPLS_BASE_THREADS_H
#define SDPLS_BASE_THREADS_H

#include "base/status.h"

#include <stdint.h>

/* Refuses a number that a thread setter must not take. */
sdpls_status sdpls_check_threads(int threads);

/* The threads to use now for a setting, where 0 is the default. Inside a host's parallel region,
 * and without OpenMP, that is 1. */
int sdpls_usable_threads(int setting);

/* `thread` is below the number of threads, and indexes scratch space. */
typedef sdpls_status (*parallel_task)(void *context, int64_t item, int thread);

/* Runs the task for items 0 to count - 1. If some fail, the caller gets the status and message of
 * the lowest, whatever the number of threads; higher items may then be skipped. */
sdpls_status sdpls_parallel_for(int threads, int64_t count, parallel_task task, void *context);

#endif
