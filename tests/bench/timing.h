/* The machine is shared, so a figure is the best of several runs. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include <time.h>

static inline double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static inline double best_seconds(int repeats, void (*run)(void *), void *context)
{
    double best = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
        const double start = now();
        run(context);
        const double seconds = now() - start;
        if (repeat == 0 || seconds < best)
            best = seconds;
    }
    return best;
}

#endif
