/* What max_dt, step and advance do before and after their own work. */
#include "stepper/flow/flow.h"

#include "base/threads.h"
#include "comm/ranks.h"
#include "stepper/inflow.h"
#include "stepper/slab.h"
#include "stepper/store/publish.h"
#include "stepper/store/transfer.h"

struct call sdpls_call_over(double start, double end, double interval)
{
    if (interval > 0 && fabs(start) / FAR_START > interval)
        return (struct call){.origin = start, .end = interval};
    return (struct call){.start = start, .end = end, .rates_only = interval == 0};
}

static sdpls_status check_objects(const sdpls_stepper *stepper)
{
    TRY(sdpls_velocity_check_complete(stepper->velocity));
    return sdpls_inflow_check(stepper);
}

static sdpls_status load(sdpls_stepper *stepper)
{
    struct workspace *work = &stepper->work;
    TRY(sdpls_workspace_prepare(stepper));
    const bool known = stepper->exclusive && !stepper->immersed.solid && work->holds_phi &&
                       work->field_revision == stepper->phi->revision;
    work->holds_phi = false;
    stepper->conservation.is_current &= known;
    const struct patch *phi =
        stepper->immersed.solid ? &stepper->immersed.phi : &stepper->phi->values;
    return known ? SDPLS_OK : sdpls_load(&work->tiles, phi, stepper->call.threads);
}

/* Ranks that differ in any of this would not send the same messages. */
static sdpls_status compare_ranks(const sdpls_stepper *stepper, sdpls_status status)
{
    const sdpls_velocity *velocity = stepper->velocity;
    const sdpls_source *source = stepper->source;
    const double settings[] = {stepper->call.origin,
                               stepper->call.start,
                               stepper->call.end,
                               stepper->call.rates_only,
                               stepper->scheme->full.count,
                               stepper->band,
                               stepper->wall_band,
                               sdpls_inflow_sides(stepper),
                               stepper->cfl,
                               stepper->conservation.on,
                               stepper->conservation.least_piece,
                               stepper->speed.field != NULL,
                               stepper->dt_limit,
                               (double)stepper->step_limit,
                               source ? (double)source->kind : -1,
                               source ? source->w1 : 0,
                               source ? source->w2 : 0,
                               velocity_has_arrays(velocity) ? (double)velocity->placement : -1,
                               flow_sets_of(velocity),
                               velocity->factor != NULL};
    return sdpls_ranks_compare(stepper->grid, status, settings, sizeof settings,
                               "the times, or the settings of the stepper, source or velocity");
}

static sdpls_status run(sdpls_stepper *stepper, sdpls_status checked, call_body body, void *context)
{
    if (stepper->phi->band)
        stepper->phi->band->fractions.recall = NULL;
    TRY(compare_ranks(stepper, checked == SDPLS_OK ? load(stepper) : checked));
    TRY(sdpls_immersed_settle(stepper));
    TRY(sdpls_flow_begin(stepper));
    stepper->conservation.pending = stepper->conservation.committed;
    const sdpls_status status = body(stepper, context);
    TRY(sdpls_flow_finish_halos(stepper));
    if (status != SDPLS_OK && status != SDPLS_STOPPED)
        return status;
    if (!stepper->call.rates_only) {
        sdpls_commit(&stepper->work.tiles, &stepper->phi->values, stepper->call.threads);
        stepper->phi->revision++;
        if (stepper->exclusive && stepper->phi->band && !stepper->immersed.solid) {
            sdpls_publish_band(&stepper->work.tiles,
                               stepper->band * metric_least_width(stepper->grid), stepper->phi);
            sdpls_lend_fractions(stepper, &stepper->phi->band->fractions);
        }
        stepper->conservation.committed = stepper->conservation.pending;
    }
    stepper->work.holds_phi = true;
    stepper->work.field_revision = stepper->phi->revision;
    return status;
}

sdpls_status sdpls_run_call(sdpls_stepper *stepper, sdpls_status checked, struct call call,
                            call_body body, void *context)
{
    REQUIRE(!stepper->busy, "the stepper is in use; its own callbacks must not call it");
    stepper->busy = true;
    stepper->call = call;
    stepper->call.threads =
        sdpls_usable_threads(stepper->threads ? stepper->threads : stepper->grid->threads);
    if (checked == SDPLS_OK)
        checked = check_objects(stepper);
    struct slab_view view;
    sdpls_slab_enter(stepper, &view);
    const sdpls_status status = run(stepper, sdpls_immersed_begin(stepper, checked), body, context);
    sdpls_immersed_end(stepper);
    sdpls_slab_leave(stepper, &view);
    stepper->busy = false;
    return status;
}
