/* One step, and the largest one. A step is stable if it is so at the time of each of its stages. */
#include "stepper/flow/flow.h"

/* Sums and differences of such times stay finite. */
static const double latest_time = 1e300;

sdpls_status sdpls_check_time(const char *name, double t)
{
    REQUIRE(is_within(t, latest_time), "%s is %s; a time must be finite", name,
            is_finite(t) ? "beyond 1e300" : describe_bad_value(t));
    return SDPLS_OK;
}

struct peak {
    double rate, t;
};

static sdpls_status find_peak(sdpls_stepper *stepper, double t, double dt, struct peak *peak)
{
    const struct integrator *method = &stepper->scheme->full;
    double times[MOST_STAGES], rates[MOST_STAGES];
    /* In this order, the last samples are those that the second stage needs. */
    for (int i = 0; i < method->count; i++)
        times[i] = t + method->stages[(method->count - i) % method->count].offset * dt;
    TRY(sdpls_flow_rates(stepper, method->count, times, t, rates));
    *peak = (struct peak){0, t};
    for (int i = 0; i < method->count; i++)
        if (rates[i] > peak->rate)
            *peak = (struct peak){rates[i], times[i]};
    return SDPLS_OK;
}

/* Given an unstable step and its peak, finds a stable one within 1 % of an unstable one. */
static sdpls_status narrow_down(sdpls_stepper *stepper, double t, double unstable, struct peak peak,
                                double *dt)
{
    for (*dt = unstable; !is_stable(stepper, *dt, peak.rate);) {
        unstable = *dt;
        *dt = smaller(stable_step(stepper, peak.rate), 0.999 * unstable);
        TRY(find_peak(stepper, t, *dt, &peak));
    }
    while (unstable > 1.01 * *dt) {
        const double between = sqrt(unstable) * sqrt(*dt);
        TRY(find_peak(stepper, t, between, &peak));
        *(is_stable(stepper, between, peak.rate) ? dt : &unstable) = between;
    }
    return SDPLS_OK;
}

/* A flow that is nearly at rest allows a vast step at that instant. Trials grow toward it from the
 * clock's own scale, so that callbacks are asked about absurd times only if nothing ever moves. */
static sdpls_status try_longer_steps(sdpls_stepper *stepper, double t, double *dt)
{
    double trial = 0.618 * larger(fabs(t), 1);
    const bool moves_now = *dt < DBL_MAX;
    for (int round = 0; (moves_now || round < 8) && trial < latest_time; round++) {
        struct peak peak;
        trial = smaller(trial, *dt);
        TRY(find_peak(stepper, t, trial, &peak));
        if (!is_stable(stepper, trial, peak.rate))
            return narrow_down(stepper, t, trial, peak, dt);
        if (trial == *dt)
            return SDPLS_OK;
        if (round == 7 && !moves_now && peak.rate > 0)
            *dt = trial;
        trial *= 31.7;
    }
    return SDPLS_OK;
}

static sdpls_status find_max_dt(sdpls_stepper *stepper, void *context)
{
    const double t = stepper->call.start;
    double rate, dt;
    TRY(sdpls_choose_tiles(stepper));
    TRY(sdpls_speed_extend(stepper, true));
    TRY(sdpls_flow_rates(stepper, 1, &t, t, &rate));
    dt = stable_step(stepper, rate);
    if (rate_varies(stepper->velocity) && stepper->scheme->full.count > 1)
        TRY(try_longer_steps(stepper, t, &dt));
    *(double *)context = dt;
    return SDPLS_OK;
}

static sdpls_status check_max_dt(double t, const double *dt)
{
    REQUIRE_POINTER(dt);
    return sdpls_check_time("t", t);
}

sdpls_status sdpls_stepper_max_dt(sdpls_stepper *stepper, double t, double *dt)
{
    REQUIRE_POINTER(stepper);
    const struct call call = {.start = t, .end = t, .rates_only = true};
    return TRACE(sdpls_run_call(stepper, check_max_dt(t, dt), call, find_max_dt, dt));
}

static sdpls_status refuse(sdpls_stepper *stepper, double dt, struct peak peak)
{
    struct fastest_cell cell;
    TRY(sdpls_flow_fastest_cell(stepper, peak.t, &cell));
    return FAIL(SDPLS_ERROR_UNSTABLE,
                "dt = %.9g exceeds the stable %.9g (cell %s); use sdpls_stepper_advance or a "
                "smaller dt",
                dt, stable_step(stepper, peak.rate), cell.name.text);
}

static sdpls_status take_one_step(sdpls_stepper *stepper, void *context)
{
    const double t = stepper->call.start, dt = smaller(*(const double *)context, latest_time);
    struct peak peak;
    if (dt == 0)
        return SDPLS_OK;
    TRY(sdpls_choose_tiles(stepper));
    TRY(sdpls_speed_extend(stepper, true));
    TRY(find_peak(stepper, t, dt, &peak));
    if (!is_stable(stepper, dt, peak.rate))
        return refuse(stepper, dt, peak);
    return sdpls_take_step(stepper, t, dt, peak.rate);
}

static sdpls_status check_step(double t, double dt)
{
    TRY(sdpls_check_time("t", t));
    REQUIRE(is_finite(dt), "dt is %s; it must be finite", describe_bad_value(dt));
    REQUIRE(dt >= 0, "dt = %g is negative; to go back in time, negate the velocity", dt);
    return SDPLS_OK;
}

sdpls_status sdpls_stepper_step(sdpls_stepper *stepper, double t, double dt)
{
    REQUIRE_POINTER(stepper);
    const sdpls_status checked = check_step(t, dt);
    struct call call = {0};
    if (checked == SDPLS_OK)
        call = sdpls_call_over(t, t + smaller(dt, latest_time), smaller(dt, latest_time));
    return TRACE(sdpls_run_call(stepper, checked, call, take_one_step, &dt));
}
