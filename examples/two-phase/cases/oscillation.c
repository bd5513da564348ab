/* Drops that oscillate in their second mode. */
#include "two-phase/cases.h"
#include "two-phase/report.h"
#include "two-phase/start.h"

#include <math.h>

/* By linear theory, omega^2 R^3 / sigma is 6 / (rho_in + rho_out) for a cylinder, and
 * 24 / (3 rho_in + 2 rho_out) for a sphere. */
static void report_oscillation(const struct problem *problem, const struct history *history)
{
    const double *density = problem->density;
    double inertia = problem->axisymmetric ? (3 * density[INSIDE] + 2 * density[OUTSIDE]) / 24
                                           : (density[INSIDE] + density[OUTSIDE]) / 6;
    double omega = sqrt(problem->surface_tension / (inertia * pow(start_radius(problem), 3)));
    double period = history_period(history, ELONGATION);
    if (!isnan(period))
        print_comparison("period", period, 2 * M_PI / omega);
}

/* Water in air, in SI units. */
const struct flow_case oscillation_case = {
    .name = "oscillation",
    .end = 0.1,
    .problem = {.size = {0.01, 0.01},
                .cells = 100,
                .density = {998.2, 1.19},
                .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                .surface_tension = 0.07274,
                .body = {.shape = ELLIPSE,
                         .centre = {0.005, 0.005},
                         .semi_axes = {1e-3 * 1.1, 1e-3 / 1.1}}},
    .report = report_oscillation,
};

/* The same fluids. The radius is 1 mm, or 16 cells. */
const struct flow_case sphere_case = {
    .name = "sphere",
    .end = 0.025,
    .problem = {.size = {0.004, 0.008},
                .cells = 64,
                .growth = 1.1,
                .axisymmetric = true,
                .density = {998.2, 1.19},
                .viscosity = {998.2 * 1e-6, 1.19 * 1.53e-5},
                .surface_tension = 0.07274,
                .body = {.shape = ELLIPSE,
                         .centre = {0, 0.004},
                         .semi_axes = {1e-3 / 1.02, 1e-3 * 1.02 * 1.02}},
                .offset = {0, 0.111}},
    .report = report_oscillation,
};
