/* The choice of steps in flows that start from rest, reverse, or act only briefly. */
#include "stepper/rig.h"

enum { CELLS = 32 };

enum history_kind { RAMP, SLOW_START, REVERSAL, AT_REST_THRICE, OSCILLATION, LATE_START, PULSE };

/* A span, and the integral of speed() over it. */
static const struct history {
    double start, end, turns;
} histories[] = {[RAMP] = {0, 1, 0.25},
                 [SLOW_START] = {0, 1, 0.125},
                 [REVERSAL] = {0, 1, 0},
                 [AT_REST_THRICE] = {0, 1, 0.25},
                 [OSCILLATION] = {0, 1, 0.25 / M_PI},
                 [LATE_START] = {-3, 1, 0.125},
                 [PULSE] = {0, 1, 0.05 / M_2_SQRTPI}};

/* Of a rotation, in turns per unit time. */
static double speed(enum history_kind kind, double t)
{
    switch (kind) {
    case RAMP:
        return 0.5 * t;
    case SLOW_START:
        return 0.5 * t * t * t;
    case REVERSAL:
        return 0.5 * cos(M_PI * t);
    case AT_REST_THRICE:
        return 0.5 * pow(sin(2 * M_PI * t), 2);
    case OSCILLATION:
        return 0.625 * sin(5 * M_PI * t);
    case LATE_START:
        return 0.25 * fmax(t, 0);
    default:
        return 0.5 * exp(-pow((t - 0.7) / 0.05, 2));
    }
}

struct turning {
    struct linear_flow flow; /* first, for linear_value() */
    enum history_kind kind;
};

static double factor(void *user, double t)
{
    return speed(((const struct turning *)user)->kind, t);
}

static int unsteady_value(void *user, double t, size_t n, const double *x, double *out)
{
    const double scale = factor(user, t);
    linear_value(user, t, n, x, out);
    for (size_t i = 0; i < 2 * n; i++)
        out[i] *= scale;
    return 0;
}

static struct rig turning_drop(struct turning *turning, bool separable, sdpls_scheme scheme)
{
    sdpls_velocity *velocity;
    OK(sdpls_velocity_create_callback(2, separable ? linear_value : unsteady_value, NULL, turning,
                                      &velocity));
    if (separable)
        OK(sdpls_velocity_set_separable(velocity, factor));
    struct rig rig = make_rig(unit_grid(2, CELLS), velocity, SDPLS_SOURCE_RESTORING, scheme);
    OK(sdpls_field_set_sphere(rig.phi, (double[]){0.65, 0.5}, 0.2));
    return rig;
}

/* Of the centroid, in cells. Numerical diffusion shrinks the drop, but hardly moves it. */
static double error_after(const struct rig *rig, double turns)
{
    const double angle = 2 * M_PI * turns;
    double centroid[2];
    OK(sdpls_field_centroid(rig->phi, centroid));
    return CELLS *
           hypot(centroid[0] - 0.5 - 0.15 * cos(angle), centroid[1] - 0.5 - 0.15 * sin(angle));
}

START_TEST(advance_follows_a_flow_through_rest)
{
    for (int index = 0; index < 4 * (PULSE + 1); index++) {
        struct turning turning = {rotation(2), (enum history_kind)(index / 4)};
        const struct history *history = &histories[turning.kind];
        const sdpls_scheme scheme = (sdpls_scheme)(index / 2 % 2);
        struct rig rig = turning_drop(&turning, index % 2, scheme);
        OK(sdpls_stepper_advance(rig.stepper, history->start, history->end));
        AT_MOST(error_after(&rig, history->turns), scheme == SDPLS_SCHEME_WENO5 ? 0.01 : 1);
        /* The peak speed, kept up over a unit of time, would need up to 152 steps. */
        AT_MOST((double)steps_of(&rig), 300);
        free_rig(&rig);
    }
}
END_TEST

/* With the rate 31 pi t in the corner cells, the last stage of a step from rest allows
 * 31 pi dt^2 <= 0.8. */
START_TEST(max_dt_looks_at_the_whole_step)
{
    for (int separable = 0; separable < 2; separable++) {
        struct turning turning = {rotation(2), RAMP};
        struct rig rig = turning_drop(&turning, separable, SDPLS_SCHEME_WENO5);
        const double exact = sqrt(0.8 / ((CELLS - 1) * M_PI));
        double dt;
        OK(sdpls_stepper_max_dt(rig.stepper, 0, &dt));
        ck_assert(dt >= 0.99 * exact && dt <= (1 + 1e-9) * exact);
        REFUSED(sdpls_stepper_step(rig.stepper, 0, 1.001 * exact), SDPLS_ERROR_UNSTABLE, "stable");
        OK(sdpls_stepper_step(rig.stepper, 0, dt));
        AT_MOST(error_after(&rig, 0.25 * dt * dt), 0.01);
        free_rig(&rig);
    }
}
END_TEST

/* The pulse fills a ten-thousandth of the span. */
START_TEST(a_dt_limit_catches_a_brief_event)
{
    struct turning turning = {rotation(2), PULSE};
    struct rig rig = turning_drop(&turning, true, SDPLS_SCHEME_WENO5);
    OK(sdpls_stepper_set_dt_limit(rig.stepper, 0.1));
    OK(sdpls_stepper_advance(rig.stepper, -400, 600));
    AT_MOST(error_after(&rig, histories[PULSE].turns), 0.01);
    free_rig(&rig);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("spans");
    add_numerical_test(suite, advance_follows_a_flow_through_rest);
    add_numerical_test(suite, max_dt_looks_at_the_whole_step);
    add_numerical_test(suite, a_dt_limit_catches_a_brief_event);
    return suite;
}
