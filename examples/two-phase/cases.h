/* The set-ups that the program runs. To add one, define it in a file of cases/, declare it here,
 * and list it in cases.c. */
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

extern const struct flow_case bubble_case;
extern const struct flow_case skirted_bubble_case;
extern const struct flow_case rest_case;
extern const struct flow_case oscillation_case;
extern const struct flow_case sphere_case;
extern const struct flow_case wetting_case;
extern const struct flow_case pattern_case;
extern const struct flow_case slope_case;
extern const struct flow_case spreading_case;
extern const struct flow_case cylinder_case;
extern const struct flow_case pendant_case;
extern const struct flow_case jet_case;
extern const struct flow_case dam_break_case;
extern const struct flow_case rayleigh_taylor_case;
extern const struct flow_case dense_drop_case;
extern const struct flow_case thrown_drop_case;
extern const struct flow_case collision_case;

/* The first is the default. */
extern const struct flow_case *const flow_cases[];

/* Their names in that order, as "first|second|...". The caller frees it. */
char *flow_case_names(void);

#endif
