/* The set-ups that the program runs, and what each is judged by. */
#ifndef TWO_PHASE_CASES_H
#define TWO_PHASE_CASES_H

#include "flow.h"
#include "history.h"

struct flow_case {
    const char *name;
    double end;
    struct problem problem;
    /* Prints the case's own measures beside their reference values. */
    void (*report)(const struct problem *problem, const struct history *history);
};

enum {
    BUBBLE,
    REST,
    OSCILLATION,
    WETTING,
    SKIRTED_BUBBLE,
    DAM_BREAK,
    RAYLEIGH_TAYLOR,
    DENSE_DROP,
    THROWN_DROP,
    COLLISION
};
#define FLOW_CASE_NAMES                                                                            \
    "bubble|rest|oscillation|wetting|skirted-bubble|dam-break|rayleigh-taylor|dense-drop|thrown-"  \
    "drop|collision"

extern const struct flow_case flow_cases[];

/* Prints the measures of a finished run. */
void report_case(const struct flow_case *flow_case, const struct history *history);

#endif
