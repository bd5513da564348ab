/* Every public call that works on a field, as a host makes it. */
#ifndef TESTS_SCENES_CALLS_H
#define TESTS_SCENES_CALLS_H

#include "scenes/host.h"

struct call {
    const char *name;
    sdpls_status (*make)(struct host *host);
    bool writes_phi;
    bool checks_phi; /* it refuses a NaN among the values that it reads */
};

/* The calls of the stepper come first, and those that write files last. */
enum {
    MAX_DT,
    STEP,
    ADVANCE,
    ADVANCE_WITH_SPEED,
    STEPPER_CALLS,
    CALLS_WITHOUT_FILES = STEPPER_CALLS + 31,
    CALLS = CALLS_WITHOUT_FILES + 2
};

extern const struct call calls[CALLS];

int call_named(const char *name);

#endif
