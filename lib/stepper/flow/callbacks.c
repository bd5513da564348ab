/* Samples a velocity that is given by callbacks. */
#include "stepper/flow/sample.h"

#include "grid/metric.h"

#include "simd/copy.h"

#include <stdio.h>

enum { MOST_POINTS = TILE_CELLS + MOST_LINES };

/* The step of the differences, in cells: both truncation and rounding stay near 1e-10. */
static const double difference_step = 1.0 / 256;

/* Points and results of the callbacks, packed as they take them. */
struct batch {
    const struct sampler *sampler;
    double t;
    struct box box;
    int64_t count;
    double *x, *value, *other, *gradient;
};

/* The centres of a box of cells, or of faces normal to `face_axis`. */
static void place_points(struct batch *batch, struct box box, int face_axis)
{
    const sdpls_grid *grid = batch->sampler->grid;
    batch->box = box;
    batch->count = box_cells(box);
    int64_t run = 1;
    for (int axis = 0; axis < grid->dim; axis++) {
        double *first = batch->x + axis * batch->count, *x = first;
        for (int64_t index = box.lo[axis]; index < box.hi[axis]; index++) {
            double coordinate = metric_centre(grid, axis, index);
            if (axis == face_axis)
                coordinate = smaller(grid->lower[axis] + (double)index * grid->spacing[axis],
                                     grid->upper[axis]);
            for (int64_t i = 0; i < run; i++)
                *x++ = coordinate;
        }
        run *= box_length(box, axis);
        for (int64_t done = run; done < batch->count; done += run)
            memcpy(first + done, first, (size_t)run * sizeof *first);
    }
}

static sdpls_status report_bad_value(const struct batch *batch, const char *name, const double *out)
{
    int entry = 0;
    int64_t bad = 0;
    for (; is_within(*out, LARGEST_VALUE); out++)
        if (++bad == batch->count) {
            bad = 0;
            entry++;
        }
    char point[96];
    size_t used = 0;
    for (int axis = 0; axis < batch->sampler->grid->dim; axis++)
        used += (size_t)snprintf(point + used, sizeof point - used, "%s%g", axis ? ", " : "",
                                 batch->x[axis * batch->count + bad]);
    return FAIL(SDPLS_ERROR_VALUE,
                "the %s callback gave %s in entry %d at t = %g, x = (%s); it must be finite", name,
                describe_bad_value(*out), entry, batch->t, point);
}

static sdpls_status call(const struct batch *batch, bool for_gradient, double *out)
{
    const sdpls_velocity *velocity = batch->sampler->velocity;
    const char *name = for_gradient ? "velocity gradient" : "velocity";
    const int64_t count = batch->count * velocity->dim * (for_gradient ? velocity->dim : 1);
    /* A callback that sets only the entries that are not zero then works too. */
    memset(out, 0, (size_t)count * sizeof *out);
    int result = (for_gradient ? velocity->gradient : velocity->value)(
        velocity->user, batch->t, (size_t)batch->count, batch->x, out);
    if (result != 0)
        return FAIL(SDPLS_ERROR_CALLBACK, "the %s callback failed with %d at t = %g", name, result,
                    batch->t);
    if (!KERNEL(all_within, batch->sampler->grid->isa)(out, (ptrdiff_t[]){1, 0, 0},
                                                       (int64_t[]){count, 1, 1}, LARGEST_VALUE))
        return report_bad_value(batch, name, out);
    return SDPLS_OK;
}

static void deliver(const struct batch *batch, double *values, const struct patch *to)
{
    struct patch packed = patch_packed(values, batch->box);
    sdpls_patch_copy(batch->sampler->grid->isa, &packed, to);
}

static sdpls_status sample_faces(struct batch *batch, int axis, const struct patch *to)
{
    if (box_is_empty(to->box))
        return SDPLS_OK;
    place_points(batch, to->box, axis);
    TRY(call(batch, false, batch->value));
    deliver(batch, batch->value + axis * batch->count, to);
    return SDPLS_OK;
}

/* Fills the derivatives along axis b. It divides by the distance that rounding left. */
static sdpls_status differentiate(const struct batch *batch, int b)
{
    const int dim = batch->sampler->grid->dim;
    const int64_t n = batch->count;
    const double step = difference_step * batch->sampler->grid->spacing[b];
    double *x = batch->x + b * n, centre[TILE_CELLS], scale[TILE_CELLS];
    for (int64_t i = 0; i < n; i++) {
        centre[i] = x[i];
        x[i] = centre[i] + step;
    }
    TRY(call(batch, false, batch->value));
    for (int64_t i = 0; i < n; i++) {
        scale[i] = 1 / (x[i] - (centre[i] - step));
        x[i] = centre[i] - step;
    }
    TRY(call(batch, false, batch->other));
    memcpy(x, centre, (size_t)n * sizeof *x);
    for (int a = 0; a < dim; a++)
        for (int64_t i = 0; i < n; i++)
            batch->gradient[(a * dim + b) * n + i] =
                (batch->value[a * n + i] - batch->other[a * n + i]) * scale[i];
    return SDPLS_OK;
}

/* At the points that are in place. */
static sdpls_status sample_strain(const struct batch *batch, struct sample sample)
{
    const struct flow_layout layout = batch->sampler->layout;
    if (batch->sampler->velocity->gradient)
        TRY(call(batch, true, batch->gradient));
    else
        for (int b = 0; b < layout.dim; b++)
            TRY(differentiate(batch, b));
    for (int a = 0; a < layout.dim; a++)
        for (int b = 0; b <= a; b++) {
            double *entry = batch->gradient + (a * layout.dim + b) * batch->count;
            const double *mirror = batch->gradient + (b * layout.dim + a) * batch->count;
            for (int64_t i = 0; a != b && i < batch->count; i++)
                entry[i] = 0.5 * (entry[i] + mirror[i]);
            struct patch to =
                tile_patch(layout.dim, sample.flow + flow_strain(layout, a, b), sample.cells);
            deliver(batch, entry, &to);
        }
    return SDPLS_OK;
}

sdpls_status sdpls_sample_callback(const struct sampler *sampler, double t, struct sample sample,
                                   double *scratch)
{
    const struct flow_layout layout = sampler->layout;
    struct batch batch = {.sampler = sampler,
                          .t = t,
                          .x = scratch,
                          .value = scratch + 3 * MOST_POINTS,
                          .other = scratch + 6 * MOST_POINTS,
                          .gradient = scratch + 9 * MOST_POINTS};
    for (int side = 0; side < 2 * layout.dim; side++) {
        struct patch faces = side_patch(sampler, sample, side);
        TRY(sample_faces(&batch, side / 2, &faces));
    }
    for (int axis = 0; layout.on_faces && axis < layout.dim; axis++) {
        struct patch faces = velocity_patch(layout, sample, axis);
        TRY(sample_faces(&batch, axis, &faces));
    }
    place_points(&batch, sample.cells, AT_CENTRES);
    if (!layout.on_faces) {
        TRY(call(&batch, false, batch.value));
        for (int axis = 0; axis < layout.dim; axis++) {
            struct patch centres = velocity_patch(layout, sample, axis);
            deliver(&batch, batch.value + axis * batch.count, &centres);
        }
    }
    return layout.with_strain ? sample_strain(&batch, sample) : SDPLS_OK;
}
