/* The time loop, with its progress line and its output. */
#ifndef TWO_PHASE_RUN_H
#define TWO_PHASE_RUN_H

#include "cases.h"

/* Runs a case and gives its history, which the caller frees. Unless `folder` is NULL, it receives
 * that history, and snapshots of the start and of `frames` later times. */
struct history *run_case(const struct flow_case *flow_case, const struct method *method,
                         const char *folder, int frames);

#endif
