#include "stepper/slab.h"

#include "grid/slab.h"

/* The points that are handed to the host at once. */
enum { BATCH = 192 };

static void lift_points(const sdpls_grid *slab, const double *x, size_t n, size_t count,
                        double *lifted)
{
    for (size_t axis = 0; axis < 2; axis++)
        memcpy(lifted + (size_t)slab_axis(slab, (int)axis) * count, x + axis * n,
               count * sizeof *x);
    const int flat = slab_flat_axis(slab);
    const double middle = metric_centre(slab, flat, 0);
    for (size_t i = 0; i < count; i++)
        lifted[(size_t)flat * count + i] = middle;
}

static int call_inflow(void *user, double t, size_t n, const double *x, double *phi)
{
    const struct lifted_inflow *host = user;
    int result = 0;
    for (size_t first = 0; first < n && result == 0; first += BATCH) {
        const size_t count = n - first < BATCH ? n - first : BATCH;
        double lifted[3 * BATCH];
        lift_points(host->slab, x + first, n, count, lifted);
        result = host->inflow.function(host->inflow.user, t, count, lifted, phi + first);
    }
    return result;
}

static int call_velocity(const struct slab_view *view, bool for_gradient, double t, size_t n,
                         const double *x, double *out)
{
    const sdpls_grid *slab = view->host_phi->grid;
    const sdpls_velocity *host = view->host_velocity;
    int result = 0;
    for (size_t first = 0; first < n && result == 0; first += BATCH) {
        const size_t count = n - first < BATCH ? n - first : BATCH;
        double lifted[3 * BATCH], values[9 * BATCH];
        lift_points(slab, x + first, n, count, lifted);
        memset(values, 0, (for_gradient ? 9 : 3) * count * sizeof *values);
        result =
            (for_gradient ? host->gradient : host->value)(host->user, t, count, lifted, values);
        for (int entry = 0; entry < (for_gradient ? 4 : 2); entry++) {
            const int from = for_gradient
                                 ? 3 * slab_axis(slab, entry / 2) + slab_axis(slab, entry % 2)
                                 : slab_axis(slab, entry);
            memcpy(out + (size_t)entry * n + first, values + (size_t)from * count,
                   count * sizeof *out);
        }
    }
    return result;
}

static int call_value(void *user, double t, size_t n, const double *x, double *out)
{
    return call_velocity(user, false, t, n, x, out);
}

static int call_gradient(void *user, double t, size_t n, const double *x, double *out)
{
    return call_velocity(user, true, t, n, x, out);
}

static double call_factor(void *user, double t)
{
    const sdpls_velocity *host = ((const struct slab_view *)user)->host_velocity;
    return host->factor(host->user, t);
}

static void view_velocity(const sdpls_grid *slab, struct slab_view *view)
{
    const sdpls_velocity *host = view->host_velocity;
    sdpls_velocity *seen = &view->velocity;
    *seen = (sdpls_velocity){.dim = 2,
                             .value = call_value,
                             .gradient = host->gradient ? call_gradient : NULL,
                             .factor = host->factor ? call_factor : NULL,
                             .user = view,
                             .separable = host->separable,
                             .thread_safe = host->thread_safe,
                             .revision = host->revision,
                             .grid = velocity_has_arrays(host) ? slab_twin(slab) : NULL,
                             .placement = host->placement};
    for (int set = 0; set < 2; set++)
        for (int axis = 0; axis < 2; axis++) {
            const int from = slab_axis(slab, axis);
            seen->arrays[set].is_set[axis] = host->arrays[set].is_set[from];
            seen->arrays[set].component[axis] =
                slab_twin_patch(slab, &host->arrays[set].component[from]);
        }
}

void sdpls_slab_enter(sdpls_stepper *stepper, struct slab_view *view)
{
    const sdpls_grid *slab = stepper->grid;
    view->host_phi = NULL;
    if (!slab_twin(slab) || stepper->phi->immersion)
        return;
    *view = (struct slab_view){.host_phi = stepper->phi,
                               .host_velocity = stepper->velocity,
                               .host_remainders = stepper->conservation.committed,
                               .phi = {.grid = slab_twin(slab),
                                       .values = slab_twin_patch(slab, &stepper->phi->values),
                                       .revision = stepper->phi->revision,
                                       .band = stepper->phi->band}};
    view_velocity(slab, view);
    for (int side = 0; side < 6; side++)
        view->host_inflow[side] = (struct lifted_inflow){slab, stepper->inflow[side]};
    for (int side = 0; side < 6; side++) {
        struct lifted_inflow *host = &view->host_inflow[slab_side(slab, side)];
        stepper->inflow[side] = (struct inflow){host->inflow.function ? call_inflow : NULL, host};
    }
    stepper->grid = slab_twin(slab);
    stepper->phi = &view->phi;
    stepper->velocity = &view->velocity;
    stepper->conservation.committed = (struct remainders){0, 0};
}

void sdpls_slab_leave(sdpls_stepper *stepper, struct slab_view *view)
{
    if (!view->host_phi)
        return;
    stepper->phi = view->host_phi;
    stepper->grid = stepper->phi->grid;
    stepper->velocity = view->host_velocity;
    stepper->phi->revision = view->phi.revision;
    for (int side = 0; side < 6; side++)
        stepper->inflow[side] = view->host_inflow[side].inflow;
    const double depth = slab_depth(stepper->grid);
    struct remainders *sum = &stepper->conservation.committed;
    *sum = (struct remainders){view->host_remainders.handed_over + depth * sum->handed_over,
                               view->host_remainders.unplaced + depth * sum->unplaced};
}
