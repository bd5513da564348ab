/* Chooses the steps of an interval. */
#include "stepper/flow/flow.h"

#include "comm/ranks.h"

#include <inttypes.h>
#include <stdio.h>

struct step_control {
    double t, dt;
    double peak, peak_time; /* the largest rate seen in the step */
    double need;            /* the rate that the step is sized for */
    double expected;        /* that of the next step */
    int64_t steps;
};

/* In a host that has blown up, the place where it did is the best lead. */
static sdpls_status refuse_steps(sdpls_stepper *stepper, const struct step_control *control,
                                 double dt)
{
    char cause[160] = "check the times";
    double rate;
    TRY(sdpls_flow_rates(stepper, 1, &control->peak_time, control->t, &rate));
    if (stable_step(stepper, rate) < stepper->dt_limit) {
        struct fastest_cell cell;
        TRY(sdpls_flow_fastest_cell(stepper, control->peak_time, &cell));
        (void)snprintf(cause, sizeof cause,
                       "the speed is %g at cell %s; check the velocity and the times", cell.speed,
                       cell.name.text);
    }
    return FAIL(SDPLS_ERROR_LIMIT,
                "going from t = %g to %g in steps of %g exceeds the limit of %" PRId64
                " steps; %s, or call sdpls_stepper_set_step_limit",
                clock_time(stepper, control->t), clock_time(stepper, stepper->call.end), dt,
                stepper->step_limit, cause);
}

/* The longest step that divides what is left of the interval evenly, and that a rate allows. */
static sdpls_status fit_step(sdpls_stepper *stepper, struct step_control *control, double rate,
                             double longest)
{
    const double left = stepper->call.end - control->t;
    const double dt = smaller(smaller(stable_step(stepper, rate), longest), stepper->dt_limit);
    const double allowed = (double)(stepper->step_limit - control->steps);
    if (allowed < 1 || left / allowed * (1 - 1e-10) >
                           smaller(stable_step(stepper, control->peak), stepper->dt_limit))
        return refuse_steps(stepper, control, dt);
    control->dt = smaller(dt, left);
    if (dt < left && dt > 1e-30 * left)
        control->dt = left / ceil(left / dt * (1 - 1e-10));
    if (control->t + control->dt == control->t)
        return FAIL(SDPLS_ERROR_LIMIT,
                    "a step of %g is lost in rounding at t = %g; count time from a nearer origin",
                    control->dt, clock_time(stepper, control->t));
    return SDPLS_OK;
}

/* Reads the rate at the step's start, middle and end, and at `extra` times in between, which are
 * spaced unevenly so that no period hides between them. Gives the least rate seen. */
static sdpls_status probe(sdpls_stepper *stepper, struct step_control *control, int extra,
                          double *least)
{
    double times[MOST_PROBES + 3] = {control->t}, rates[MOST_PROBES + 3];
    for (int i = 1; i <= extra; i++)
        times[i] = control->t + control->dt * fmod(i * 0.6180339887498949, 1);
    times[extra + 1] = control->t + 0.5 * control->dt;
    times[extra + 2] = control->t + control->dt;
    TRY(sdpls_flow_rates(stepper, extra + 3, times, control->t, rates));
    control->peak = *least = rates[0];
    for (int i = 1; i < extra + 3; i++) {
        control->peak_time = rates[i] > control->peak ? times[i] : control->peak_time;
        control->peak = larger(control->peak, rates[i]);
        *least = smaller(*least, rates[i]);
    }
    /* Near rest the speed alone would allow steps too long to follow its change. They are sized
     * for the speed that this acceleration reaches within the run-up. */
    const double cells = layer_length(stepper->grid) / metric_least_width(stepper->grid);
    control->need = larger(control->peak,
                           sqrt(2 * RUN_UP * cells * (control->peak - *least)) / sqrt(control->dt));
    control->expected = control->need + larger(rates[extra + 2] - rates[0], 0);
    return SDPLS_OK;
}

/* The factor of a separable flow costs nothing to probe; any other callback costs a whole grid. */
static sdpls_status probe_step(sdpls_stepper *stepper, struct step_control *control)
{
    const bool cheap = !is_sampled_per_time(stepper->velocity);
    double least;
    TRY(probe(stepper, control, cheap ? FEW_PROBES : control->steps == 0, &least));
    if (least <= NEAR_REST * control->peak && is_stable(stepper, control->dt, control->need))
        TRY(probe(stepper, control, cheap ? MOST_PROBES : MOST_GRID_PROBES, &least));
    return SDPLS_OK;
}

static sdpls_status choose_step(sdpls_stepper *stepper, struct step_control *control)
{
    TRY(sdpls_flow_rates(stepper, 1, &control->t, control->t, &control->peak));
    control->peak_time = control->t;
    if (!rate_varies(stepper->velocity))
        return fit_step(stepper, control, control->peak, DBL_MAX);
    TRY(fit_step(stepper, control, larger(control->peak, control->expected),
                 control->steps > 0 ? MOST_GROWTH * control->dt : DBL_MAX));
    TRY(probe_step(stepper, control));
    while (!is_stable(stepper, control->dt, control->need)) {
        /* A far probe may overstate the rate nearby. */
        const double shorter =
            larger(0.99 * stable_step(stepper, control->need), control->dt / MOST_SHRINK);
        control->peak = 0;
        TRY(fit_step(stepper, control, 0, shorter));
        TRY(probe_step(stepper, control));
    }
    return SDPLS_OK;
}

static sdpls_status report(const sdpls_stepper *stepper, const struct step_control *control)
{
    const double t = clock_time(stepper, control->t);
    int64_t stop = stepper->monitor && stepper->monitor(stepper->monitor_user, t, control->dt);
    TRY(sdpls_ranks_reduce(stepper->grid, REDUCE_MAX_INT64, &stop, 1));
    if (stop && control->t < stepper->call.end)
        return FAIL(SDPLS_STOPPED, "the monitor stopped the run at t = %.17g", t);
    return SDPLS_OK;
}

static sdpls_status take_steps(sdpls_stepper *stepper, void *context)
{
    (void)context;
    const double end = stepper->call.end;
    struct step_control control = {.t = stepper->call.start};
    while (control.t < end) {
        TRY(sdpls_choose_tiles(stepper));
        TRY(sdpls_speed_extend(stepper, control.steps == 0));
        TRY(choose_step(stepper, &control));
        TRY(sdpls_take_step(stepper, control.t, control.dt, control.peak));
        control.t = control.dt < end - control.t ? control.t + control.dt : end;
        control.steps++;
        TRY(report(stepper, &control));
    }
    return SDPLS_OK;
}

static sdpls_status check_interval(double start, double end)
{
    TRY(sdpls_check_time("start", start));
    TRY(sdpls_check_time("end", end));
    REQUIRE(start - end <= CLOCK_ROUNDING * fabs(start),
            "end = %.17g is before start = %.17g; to go back in time, negate the velocity", end,
            start);
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_advance(sdpls_stepper *stepper, double start, double end)
{
    REQUIRE_POINTER(stepper);
    const sdpls_status checked = check_interval(start, end);
    struct call call = {0};
    if (checked == SDPLS_OK)
        call = sdpls_call_over(start, larger(end, start), larger(end - start, 0));
    return TRACE(sdpls_run_call(stepper, checked, call, take_steps, NULL));
}
