#include "cases.h"

#include <math.h>
#include <stdio.h>

static void print_value(const char *name, double value)
{
    printf("%-24s %12.2e\n", name, value);
}

/* A reference of 0 stands for none. */
static void print_comparison(const char *name, double value, double reference)
{
    printf("%-24s %12.6g", name, value);
    if (reference != 0)
        printf(" %12.6g %+10.3f %%", reference, 100 * (value / reference - 1));
    putchar('\n');
}

/* The references are for the run to t = 3. */
static void report_bubble(const struct problem *problem, const struct history *history)
{
    (void)problem;
    bool whole = history_last(history, TIME) == 3;
    print_comparison("least circularity", history_least(history, CIRCULARITY), whole ? 0.9013 : 0);
    print_comparison("greatest rise velocity", history_greatest(history, RISE_VELOCITY),
                     whole ? 0.2417 : 0);
    print_comparison("final centroid", history_last(history, CENTROID), whole ? 1.0817 : 0);
}

static void report_skirted_bubble(const struct problem *problem, const struct history *history)
{
    (void)problem;
    double peak = history_first_peak(history, RISE_VELOCITY);
    if (!isnan(peak))
        print_comparison("first peak of the rise", peak, 0.2502);
    print_comparison("final centroid", history_last(history, CENTROID),
                     history_last(history, TIME) == 3 ? 1.1376 : 0);
}

static void report_speed(const struct problem *problem, const struct history *history)
{
    (void)problem;
    print_comparison("greatest speed", history_greatest(history, GREATEST_SPEED), 0);
}

static void report_stream(const struct problem *problem, const struct history *history)
{
    print_comparison("least speed", history_least(history, LEAST_SPEED), problem->stream[0]);
    print_comparison("greatest speed", history_greatest(history, GREATEST_SPEED),
                     problem->stream[0]);
}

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

static void report_rest(const struct problem *problem, const struct history *history)
{
    (void)problem;
    print_value("final capillary number", history_last(history, CAPILLARY_NUMBER));
}

/* Linear theory for the second mode of a cylinder: omega^2 = 6 sigma / ((rho_in + rho_out) R^3). */
static void report_oscillation(const struct problem *problem, const struct history *history)
{
    double radius = sqrt(problem->body.semi_axes[0] * problem->body.semi_axes[1]);
    double density = problem->density[INSIDE] + problem->density[OUTSIDE];
    double omega = sqrt(6 * problem->surface_tension / (density * pow(radius, 3)));
    double period = history_period(history, ELONGATION);
    if (!isnan(period))
        print_comparison("period", period, 2 * M_PI / omega);
}

/* A cap of radius r and angle theta has the area r^2 (theta - sin theta cos theta). */
static void report_wetting(const struct problem *problem, const struct history *history)
{
    double theta = problem->contact_angle;
    double area = M_PI / 2 * problem->body.semi_axes[0] * problem->body.semi_axes[1];
    double radius = sqrt(area / (theta - sin(theta) * cos(theta)));
    print_comparison("final height", history_last(history, HEIGHT), radius * (1 - cos(theta)));
    print_comparison("final base", history_last(history, BASE), 2 * radius * sin(theta));
    report_rest(problem, history);
}

void report_case(const struct flow_case *flow_case, const struct history *history)
{
    const struct problem *problem = &flow_case->problem;
    printf("\n%s", flow_case->name);
    if (problem->contact_angle > 0)
        printf(" at %g degrees", problem->contact_angle * 180 / M_PI);
    printf(", %d cells along x, to t = %g\n", problem->cells, flow_case->end);
    printf("%-24s %12s %12s %12s\n", "", "measured", "reference", "difference");
    flow_case->report(problem, history);
    double loss = history_least(history, VOLUME_CHANGE);
    double gain = history_greatest(history, VOLUME_CHANGE);
    print_value("largest volume change", gain > -loss ? gain : loss);
    print_value("median gradient error", history_median(history, GRADIENT_ERROR));
    print_value("final gradient error", history_last(history, GRADIENT_ERROR));
}

#define COLUMN_WIDTH 0.05715

const struct flow_case flow_cases[] = {
    /* Case 1 of Hysing et al. (2009). */
    [BUBBLE] =
        {.name = "bubble",
         .end = 3,
         .problem = {.size = {1, 2},
                     .cells = 80,
                     .density = {100, 1000},
                     .viscosity = {1, 10},
                     .surface_tension = 24.5,
                     .gravity = 0.98,
                     .no_slip = true,
                     .body = {.shape = ELLIPSE, .centre = {0.5, 0.5}, .semi_axes = {0.25, 0.25}}},
         .report = report_bubble},

    /* Any flow is an error. The viscosity gives the Laplace number 2 R sigma rho / mu^2 = 12000. */
    [REST] = {.name = "rest",
              .end = 16,
              .problem = {.size = {1, 1},
                          .cells = 32,
                          .density = {1, 1},
                          .viscosity = {5.7735027e-3, 5.7735027e-3},
                          .surface_tension = 1,
                          .body = {.shape = ELLIPSE, .centre = {0.5, 0.5}, .semi_axes = {0.2, 0.2}},
                          .offset = {0.3, 0.111}},
              .report = report_rest},

    /* Water in air, in SI units. */
    [OSCILLATION] = {.name = "oscillation",
                     .end = 0.1,
                     .problem = {.size = {0.01, 0.01},
                                 .cells = 100,
                                 .density = {998.2, 1.19},
                                 .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                                 .surface_tension = 0.07274,
                                 .body = {.shape = ELLIPSE,
                                          .centre = {0.005, 0.005},
                                          .semi_axes = {1e-3 * 1.1, 1e-3 / 1.1}}},
                     .report = report_oscillation},

    /* A half disc on the floor relaxes to the cap with the prescribed angle. */
    [WETTING] = {.name = "wetting",
                 .end = 12,
                 .problem = {.size = {1.5, 0.5},
                             .cells = 96,
                             .density = {1, 1},
                             .viscosity = {0.05, 0.05},
                             .surface_tension = 1,
                             .contact_angle = M_PI / 3,
                             .body = {.shape = ELLIPSE,
                                      .centre = {0.75, 0},
                                      .semi_axes = {0.25, 0.25}}},
                 .report = report_wetting},

    /* Case 2 of Hysing et al. (2009). The bubble trails a thin skirt. */
    [SKIRTED_BUBBLE] = {.name = "skirted-bubble",
                        .end = 3,
                        .problem = {.size = {1, 2},
                                    .cells = 64,
                                    .density = {1, 1000},
                                    .viscosity = {0.1, 10},
                                    .surface_tension = 1.96,
                                    .gravity = 0.98,
                                    .no_slip = true,
                                    .body = {.shape = ELLIPSE,
                                             .centre = {0.5, 0.5},
                                             .semi_axes = {0.25, 0.25}}},
                        .report = report_skirted_bubble},

    /* A column of water in a corner falls, hits the far wall and splashes back. In SI units. */
    [DAM_BREAK] = {.name = "dam-break",
                   .end = 1,
                   .problem = {.size = {4 * COLUMN_WIDTH, 4 * COLUMN_WIDTH},
                               .cells = 64,
                               .density = {998.2, 1.19},
                               .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                               .surface_tension = 0.072,
                               .gravity = 9.81,
                               .body = {.shape = RECTANGLE,
                                        .semi_axes = {COLUMN_WIDTH, 2 * COLUMN_WIDTH}}},
                   .report = report_speed},

    /* Heavy fluid lies on light fluid. Without surface tension, they roll up into ever thinner
       sheets. */
    [RAYLEIGH_TAYLOR] =
        {.name = "rayleigh-taylor",
         .end = 5,
         .problem = {.size = {0.5, 4},
                     .cells = 32,
                     .density = {3, 1},
                     .viscosity = {1e-3, 1e-3},
                     .gravity = 1,
                     .body = {.shape = ABOVE_WAVE, .centre = {0, 2}, .semi_axes = {0.5, 0.1}}},
         .report = report_speed},

    /* One lap, without viscosity or surface tension. The drop is a thousandth faster than the
     * stream, so that there is a disturbance that could grow. */
    [DENSE_DROP] = {.name = "dense-drop",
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
                    .report = report_stream},

    /* The same drop, thrown through still gas, which is too light to slow or deform it. */
    [THROWN_DROP] = {.name = "thrown-drop",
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
                     .report = report_throw},

    /* Two water drops in air meet off centre, merge and spin. In SI units. */
    [COLLISION] = {.name = "collision",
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
                   .report = report_momentum},
};
