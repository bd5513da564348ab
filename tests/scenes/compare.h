/* Makes calls under watch, and compares their results. */
#ifndef TESTS_SCENES_COMPARE_H
#define TESTS_SCENES_COMPARE_H

#include "scenes/calls.h"

/* Makes the call, which must not raise an exception that hosts trap, nor write to a constant
 * phi. */
sdpls_status make_call(struct host *host, int call);

/* Makes the call from the scene's start. Its results must be finite, and the only failure allowed
 * is a missing interface. The caller frees the values. */
struct results results_of(struct host *host, int call);

/* The calls from `first` up to `end` must give the same in both hosts: the same bits if the
 * tolerance is 0, else to that share of 1 + |result|. */
void compare_hosts(struct host *one, struct host *other, int first, int end, double tolerance);

/* The same, for a host with plain habits and one with these. */
void compare_habits(const struct scene *scene, struct habits habits, int first, int end,
                    double tolerance);

/* The host must hold these results now. */
void expect_results(const struct host *host, const char *what, struct results expected,
                    double tolerance);

#endif
