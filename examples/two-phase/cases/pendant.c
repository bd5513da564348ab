/* A drop that hangs from a ceiling, and is too heavy to stay there. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

#include <math.h>

static void report_pendant(const struct problem *problem, const struct history *history)
{
    (void)problem;
    print_comparison("most drops", history_greatest(history, DROPS), 0);
    print_comparison("largest drop's share", history_last(history, LARGEST_SHARE), 0);
}

/* Water with glycerol, in air, in SI units. The y axis points down, so the ceiling is y = 0. */
const struct flow_case pendant_case = {
    .name = "pendant",
    .end = 0.144,
    .problem = {.size = {0.012, 0.048},
                .cells = 64,
                .growth = 1.15,
                .core = {0.004, 0.03},
                .axisymmetric = true,
                .density = {1200, 1.19},
                .viscosity = {0.02, 1.19 * 1.53e-5},
                .surface_tension = 0.065,
                .gravity = {0, 9.81},
                .contact_angle = M_PI / 3,
                .body = {.shape = ELLIPSE, .semi_axes = {0.004, 0.004}}},
    .report = report_pendant,
};
