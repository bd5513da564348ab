/* Dense drops that fly through a light gas. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

static void report_stream(const struct problem *problem, const struct history *history)
{
    print_comparison("least speed", history_least(history, LEAST_SPEED), problem->stream[0]);
    print_comparison("greatest speed", history_greatest(history, GREATEST_SPEED),
                     problem->stream[0]);
}

/* One lap, without viscosity or surface tension. The drop is a thousandth faster than the
 * stream, so that there is a disturbance that could grow. */
const struct flow_case dense_drop_case = {
    .name = "dense-drop",
    .end = 1,
    .problem = {.size = {1, 1},
                .cells = 64,
                .periodic = {true, true},
                .density = {1e6, 1},
                .body = {.shape = ELLIPSE,
                         .centre = {0.5, 0.5},
                         .semi_axes = {0.2, 0.2},
                         .velocity = {1.001, 0}},
                .offset = {0.3, 0.111},
                .stream = {1, 0}},
    .report = report_stream,
};

/* The reference is the velocity of the bodies' centre of mass; it neglects the gas. */
static void report_momentum(const struct problem *problem, const struct history *history)
{
    const struct body *first = &problem->body;
    const struct body *second = &problem->second;
    double first_mass = first->semi_axes[0] * first->semi_axes[1];
    double second_mass = second->semi_axes[0] * second->semi_axes[1];
    double momentum = first_mass * first->velocity[0] + second_mass * second->velocity[0];
    print_comparison("final drift velocity", history_last(history, DRIFT_VELOCITY),
                     momentum / (first_mass + second_mass));
}

static void report_throw(const struct problem *problem, const struct history *history)
{
    report_momentum(problem, history);
    print_comparison("least circularity", history_least(history, CIRCULARITY), 1);
}

/* The same drop, thrown through still gas, which is too light to slow or deform it. */
const struct flow_case thrown_drop_case = {
    .name = "thrown-drop",
    .end = 1,
    .problem = {.size = {1, 1},
                .cells = 64,
                .periodic = {true, true},
                .density = {1e6, 1},
                .body = {.shape = ELLIPSE,
                         .centre = {0.5, 0.5},
                         .semi_axes = {0.2, 0.2},
                         .velocity = {1, 0}},
                .offset = {0.3, 0.111}},
    .report = report_throw,
};

/* Two water drops in air meet off centre, merge and spin. In SI units. */
const struct flow_case collision_case = {
    .name = "collision",
    .end = 0.012,
    .problem = {.size = {0.009, 0.006},
                .cells = 96,
                .periodic = {true, true},
                .density = {998.2, 1.19},
                .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                .surface_tension = 0.07274,
                .body = {.shape = ELLIPSE,
                         .centre = {0.002, 0.0032},
                         .semi_axes = {1e-3, 1e-3},
                         .velocity = {0.5, 0}},
                .second = {.shape = ELLIPSE,
                           .centre = {0.005, 0.0026},
                           .semi_axes = {0.8e-3, 0.8e-3},
                           .velocity = {-0.3, 0}}},
    .report = report_momentum,
};
