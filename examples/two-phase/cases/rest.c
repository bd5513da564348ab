/* A drop at rest. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

static void report_rest(const struct problem *problem, const struct history *history)
{
    (void)problem;
    print_value("final capillary number", history_last(history, CAPILLARY_NUMBER));
}

/* Any flow is an error. The viscosity gives the Laplace number 2 R sigma rho / mu^2 = 12000. */
const struct flow_case rest_case = {
    .name = "rest",
    .end = 16,
    .problem = {.size = {1, 1},
                .cells = 32,
                .density = {1, 1},
                .viscosity = {5.7735027e-3, 5.7735027e-3},
                .surface_tension = 1,
                .body = {.shape = ELLIPSE, .centre = {0.5, 0.5}, .semi_axes = {0.2, 0.2}},
                .offset = {0.3, 0.111}},
    .report = report_rest,
};
