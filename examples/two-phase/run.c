#include "run.h"

#include "common/fail.h"
#include "common/output.h"
#include "common/progress.h"
#include "snapshot.h"

#include <math.h>

static const double most_steps = 1e9;

/* A flow that needs steps so much shorter than its first has blown up, and would never end. */
static const double most_shortening = 1e4;

/* Equal steps to the end. A short one before each output would shake the capillary waves. */
static double next_time(const struct flow *flow, double first_dt, double end)
{
    double dt = flow_stable_dt(flow);
    if (dt * most_shortening < first_dt)
        fail("the flow has blown up: at t = %g its step is %g, down from %g", flow->time, dt,
             first_dt);
    double steps = ceil((end - flow->time) / dt);
    if (steps > most_steps)
        fail("going from t = %g to %g would take over %g steps", flow->time, end, most_steps);
    return steps > 1 ? flow->time + (end - flow->time) / steps : end;
}

/* Whether the last step entered another of the run's equal parts. */
static bool is_due(double before, double now, double end, int parts)
{
    return floor(now / end * parts) > floor(before / end * parts);
}

static file_path stem_of(const struct flow_case *flow_case, const char *folder)
{
    double degrees = flow_case->problem.contact_angle * 180 / M_PI;
    return degrees > 0 ? path_of("%s/%s-%g", folder, flow_case->name, degrees)
                       : path_of("%s/%s", folder, flow_case->name);
}

struct history *run_case(const struct flow_case *flow_case, const struct method *method,
                         const char *folder, int frames)
{
    struct flow flow;
    flow_create(&flow, &flow_case->problem, method);
    struct history *history = allocate(1, sizeof *history);
    history_record(history, &flow);
    struct snapshots snapshots;
    if (folder) {
        make_folder(folder);
        snapshots = snapshots_open(stem_of(flow_case, folder).text);
        snapshots_add(&snapshots, &flow);
    }

    double end = flow_case->end;
    double first_dt = flow_stable_dt(&flow);
    progress line = progress_start(flow_case->name, end);
    while (flow.time < end) {
        double before = flow.time;
        flow_step(&flow, next_time(&flow, first_dt, end));
        if (is_due(before, flow.time, end, HISTORY_INTERVALS))
            history_record(history, &flow);
        if (folder && is_due(before, flow.time, end, frames))
            snapshots_add(&snapshots, &flow);
        progress_show(&line, flow.time);
    }
    progress_clear(&line);

    if (folder) {
        snapshots_close(&snapshots, &flow);
        history_write(history, path_of("%s-history.csv", snapshots.stem.text).text);
    }
    flow_destroy(&flow);
    return history;
}
