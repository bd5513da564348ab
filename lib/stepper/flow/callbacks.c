/* Samples a velocity that is given by callbacks. */
#include "stepper/flow/sample.h"

#include "grid/slab.h"
#include "simd/copy.h"
#include "stepper/constants.h"

#include <stdio.h>

enum { MOST_POINTS = TILE_CELLS + MOST_LINES };

/* Points and results of the callbacks, packed as they take them. */
struct points {
    const struct sampler *sampler;
    double t;
    struct box box;
    int64_t count;
    double *x, *value, *other, *gradient;
};

/* The centres of a box of cells, or of faces normal to `face_axis`. */
static void place_points(struct points *points, struct box box, int face_axis)
{
    const sdpls_grid *grid = points->sampler->grid;
    points->box = box;
    points->count = box_cells(box);
    int64_t run = 1;
    for (int axis = 0; axis < grid->dim; axis++) {
        double *first = points->x + axis * points->count, *x = first;
        for (int64_t index = box.lo[axis]; index < box.hi[axis]; index++) {
            const double coordinate = axis == face_axis ? metric_face(grid, axis, index)
                                                        : metric_centre(grid, axis, index);
            for (int64_t i = 0; i < run; i++)
                *x++ = coordinate;
        }
        run *= box_length(box, axis);
        for (int64_t done = run; done < points->count; done += run)
            memcpy(first + done, first, (size_t)run * sizeof *first);
    }
}

static sdpls_status report_bad_value(const struct points *points, bool for_gradient,
                                     const char *name, const double *out)
{
    int entry = 0;
    int64_t bad = 0;
    for (; is_within(*out, LARGEST_VALUE); out++)
        if (++bad == points->count) {
            bad = 0;
            entry++;
        }
    const sdpls_grid *grid = points->sampler->grid, *host = host_grid(grid);
    double x[3] = {0};
    for (int axis = 0; axis < host->dim; axis++)
        x[host_axis(grid, axis)] = axis < grid->dim ? points->x[axis * points->count + bad]
                                                    : metric_centre(host, slab_flat_axis(host), 0);
    if (host != grid)
        entry = for_gradient ? 3 * host_axis(grid, entry / 2) + host_axis(grid, entry % 2)
                             : host_axis(grid, entry);
    char point[96];
    size_t used = 0;
    for (int axis = 0; axis < host->dim; axis++)
        used +=
            (size_t)snprintf(point + used, sizeof point - used, "%s%g", axis ? ", " : "", x[axis]);
    return FAIL(SDPLS_ERROR_VALUE,
                "the %s callback gave %s in entry %d at t = %g, x = (%s); it must be finite", name,
                describe_bad_value(*out), entry, points->t, point);
}

static sdpls_status call(const struct points *points, bool for_gradient, double *out)
{
    const sdpls_velocity *velocity = points->sampler->velocity;
    const char *name = for_gradient ? "velocity gradient" : "velocity";
    const int64_t count = points->count * velocity->dim * (for_gradient ? velocity->dim : 1);
    /* A callback that sets only the entries that are not zero then works too. */
    memset(out, 0, (size_t)count * sizeof *out);
    int result = (for_gradient ? velocity->gradient : velocity->value)(
        velocity->user, points->t, (size_t)points->count, points->x, out);
    if (result != 0)
        return FAIL(SDPLS_ERROR_CALLBACK, "the %s callback failed with %d at t = %g", name, result,
                    points->t);
    if (!KERNEL(all_within, points->sampler->grid->isa)(out, (ptrdiff_t[]){1, 0, 0},
                                                        (int64_t[]){count, 1, 1}, LARGEST_VALUE))
        return report_bad_value(points, for_gradient, name, out);
    return SDPLS_OK;
}

static void deliver(const struct points *points, double *values, const struct patch *to)
{
    struct patch packed = patch_packed(values, points->box);
    sdpls_patch_copy(points->sampler->grid->isa, &packed, to);
}

static sdpls_status sample_faces(struct points *points, int axis, const struct patch *to)
{
    if (box_is_empty(to->box))
        return SDPLS_OK;
    place_points(points, to->box, axis);
    TRY(call(points, false, points->value));
    deliver(points, points->value + axis * points->count, to);
    return SDPLS_OK;
}

/* Fills the derivatives along axis b. It divides by the distance that rounding left. */
static sdpls_status differentiate(const struct points *points, int b)
{
    const int dim = points->sampler->grid->dim;
    const int64_t n = points->count;
    double *x = points->x + b * n, centre[TILE_CELLS], scale[TILE_CELLS], step[TILE_CELLS];
    const struct patch steps = patch_packed(step, points->box);
    FOR_EACH_CELL (cell, steps.box)
        *patch_at(&steps, cell) = DIFFERENCE_STEP * metric_width(points->sampler->grid, b, cell[b]);
    for (int64_t i = 0; i < n; i++) {
        centre[i] = x[i];
        x[i] = centre[i] + step[i];
    }
    TRY(call(points, false, points->value));
    for (int64_t i = 0; i < n; i++) {
        scale[i] = 1 / (x[i] - (centre[i] - step[i]));
        x[i] = centre[i] - step[i];
    }
    TRY(call(points, false, points->other));
    memcpy(x, centre, (size_t)n * sizeof *x);
    for (int a = 0; a < dim; a++)
        for (int64_t i = 0; i < n; i++)
            points->gradient[(a * dim + b) * n + i] =
                (points->value[a * n + i] - points->other[a * n + i]) * scale[i];
    return SDPLS_OK;
}

/* At the points that are in place. */
static sdpls_status sample_strain(const struct points *points, struct sample sample)
{
    const struct flow_layout layout = points->sampler->layout;
    if (points->sampler->velocity->gradient)
        TRY(call(points, true, points->gradient));
    else
        for (int b = 0; b < layout.dim; b++)
            TRY(differentiate(points, b));
    for (int a = 0; a < layout.dim; a++)
        for (int b = 0; b <= a; b++) {
            double *entry = points->gradient + (a * layout.dim + b) * points->count;
            const double *mirror = points->gradient + (b * layout.dim + a) * points->count;
            for (int64_t i = 0; a != b && i < points->count; i++)
                entry[i] = 0.5 * (entry[i] + mirror[i]);
            struct patch to =
                tile_patch(layout.dim, sample.flow + flow_strain(layout, a, b), sample.cells);
            deliver(points, entry, &to);
        }
    return SDPLS_OK;
}

sdpls_status sdpls_sample_callback(const struct sampler *sampler, double t, struct sample sample,
                                   double *scratch)
{
    const struct flow_layout layout = sampler->layout;
    struct points points = {.sampler = sampler,
                            .t = t,
                            .x = scratch,
                            .value = scratch + 3 * MOST_POINTS,
                            .other = scratch + 6 * MOST_POINTS,
                            .gradient = scratch + 9 * MOST_POINTS};
    for (int side = 0; side < 2 * layout.dim; side++) {
        struct patch faces = side_patch(sampler, sample, side);
        TRY(sample_faces(&points, side / 2, &faces));
    }
    for (int axis = 0; layout.on_faces && axis < layout.dim; axis++) {
        struct patch faces = velocity_patch(layout, sample, axis);
        TRY(sample_faces(&points, axis, &faces));
    }
    place_points(&points, sample.cells, AT_CENTRES);
    if (!layout.on_faces) {
        TRY(call(&points, false, points.value));
        for (int axis = 0; axis < layout.dim; axis++) {
            struct patch centres = velocity_patch(layout, sample, axis);
            deliver(&points, points.value + axis * points.count, &centres);
        }
    }
    return layout.with_strain ? sample_strain(&points, sample) : SDPLS_OK;
}
