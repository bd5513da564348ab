/* Chooses the steps of a span. */
#include "stepper/flow/flow.h"

#include "comm/ranks.h"

#include <inttypes.h>
#include <stdio.h>

enum { MOST_PROBES = 257 };

/* An end this far before the start, relatively, is the same time reached by other sums. */
static const double clock_rounding = 16 * DBL_EPSILON;

struct pace {
    double t, dt;
    double peak, peak_time; /* the largest rate seen in the step */
    double need;            /* the rate that the step is sized for */
    double expected;        /* that of the next step */
    int64_t steps;
};

/* In a host that has blown up, the place where it did is the best lead. */
static sdpls_status refuse_steps(sdpls_stepper *stepper, const struct pace *pace, double dt)
{
    char cause[160] = "check the times";
    double rate;
    TRY(sdpls_flow_rates(stepper, 1, &pace->peak_time, pace->t, &rate));
    if (stable_step(stepper, rate) < stepper->dt_limit) {
        struct fastest_cell cell;
        TRY(sdpls_flow_fastest_cell(stepper, pace->peak_time, &cell));
        (void)snprintf(cause, sizeof cause,
                       "the speed is %g at cell %s; check the velocity and the times", cell.speed,
                       cell.name.text);
    }
    return FAIL(SDPLS_ERROR_LIMIT,
                "going from t = %g to %g in steps of %g exceeds the limit of %" PRId64
                " steps; %s, or call sdpls_stepper_set_step_limit",
                clock_time(stepper, pace->t), clock_time(stepper, stepper->call.end), dt,
                stepper->step_limit, cause);
}

/* The longest step that divides what is left of the span evenly, and that a rate allows. */
static sdpls_status fit_step(sdpls_stepper *stepper, struct pace *pace, double rate, double longest)
{
    const double left = stepper->call.end - pace->t;
    const double dt = smaller(smaller(stable_step(stepper, rate), longest), stepper->dt_limit);
    const double allowed = (double)(stepper->step_limit - pace->steps);
    if (allowed < 1 ||
        left / allowed * (1 - 1e-10) > smaller(stable_step(stepper, pace->peak), stepper->dt_limit))
        return refuse_steps(stepper, pace, dt);
    pace->dt = smaller(dt, left);
    if (dt < left && dt > 1e-30 * left)
        pace->dt = left / ceil(left / dt * (1 - 1e-10));
    if (pace->t + pace->dt == pace->t)
        return FAIL(SDPLS_ERROR_LIMIT,
                    "a step of %g is lost in rounding at t = %g; count time from a nearer origin",
                    pace->dt, clock_time(stepper, pace->t));
    return SDPLS_OK;
}

/* Reads the rate at the step's start, middle and end, and at `extra` times in between, which are
 * spaced unevenly so that no period hides between them. Gives the least rate seen. */
static sdpls_status probe(sdpls_stepper *stepper, struct pace *pace, int extra, double *least)
{
    double times[MOST_PROBES + 3] = {pace->t}, rates[MOST_PROBES + 3];
    for (int i = 1; i <= extra; i++)
        times[i] = pace->t + pace->dt * fmod(i * 0.6180339887498949, 1);
    times[extra + 1] = pace->t + 0.5 * pace->dt;
    times[extra + 2] = pace->t + pace->dt;
    TRY(sdpls_flow_rates(stepper, extra + 3, times, pace->t, rates));
    pace->peak = *least = rates[0];
    for (int i = 1; i < extra + 3; i++) {
        pace->peak_time = rates[i] > pace->peak ? times[i] : pace->peak_time;
        pace->peak = larger(pace->peak, rates[i]);
        *least = smaller(*least, rates[i]);
    }
    /* Near rest the speed alone would allow steps too long to follow its change. They are sized
     * for the speed that this acceleration reaches within one and a half lengths of the layer. */
    const double cells = layer_length(stepper->grid) / stepper->grid->least_spacing;
    pace->need = larger(pace->peak, sqrt(3 * cells * (pace->peak - *least)) / sqrt(pace->dt));
    pace->expected = pace->need + larger(rates[extra + 2] - rates[0], 0);
    return SDPLS_OK;
}

/* The factor of a separable flow costs nothing to probe; any other callback costs a whole grid. */
static sdpls_status probe_step(sdpls_stepper *stepper, struct pace *pace)
{
    const bool cheap = !is_sampled_per_time(stepper->velocity);
    double least;
    TRY(probe(stepper, pace, cheap ? 4 : pace->steps == 0, &least));
    if (least <= 0.1 * pace->peak && is_stable(stepper, pace->dt, pace->need))
        TRY(probe(stepper, pace, cheap ? MOST_PROBES : 21, &least));
    return SDPLS_OK;
}

static sdpls_status choose_step(sdpls_stepper *stepper, struct pace *pace)
{
    TRY(sdpls_flow_rates(stepper, 1, &pace->t, pace->t, &pace->peak));
    pace->peak_time = pace->t;
    if (!rate_varies(stepper->velocity))
        return fit_step(stepper, pace, pace->peak, DBL_MAX);
    TRY(fit_step(stepper, pace, larger(pace->peak, pace->expected),
                 pace->steps > 0 ? 2 * pace->dt : DBL_MAX));
    TRY(probe_step(stepper, pace));
    while (!is_stable(stepper, pace->dt, pace->need)) {
        /* A far probe may overstate the rate nearby, so a step shrinks by at most 16 at a time. */
        const double shorter = larger(0.99 * stable_step(stepper, pace->need), pace->dt / 16);
        pace->peak = 0;
        TRY(fit_step(stepper, pace, 0, shorter));
        TRY(probe_step(stepper, pace));
    }
    return SDPLS_OK;
}

static sdpls_status report(const sdpls_stepper *stepper, const struct pace *pace)
{
    const double t = clock_time(stepper, pace->t);
    int64_t stop = stepper->monitor && stepper->monitor(stepper->monitor_user, t, pace->dt);
    TRY(sdpls_ranks_reduce(stepper->grid, REDUCE_MAX_INT64, &stop, 1));
    if (stop && pace->t < stepper->call.end)
        return FAIL(SDPLS_STOPPED, "the monitor stopped the run at t = %.17g", t);
    return SDPLS_OK;
}

static sdpls_status take_steps(sdpls_stepper *stepper, void *context)
{
    (void)context;
    const double end = stepper->call.end;
    struct pace pace = {.t = stepper->call.start};
    while (pace.t < end) {
        TRY(sdpls_choose_tiles(stepper));
        TRY(choose_step(stepper, &pace));
        TRY(sdpls_take_step(stepper, pace.t, pace.dt, pace.peak));
        pace.t = pace.dt < end - pace.t ? pace.t + pace.dt : end;
        pace.steps++;
        TRY(report(stepper, &pace));
    }
    return SDPLS_OK;
}

static sdpls_status check_span(double start, double end)
{
    TRY(sdpls_check_time("start", start));
    TRY(sdpls_check_time("end", end));
    REQUIRE(start - end <= clock_rounding * fabs(start),
            "end = %.17g is before start = %.17g; to go back in time, negate the velocity", end,
            start);
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_advance(sdpls_stepper *stepper, double start, double end)
{
    REQUIRE_POINTER(stepper);
    const sdpls_status checked = check_span(start, end);
    struct call call = {0};
    if (checked == SDPLS_OK)
        call = sdpls_call_over(start, larger(end, start), larger(end - start, 0));
    return TRACE(sdpls_run_call(stepper, checked, call, take_steps, NULL));
}
