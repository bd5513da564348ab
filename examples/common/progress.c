#include "progress.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double seconds_between_updates = 0.2;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress progress_start(const char *label, double end)
{
    double time = now();
    return (progress){label, end, time, time, isatty(STDERR_FILENO) != 0};
}

void progress_show(progress *line, double t)
{
    if (!line->visible || t <= 0 || now() - line->shown < seconds_between_updates)
        return;
    line->shown = now();
    double done = fmin(t / line->end, 1);
    double left = ceil((line->shown - line->started) * (1 - done) / done);
    (void)fprintf(stderr, "\r%s: %3.0f %%, t = %.4g, %.0f:%02.0f left\033[K", line->label,
                  100 * done, t, floor(left / 60), fmod(left, 60));
}

int progress_monitor(void *line, double t, double dt)
{
    (void)dt;
    progress_show(line, t);
    return 0;
}

void progress_clear(const progress *line)
{
    if (line->visible)
        (void)fputs("\r\033[K", stderr);
}
