/* A jet enters through the floor with a ripple, which grows and breaks it into drops. The gas
 * around it flows along. Lengths are in radii of the jet. */
#include "two-phase/cases.h"
#include "two-phase/report.h"

#include <math.h>

/* The wave that grows fastest on a liquid cylinder is 9 radii long. */
static const double wavelength = 9;
static const double ripple = 0.1;

static int jet_inflow(void *user, double t, size_t n, const double *x, double *phi)
{
    const struct problem *problem = user;
    for (size_t i = 0; i < n; i++) {
        double phase = 2 * M_PI * (problem->stream[1] * t - x[n + i]) / wavelength;
        phi[i] = x[i] - (1 + ripple * sin(phase));
    }
    return 0;
}

/* The integral of pi r^2 over a length of the jet. */
static double volume_of(double length)
{
    double k = 2 * M_PI / wavelength;
    return M_PI * (length + 2 * ripple * (1 - cos(k * length)) / k +
                   ripple * ripple * (length / 2 - sin(2 * k * length) / (4 * k)));
}

/* The reference holds until the first drop leaves. */
static void report_jet(const struct problem *problem, const struct history *history)
{
    double length = problem->stream[1] * history_last(history, TIME);
    print_comparison("most drops", history_greatest(history, DROPS), 0);
    print_comparison("volume gained", history->first_volume * history_last(history, VOLUME_CHANGE),
                     history_greatest(history, HEIGHT) < 0.95 * problem->size[1] ? volume_of(length)
                                                                                 : 0);
}

const struct flow_case jet_case = {
    .name = "jet",
    .end = 18,
    .problem = {.size = {4, 48},
                .cells = 32,
                .growth = 1.2,
                .core = {2, 48},
                .axisymmetric = true,
                .density = {1, 1e-3},
                .viscosity = {0.05, 5e-4},
                .surface_tension = 1,
                .body = {.shape = ELLIPSE, .semi_axes = {1, 1}, .velocity = {0, 3}},
                .stream = {0, 3},
                .inflow = jet_inflow},
    .report = report_jet,
};
