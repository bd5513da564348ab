/* Heavy fluid that falls, and tears the interface. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

#define COLUMN_WIDTH 0.05715

static void report_speed(const struct problem *problem, const struct history *history)
{
    (void)problem;
    print_comparison("greatest speed", history_greatest(history, GREATEST_SPEED), 0);
}

/* A column of water in a corner falls, hits the far wall and splashes back. In SI units. */
const struct flow_case dam_break_case = {
    .name = "dam-break",
    .end = 1,
    .problem = {.size = {4 * COLUMN_WIDTH, 4 * COLUMN_WIDTH},
                .cells = 64,
                .density = {998.2, 1.19},
                .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                .surface_tension = 0.072,
                .gravity = {0, -9.81},
                .body = {.shape = RECTANGLE, .semi_axes = {COLUMN_WIDTH, 2 * COLUMN_WIDTH}}},
    .report = report_speed,
};

/* Heavy fluid lies on light fluid. Without surface tension, they roll up into ever thinner
   sheets. */
const struct flow_case rayleigh_taylor_case = {
    .name = "rayleigh-taylor",
    .end = 5,
    .problem = {.size = {0.5, 4},
                .cells = 32,
                .density = {3, 1},
                .viscosity = {1e-3, 1e-3},
                .gravity = {0, -1},
                .body = {.shape = ABOVE_WAVE, .centre = {0, 2}, .semi_axes = {0.5, 0.1}}},
    .report = report_speed,
};
