/* One Runge-Kutta stage of
 *     phi_t + v . grad phi = phi (<S n, n> + lambda (1 - |grad phi|)).
 * The first term is that of Fricke et al. (2022); the second pulls the slope back to 1. */
#include "stepper/kernels/update.h"

#include "stepper/constants.h"
#include "stepper/kernels/terms.h"

#include <float.h>

/* Roots and quotients take long. They are all started in one loop over a batch of vectors and used
 * in a later one, and the loops are short and free of branches, so that their turns overlap. */
enum { BATCH = 32 };

struct batch {
    int count;
    const int16_t *index;
    struct lookahead ahead;
    vec loss[BATCH]; /* what phi loses in a step */
    vec stretching[BATCH], rate[BATCH];
    vec deficit[BATCH]; /* 1 - |grad phi|; at first the square of twice the norm */
};

struct job {
    struct flow_layout layout;
    enum term term;
    struct update_rule rule;
    struct update_tile tile;
    bool is_whole; /* all cells move, and there is no band */
    int limits_mask, reach_mask;
};

INLINE vec advection_loss(const struct job *job, const struct cells *cells)
{
    if (job->layout.on_faces)
        return face_advection(job->layout, job->rule.dt, cells);
    return centre_advection(job->layout, 0.5 * job->rule.dt, cells);
}

/* Returns the magnitudes of the results. */
INLINE vec store_result(const struct job *job, int cell, vec now, vec loss)
{
    /* In this form a cell at rest keeps its bits. */
    const vec start = v_load(job->tile.start + cell);
    vec out = v_fnma(v_set(job->rule.weight), (start - now) + loss, start);
    if (!job->is_whole) {
        out = levelled(job->tile.limits, cell & job->limits_mask, start, out);
        out = v_select(v_bits_mask(cell_set_at(job->tile.moving, cell)), out, start);
    }
    if (job->term == TERM_RESTORING) {
        const unsigned inside = v_negative_lanes(out);
        cell_set_add(job->tile.flipped, cell,
                     (inside ^ v_negative_lanes(now)) & (inside ^ v_negative_lanes(start)));
    }
    v_store(job->tile.out + cell, out);
    return v_abs(out);
}

INLINE struct cells cells_at(const struct job *job, int cell)
{
    struct cells cells = {
        .flow = job->tile.flow, .index = cell, .phi = v_load(job->tile.now + cell)};
    if (job->layout.on_faces && job->tile.padded)
        take_differences(job->layout.dim, job->tile.padded, job->rule.inverse_spacing, &cells);
    else
        load_slopes(job->layout.dim, job->tile.slopes, &cells);
    return cells;
}

INLINE vec update_without_source(const struct job *job, const int16_t *index, int count)
{
    struct lookahead ahead = *job->tile.ahead;
    vec largest = {0};
    for (int i = 0; i < count; i++) {
        look_ahead(&ahead);
        const struct cells cells = cells_at(job, index[i]);
        largest =
            v_max(largest, store_result(job, index[i], cells.phi, advection_loss(job, &cells)));
    }
    *job->tile.ahead = ahead;
    return largest;
}

INLINE void start_terms(const struct job *job, struct batch *batch)
{
    const struct flow_layout layout = job->layout;
    const bool restores = job->term == TERM_RESTORING;
    for (int i = 0; i < batch->count; i++) {
        look_ahead(&batch->ahead);
        const struct cells cells = cells_at(job, batch->index[i]);
        batch->stretching[i] = stretching(layout, restores, &cells);
        batch->loss[i] = advection_loss(job, &cells);
        /* A flat phi has no direction to steepen in, so it counts as a distance already. */
        if (restores)
            batch->deficit[i] = v_select(has_slope(layout.dim, &cells),
                                         upwind_square(layout.dim, &cells), v_set(4));
    }
}

/* The roots: the deficit, and lambda without its factors. */
INLINE void start_restoring(const struct job *job, bool with_floor, struct batch *batch)
{
    const struct flow_layout layout = job->layout;
    for (int i = 0; i < batch->count; i++) {
        vec square = flow_strain_square(layout, job->tile.flow, batch->index[i]);
        if (with_floor)
            square = v_max(
                square, flow_speed_square(layout, job->tile.flow, batch->index[i]) *
                            v_load(job->tile.limits->floor + (batch->index[i] & job->limits_mask)));
        batch->rate[i] = v_sqrt(square);
        batch->deficit[i] = v_fnma(v_sqrt(batch->deficit[i]), v_set(0.5), v_set(1));
    }
}

/* How far the restoring term travels in a step. */
INLINE vec travel(const struct job *job, int cell, vec rate, vec distance)
{
    const struct update_rule *rule = &job->rule;
    const vec reach = v_load(job->tile.limits->reach + (cell & job->reach_mask));
    vec wanted = distance * (rate * (rule->strain_gain * fabs(rule->dt)));
    if (rule->rounds_travel) {
        /* In flat cells a corner would lie within the stencils of the interface. The cubic
         * x (1 - 4 x^2 / 27) meets 1 with no slope, at x = 3/2. */
        const vec most = v_max(reach * rule->most_travel, v_set(DBL_MIN));
        wanted = v_min(wanted, most * 1.5);
        const vec x = wanted / most;
        wanted *= v_fnma(x * x, v_set(4.0 / 27), v_set(1));
    }
    return v_min(wanted, v_min(distance, reach) * rule->most_travel);
}

INLINE vec finish_terms(const struct job *job, bool with_bell, struct batch *batch, vec largest)
{
    const struct update_rule *rule = &job->rule;
    for (int i = 0; i < batch->count; i++) {
        const vec phi = v_load(job->tile.now + batch->index[i]), distance = v_abs(phi);
        vec strength = distance;
        if (with_bell)
            strength *=
                bell(v_min(v_max((distance - rule->w1) * rule->steepness, v_set(0)), v_set(8)));
        vec growth = strength * (batch->stretching[i] * rule->dt);
        if (job->term == TERM_RESTORING)
            growth = v_min(v_fma(travel(job, batch->index[i], batch->rate[i], distance),
                                 batch->deficit[i], growth),
                           v_max(rule->farthest - distance, v_set(0)));
        /* However steep phi is, the source must not change its sign. */
        const vec loss =
            batch->loss[i] - v_times_sign(v_max(growth, distance * -MOST_REMOVED), phi);
        largest = v_max(largest, store_result(job, batch->index[i], phi, loss));
    }
    return largest;
}

INLINE vec update_with_source(const struct job *job, const int16_t *index, int count)
{
    struct batch batch;
    vec largest = {0};
    batch.ahead = *job->tile.ahead;
    for (int first = 0; first < count; first += BATCH) {
        batch.index = index + first;
        batch.count = count - first < BATCH ? count - first : BATCH;
        start_terms(job, &batch);
        if (job->term == TERM_RESTORING && job->rule.limits.floor > 0)
            start_restoring(job, true, &batch);
        else if (job->term == TERM_RESTORING)
            start_restoring(job, false, &batch);
        if (job->term == TERM_BASIC && job->rule.with_cutoff)
            largest = finish_terms(job, true, &batch, largest);
        else
            largest = finish_terms(job, false, &batch, largest);
    }
    *job->tile.ahead = batch.ahead;
    return largest;
}

/* Lists the vectors that hold a moving cell, and returns their number. */
INLINE int list_vectors(const struct cell_set *moving, int16_t index[TILE_CELLS / LANES])
{
    int count = 0;
#pragma GCC unroll 4
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        index[count] = (int16_t)cell;
        count += (cell_set_at(moving, cell) & ALL_LANES) != 0;
    }
    return count;
}

INLINE double update_cells(struct job job)
{
    int16_t index[TILE_CELLS / LANES];
    const int count = list_vectors(job.tile.moving, index);
    job.is_whole = job.rule.limits.level == DBL_MAX && cell_set_is_full(job.tile.moving);
    job.limits_mask = job.tile.limits->mask;
    job.reach_mask = job.tile.limits->reach_mask;
    if (count < TILE_CELLS / LANES && job.tile.out != job.tile.start)
        memcpy(job.tile.out, job.tile.start, TILE_CELLS * sizeof(double));
    return v_largest(job.term == TERM_NONE ? update_without_source(&job, index, count)
                                           : update_with_source(&job, index, count));
}

INLINE double update_with_layout(int dim, bool on_faces, const struct update_rule *rule,
                                 const struct update_tile *tile)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    if (rule->term == TERM_RESTORING)
        return update_cells((struct job){layout, TERM_RESTORING, *rule, *tile, false, 0, 0});
    if (rule->term == TERM_BASIC)
        return update_cells((struct job){layout, TERM_BASIC, *rule, *tile, false, 0, 0});
    return update_cells((struct job){layout, TERM_NONE, *rule, *tile, false, 0, 0});
}

double KERNEL_NAME(update)(const struct update_rule *rule, const struct update_tile *tile)
{
    return FOR_THIS_LAYOUT(update_with_layout, rule->layout, rule, tile);
}
