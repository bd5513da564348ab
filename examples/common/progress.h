/* A progress line with the time remaining, on stderr, and only if that is a terminal. */
#ifndef EXAMPLES_PROGRESS_H
#define EXAMPLES_PROGRESS_H

#include <stdbool.h>

typedef struct {
    const char *label; /* borrowed */
    double end;        /* of the simulated time, which starts at 0 */
    double started, shown;
    bool visible;
} progress;

progress progress_start(const char *label, double end);

/* Reports that the run has reached time t. It is cheap enough for every step. */
void progress_show(progress *line, double t);

/* progress_show() as a monitor for sdpls_stepper_set_monitor(), whose user pointer is the line. */
int progress_monitor(void *line, double t, double dt);

/* Erases the line; call it before printing anything else. */
void progress_clear(const progress *line);

#endif
