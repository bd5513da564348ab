/* Floors whose contact angle varies: with the place, with the way in which the contact line is
 * pushed, and with its speed. */
#include "common/fail.h"
#include "two-phase/cases.h"
#include "two-phase/report.h"

#include <math.h>

#define DEGREE (M_PI / 180)

static const double patch_start = 0.6, patch_angle = 60 * DEGREE, other_angle = 110 * DEGREE;
static const double receding = 70 * DEGREE, advancing = 110 * DEGREE;

/* ln(h / 2 over the slip length): the scales that the grid does not resolve. */
static const double unresolved = 5;

static int pattern(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)user, (void)measured;
    for (size_t i = 0; i < n; i++)
        wanted[i] = x[i] > patch_start ? patch_angle : other_angle;
    return 0;
}

static int hysteresis(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)user, (void)x;
    for (size_t i = 0; i < n; i++)
        wanted[i] = fmax(receding, fmin(measured[i], advancing));
    return 0;
}

/* The speed along the floor at x, out of the drop: that of the first row of cells. */
static double advancing_speed(const struct flow *flow, double x)
{
    const struct mac *mac = &flow->mac;
    const double *u = flow->velocity[0];
    ptrdiff_t c = 1;
    while (c < mac->cells[0] - 2 && mac->faces[0][c + 1] < x)
        c++;
    double speed = u[c] + (u[c + 1] - u[c]) * (x - mac->faces[0][c]) / mac->width[0][c];
    return flow->phi[c + 1] > flow->phi[c - 1] ? speed : -speed;
}

static int cox_voinov(void *user, size_t n, const double *x, const double *measured, double *wanted)
{
    (void)measured;
    const struct flow *flow = user;
    const struct problem *problem = &flow->problem;
    for (size_t i = 0; i < n; i++) {
        double speed = advancing_speed(flow, x[i]);
        double capillary_number = problem->viscosity[INSIDE] * speed / problem->surface_tension;
        double angle = cbrt(pow(problem->contact_angle, 3) + 9 * capillary_number * unresolved);
        wanted[i] = fmax(5 * DEGREE, fmin(angle, 175 * DEGREE));
    }
    return 0;
}

static void prepare_pattern(struct flow *flow, sdpls_grid *grid, sdpls_field *phi)
{
    (void)flow, (void)phi;
    check(sdpls_grid_set_contact_angle_function(grid, SDPLS_SIDE_Y_LOWER, pattern, NULL));
}

static void prepare_slope(struct flow *flow, sdpls_grid *grid, sdpls_field *phi)
{
    (void)flow, (void)phi;
    check(sdpls_grid_set_contact_angle_function(grid, SDPLS_SIDE_Y_LOWER, hysteresis, NULL));
}

static void prepare_spreading(struct flow *flow, sdpls_grid *grid, sdpls_field *phi)
{
    (void)phi;
    check(sdpls_grid_set_contact_angle_function(grid, SDPLS_SIDE_Y_LOWER, cox_voinov, flow));
}

/* The drop ends on the patch. */
static void report_pattern(const struct problem *problem, const struct history *history)
{
    struct problem on_patch = *problem;
    on_patch.contact_angle = patch_angle;
    wetting_case.report(&on_patch, history);
}

static void report_spreading(const struct problem *problem, const struct history *history)
{
    wetting_case.report(problem, history);
}

/* The two contact points can hold at most sigma (cos receding - cos advancing). */
static void report_slope(const struct problem *problem, const struct history *history)
{
    double weight = (problem->density[INSIDE] - problem->density[OUTSIDE]) * history->first_volume *
                    problem->gravity[0];
    double critical = problem->surface_tension * (cos(receding) - cos(advancing));
    print_comparison("force over the critical", weight / critical, 0);
    print_value("final drift velocity", history_last(history, DRIFT_VELOCITY));
}

#define HALF_DISC_AT(x)                                                                            \
    .size = {2, 0.5}, .cells = 128, .density = {1, 0.1}, .surface_tension = 1, .no_slip = true,    \
    .body = {.shape = ELLIPSE, .centre = {(x), 0}, .semi_axes = {0.25, 0.25}}

/* A drop on the edge of a patch that it wets better moves onto it. */
const struct flow_case pattern_case = {
    .name = "pattern",
    .end = 8,
    .problem = {HALF_DISC_AT(0.5), .viscosity = {0.05, 0.005}, .prepare = prepare_pattern},
    .report = report_pattern,
};

/* The floor falls by 36.9 degrees. With this gravity, theory has the drop slide from 30 on. */
const struct flow_case slope_case = {
    .name = "slope",
    .end = 6,
    .problem = {HALF_DISC_AT(0.4), .viscosity = {0.05, 0.005},
                .gravity = {15.4835 * 0.6, -15.4835 * 0.8}, .prepare = prepare_slope},
    .report = report_slope,
};

/* The angle of the problem is that of a contact line at rest. */
const struct flow_case spreading_case = {
    .name = "spreading",
    .end = 6,
    .problem = {HALF_DISC_AT(1), .viscosity = {0.02, 0.002}, .contact_angle = 60 * DEGREE,
                .prepare = prepare_spreading},
    .report = report_spreading,
};
