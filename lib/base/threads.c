#include "base/threads.h"

#include "base/number.h"

#include <fenv.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { MOST_THREADS = 4096 };

sdpls_status sdpls_check_threads(int threads)
{
    REQUIRE(threads >= 0 && threads <= MOST_THREADS,
            "threads = %d; use 1 to %d, or 0 for the default", threads, MOST_THREADS);
    return SDPLS_OK;
}

int sdpls_usable_threads(int setting)
{
#ifdef _OPENMP
    /* OpenMP's own default is every core, which would oversubscribe an MPI host. */
    const char *variable = setting > 0 ? NULL : getenv("OMP_NUM_THREADS");
    const long threads = variable ? strtol(variable, NULL, 10) : setting;
    /* A single thread leaves OpenMP's run-time library unstarted. */
    if (threads <= 1 || omp_in_parallel())
        return 1;
    /* The host may have overruled the variable with omp_set_num_threads. */
    const int64_t allowed = variable ? omp_get_max_threads() : MOST_THREADS;
    return (int)smaller_index(smaller_index(threads, allowed), MOST_THREADS);
#else
    (void)setting;
    return 1;
#endif
}

#ifdef _OPENMP
/* Long runs of items keep neighbours in one cache, and short ones at the end even out the load.
 * OpenMP's guided schedule starts with too long a run, as the work may all lie in a few items. */
static int64_t take_run(_Atomic int64_t *next, int64_t count, int threads, int64_t *end)
{
    const int64_t length = larger_index(smaller_index(count / 8, (count - *next) / 4) / threads, 1);
    const int64_t first = atomic_fetch_add(next, length);
    *end = first + length;
    return first;
}

static sdpls_status run_on_team(int threads, int64_t count, parallel_task task, void *context)
{
    _Atomic int64_t first_failed = count;
    sdpls_status status = SDPLS_OK;
    char cause[MESSAGE_SIZE];
    _Atomic int64_t next = 0;
    /* Pooled threads keep the rounding and flushing that the host had when they started. */
    fenv_t callers;
    (void)fegetenv(&callers);
#pragma omp parallel num_threads(threads)
    {
        fenv_t own;
        (void)fegetenv(&own);
        (void)fesetenv(&callers);
        for (int64_t item = 0, end = 0;; item++) {
            if (item == end)
                item = take_run(&next, count, threads, &end);
            if (item >= first_failed)
                break;
            sdpls_status result = task(context, item, omp_get_thread_num());
            if (result != SDPLS_OK) {
#pragma omp critical(sdpls_failure)
                if (item < first_failed) {
                    first_failed = item;
                    status = result;
                    (void)snprintf(cause, sizeof cause, "%s", sdpls_cause());
                }
            }
        }
        (void)fesetenv(&own);
    }
    return status == SDPLS_OK ? SDPLS_OK : FAIL(status, "%s", cause);
}
#endif

sdpls_status sdpls_parallel_for(int threads, int64_t count, parallel_task task, void *context)
{
#ifdef _OPENMP
    if (threads > 1 && count > 1)
        return run_on_team(threads, count, task, context);
#else
    (void)threads;
#endif
    for (int64_t item = 0; item < count; item++)
        TRY(task(context, item, 0));
    return SDPLS_OK;
}
