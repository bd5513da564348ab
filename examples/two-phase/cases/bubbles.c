/* Rising bubbles. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

#include <math.h>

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

/* Case 1 of Hysing et al. (2009). */
const struct flow_case bubble_case = {
    .name = "bubble",
    .end = 3,
    .problem = {.size = {1, 2},
                .cells = 80,
                .density = {100, 1000},
                .viscosity = {1, 10},
                .surface_tension = 24.5,
                .gravity = {0, -0.98},
                .no_slip = true,
                .body = {.shape = ELLIPSE, .centre = {0.5, 0.5}, .semi_axes = {0.25, 0.25}}},
    .report = report_bubble,
};

static void report_skirted_bubble(const struct problem *problem, const struct history *history)
{
    (void)problem;
    double peak = history_first_peak(history, RISE_VELOCITY);
    if (!isnan(peak))
        print_comparison("first peak of the rise", peak, 0.2502);
    print_comparison("final centroid", history_last(history, CENTROID),
                     history_last(history, TIME) == 3 ? 1.1376 : 0);
}

/* Case 2 of Hysing et al. (2009). The bubble trails a thin skirt. */
const struct flow_case skirted_bubble_case = {
    .name = "skirted-bubble",
    .end = 3,
    .problem = {.size = {1, 2},
                .cells = 64,
                .density = {1, 1000},
                .viscosity = {0.1, 10},
                .surface_tension = 1.96,
                .gravity = {0, -0.98},
                .no_slip = true,
                .body = {.shape = ELLIPSE, .centre = {0.5, 0.5}, .semi_axes = {0.25, 0.25}}},
    .report = report_skirted_bubble,
};
