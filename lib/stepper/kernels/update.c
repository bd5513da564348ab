#include "stepper/kernels/update.h"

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
    vec lack[BATCH]; /* 1 - |grad phi|; at first the square of twice the norm */
};

struct job {
    struct flow_layout layout;
    enum term term;
    struct update_rule rule;
    struct update_tile tile;
    bool is_whole;           /* all cells move, and there is no band */
    const double *row_taper; /* the factors of y and z together */
};

/* In a thin filament a distance has a kink beside the interface, which full upwinding would smear
 * across it. Farther out the damping is needed, to keep the cut-off's cliffs stable. */
INLINE vec advection_loss(const struct job *job, bool may_be_calm, const struct cells *cells)
{
    if (job->layout.on_faces)
        return face_advection(job->layout, job->rule.span, cells);
    vec damping = v_set(0.5 * fabs(job->rule.span));
    if (may_be_calm) {
        const vec depth = cells->phi * job->rule.inverse_calm_width;
        const vec calm = v_max(v_fnma(depth, depth, v_set(1)), v_set(0));
        damping = v_fnma(calm * calm, damping * 0.7, damping);
    }
    return centre_advection(job->layout, 0.5 * job->rule.span, damping, cells);
}

/* Returns the magnitudes of the results. */
INLINE vec store_result(const struct job *job, int cell, vec now, vec loss)
{
    /* In this form a cell at rest keeps its bits. */
    const vec start = v_load(job->tile.start + cell);
    vec out = v_fnma(v_set(job->rule.weight), (start - now) + loss, start);
    if (!job->is_whole) {
        /* Rounding must not decide whether a cell lies in the band, and so whether others move. */
        out = v_select(v_less(v_abs(out), v_set(job->rule.clamp * (1 - 1e-9))), out,
                       v_times_sign(v_set(job->rule.clamp), out));
        out = v_select(v_bits_mask(cell_set_at(job->tile.moving, cell)), out, start);
    }
    v_store(job->tile.out + cell, out);
    return v_abs(out);
}

INLINE struct cells cells_at(const struct job *job, int cell)
{
    struct cells cells = {
        .flow = job->tile.flow, .index = cell, .phi = v_load(job->tile.now + cell)};
    if (job->layout.on_faces)
        take_differences(job->layout.dim, job->tile.rimmed, job->rule.inverse_spacing, &cells);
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
        largest = v_max(largest,
                        store_result(job, index[i], cells.phi, advection_loss(job, false, &cells)));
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
        batch->loss[i] = advection_loss(job, restores, &cells);
        /* A flat phi has no direction to steepen in, so it counts as a distance already. */
        if (restores)
            batch->lack[i] = v_select(has_slope(layout.dim, &cells),
                                      upwind_square(layout.dim, &cells), v_set(4));
    }
}

/* The roots: the lack, and lambda without its factors. */
INLINE void start_restoring(const struct job *job, bool with_floor, struct batch *batch)
{
    const struct flow_layout layout = job->layout;
    const double floor = job->rule.speed_gain * job->rule.speed_gain;
    for (int i = 0; i < batch->count; i++) {
        vec square = flow_strain_square(layout, job->tile.flow, batch->index[i]);
        if (with_floor)
            square =
                v_max(square, flow_speed_square(layout, job->tile.flow, batch->index[i]) * floor);
        batch->rate[i] = v_sqrt(square);
        batch->lack[i] = v_fnma(v_sqrt(batch->lack[i]), v_set(0.5), v_set(1));
    }
}

/* How far the restoring term travels in a step. */
INLINE vec travel(const struct job *job, const struct batch *batch, int i, vec distance,
                  vec strength)
{
    const struct update_rule *rule = &job->rule;
    const unsigned cell = (unsigned)batch->index[i],
                   columns = (unsigned)tile_edge(job->layout.dim, 0);
    const vec taper = v_load(job->tile.taper[0] + cell % columns) * job->row_taper[cell / columns];
    /* A pit in |phi| is filled even at a side, where it could else deepen to an interface. */
    const vec pit = v_fma(batch->lack[i], v_set(1.25), v_set(-0.25));
    const vec rate = batch->rate[i] * (rule->strain_gain * fabs(rule->span)) * v_max(taper, pit);
    return v_min(strength * rate, v_min(distance, v_set(rule->least_spacing)) * rule->most_travel);
}

INLINE vec finish_terms(const struct job *job, bool with_bell, struct batch *batch, vec largest)
{
    const struct update_rule *rule = &job->rule;
    for (int i = 0; i < batch->count; i++) {
        const vec phi = v_load(job->tile.now + batch->index[i]), distance = v_abs(phi);
        vec strength = distance;
        if (job->term == TERM_RESTORING)
            strength *= v_smoothstep((rule->w2 - distance) * rule->steepness);
        else if (with_bell)
            strength *=
                bell(v_min(v_max((distance - rule->w1) * rule->steepness, v_set(0)), v_set(8)));
        vec growth = strength * (batch->stretching[i] * rule->span);
        if (job->term == TERM_RESTORING)
            growth = v_fma(travel(job, batch, i, distance, strength), batch->lack[i], growth);
        /* However steep phi is, the source must not change its sign. */
        const vec loss = batch->loss[i] - v_times_sign(v_max(growth, distance * -0.95), phi);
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
        if (job->term == TERM_RESTORING && job->rule.speed_gain > 0)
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

/* Lists the vectors that move: from the front those with a source, from the back the others. */
struct order {
    int16_t index[TILE_CELLS / LANES];
    int sourced, plain;
};

INLINE void sort_vectors(const struct job *job, bool is_whole, struct order *order)
{
    int front = 0, back = TILE_CELLS / LANES - 1;
#pragma GCC unroll 4
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const bool moves = is_whole || cell_set_at(job->tile.moving, cell) & ALL_LANES;
        const bool has_source =
            job->term == TERM_BASIC ||
            (job->term == TERM_RESTORING &&
             v_mask_bits(v_less(v_abs(v_load(job->tile.now + cell)), v_set(job->rule.w2))));
        order->index[front] = order->index[back] = (int16_t)cell;
        front += moves & has_source;
        back -= moves & !has_source;
    }
    order->sourced = front;
    order->plain = TILE_CELLS / LANES - 1 - back;
}

INLINE struct update_result update_cells(struct job job)
{
    const int dim = job.layout.dim, rows = tile_edge(dim, 1);
    struct order order;
    double row_taper[MOST_LINES];
    job.row_taper = row_taper;
    job.is_whole = job.rule.clamp == DBL_MAX && cell_set_is_full(job.tile.moving);
    if (job.is_whole)
        sort_vectors(&job, true, &order);
    else
        sort_vectors(&job, false, &order);
    if (order.sourced + order.plain < TILE_CELLS / LANES && job.tile.out != job.tile.start)
        memcpy(job.tile.out, job.tile.start, TILE_CELLS * sizeof(double));
    for (int k = 0; job.term == TERM_RESTORING && k < tile_edge(dim, 2); k++)
        for (int j = 0; j < rows; j += LANES)
            v_store(row_taper + k * rows + j,
                    v_load(job.tile.taper[1] + j) * (dim == 3 ? job.tile.taper[2][k] : 1));
    vec largest = {0};
    if (job.term != TERM_NONE)
        largest = update_with_source(&job, order.index, order.sourced);
    if (job.term != TERM_BASIC)
        largest =
            v_max(largest, update_without_source(
                               &job, order.index + TILE_CELLS / LANES - order.plain, order.plain));
    return (struct update_result){v_largest(largest), order.sourced > 0};
}

INLINE struct update_result update_with_layout(int dim, bool on_faces,
                                               const struct update_rule *rule,
                                               const struct update_tile *tile)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    if (rule->term == TERM_RESTORING)
        return update_cells((struct job){layout, TERM_RESTORING, *rule, *tile, false, NULL});
    if (rule->term == TERM_BASIC)
        return update_cells((struct job){layout, TERM_BASIC, *rule, *tile, false, NULL});
    return update_cells((struct job){layout, TERM_NONE, *rule, *tile, false, NULL});
}

struct update_result KERNEL_NAME(update)(const struct update_rule *rule,
                                         const struct update_tile *tile)
{
    return FOR_THIS_LAYOUT(update_with_layout, rule->layout, rule, tile);
}
