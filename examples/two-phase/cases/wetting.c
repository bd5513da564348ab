/* A drop that spreads on a wall, or draws back from it. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

#include <math.h>

/* A cap of radius r and angle theta has the area r^2 (theta - sin theta cos theta). */
static void report_wetting(const struct problem *problem, const struct history *history)
{
    double theta = problem->contact_angle;
    double area = M_PI / 2 * problem->body.semi_axes[0] * problem->body.semi_axes[1];
    double radius = sqrt(area / (theta - sin(theta) * cos(theta)));
    print_comparison("final height", history_last(history, HEIGHT), radius * (1 - cos(theta)));
    print_comparison("final base", history_last(history, BASE), 2 * radius * sin(theta));
    print_value("final capillary number", history_last(history, CAPILLARY_NUMBER));
}

/* A half disc on the floor relaxes to the cap with the prescribed angle. */
const struct flow_case wetting_case = {
    .name = "wetting",
    .end = 12,
    .problem = {.size = {1.5, 0.5},
                .cells = 96,
                .density = {1, 1},
                .viscosity = {0.05, 0.05},
                .surface_tension = 1,
                .contact_angle = M_PI / 3,
                .body = {.shape = ELLIPSE, .centre = {0.75, 0}, .semi_axes = {0.25, 0.25}}},
    .report = report_wetting,
};
