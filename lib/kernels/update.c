#include "kernels/update.h"

#include "kernels/terms.h"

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
};

INLINE void start_terms(const struct job *job, bool with_source, struct batch *batch)
{
    const struct flow_layout layout = job->layout;
    const vec half_span = v_set(0.5 * job->rule.span), damping = v_abs(half_span);
    const vec calming = damping * 0.7, inverse_width = v_set(job->rule.inverse_calm_width);
    for (int i = 0; i < batch->count; i++) {
        look_ahead(&batch->ahead);
        const struct cells cells = load_cells(layout.dim, job->tile.slopes, job->tile.now,
                                              job->tile.flow, batch->index[i]);
        const struct advection parts = advection(layout, &cells);
        vec share = damping;
        /* In a thin filament a distance has a kink beside the interface, which full upwinding would
         * smear across it. Farther out the damping is needed, to keep the cut-off's cliffs stable.
         */
        if (job->term == TERM_RESTORING && !layout.on_faces) {
            const vec depth = cells.phi * inverse_width;
            const vec calm = v_max(v_fnma(depth, depth, v_set(1)), v_set(0));
            share = v_fnma(calm * calm, calming, share);
        }
        batch->loss[i] = v_fnma(parts.damping, share, parts.central * half_span);
        if (with_source)
            batch->stretching[i] = stretching(layout, job->term == TERM_RESTORING, &cells);
        /* A flat phi has no direction to steepen in, so it counts as a distance already. */
        if (with_source && job->term == TERM_RESTORING)
            batch->lack[i] = v_select(has_slope(layout.dim, &cells),
                                      upwind_square(layout.dim, &cells), v_set(4));
    }
}

/* dt lambda, and the lack. */
INLINE void start_restoring(const struct job *job, bool with_floor, struct batch *batch)
{
    const struct flow_layout layout = job->layout;
    const struct update_tile *tile = &job->tile;
    const vec floor = v_set(0.25 * job->rule.speed_gain * job->rule.speed_gain);
    const double gain = job->rule.strain_gain * fabs(job->rule.span);
    const unsigned columns = (unsigned)tile_edge(layout.dim, 0),
                   rows = (unsigned)tile_edge(layout.dim, 1);
    for (int i = 0; i < batch->count; i++) {
        const int cell = batch->index[i];
        vec square = flow_strain_square(layout, tile->flow, cell), speed = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < layout.dim; axis++) {
            const vec twice = flow_speed(layout, tile->flow, axis, cell, false) +
                              flow_speed(layout, tile->flow, axis, cell, true);
            speed = v_fma(twice, twice, speed);
        }
        if (with_floor)
            square = v_max(square, speed * floor);
        const unsigned row = (unsigned)cell / columns;
        vec taper = v_load(tile->taper[0] + (unsigned)cell % columns) * tile->taper[1][row % rows];
        if (layout.dim == 3)
            taper *= tile->taper[2][row / rows];
        batch->lack[i] = v_fnma(v_sqrt(batch->lack[i]), v_set(0.5), v_set(1));
        /* A pit in |phi| is filled even at a side, where it could else deepen to an interface. */
        const vec pit = v_fma(batch->lack[i], v_set(1.25), v_set(-0.25));
        batch->rate[i] = v_sqrt(square) * (v_max(taper, pit) * gain);
    }
}

INLINE void add_source(const struct job *job, bool with_bell, struct batch *batch)
{
    const struct update_rule *rule = &job->rule;
    for (int i = 0; i < batch->count; i++) {
        look_ahead(&batch->ahead);
        const vec phi = v_load(job->tile.now + batch->index[i]), distance = v_abs(phi);
        vec strength = distance;
        if (job->term == TERM_RESTORING)
            strength *= v_smoothstep((rule->w2 - distance) * rule->steepness);
        else if (with_bell)
            strength *=
                bell(v_min(v_max((distance - rule->w1) * rule->steepness, v_set(0)), v_set(8)));
        vec growth = strength * (batch->stretching[i] * rule->span);
        if (job->term == TERM_RESTORING) {
            const vec travel =
                v_min(strength * batch->rate[i],
                      v_min(distance, v_set(rule->least_spacing)) * rule->most_travel);
            growth = v_fma(travel, batch->lack[i], growth);
        }
        /* However steep phi is, the source must not change its sign. */
        batch->loss[i] -= v_times_sign(v_max(growth, distance * -0.95), phi);
    }
}

INLINE vec store_results(const struct job *job, const struct batch *batch, vec largest)
{
    const struct update_tile *tile = &job->tile;
    for (int i = 0; i < batch->count; i++) {
        const int cell = batch->index[i];
        /* In this form a cell at rest keeps its bits. */
        const vec start = v_load(tile->start + cell);
        vec out = v_fnma(v_set(job->rule.weight),
                         (start - v_load(tile->now + cell)) + batch->loss[i], start);
        /* Rounding must not decide whether a cell lies in the band, and so whether others move. */
        out = v_select(v_less(v_abs(out), v_set(job->rule.clamp * (1 - 1e-9))), out,
                       v_times_sign(v_set(job->rule.clamp), out));
        out = v_select(v_bits_mask(cell_set_at(tile->moving, cell)), out, start);
        v_store(tile->out + cell, out);
        largest = v_max(largest, v_abs(out));
    }
    return largest;
}

INLINE vec update_list(const struct job *job, bool with_source, const int16_t *index, int count,
                       vec largest)
{
    struct batch batch;
    batch.ahead = *job->tile.ahead;
    for (int first = 0; first < count; first += BATCH) {
        batch.index = index + first;
        batch.count = count - first < BATCH ? count - first : BATCH;
        start_terms(job, with_source, &batch);
        if (with_source && job->term == TERM_RESTORING) {
            if (job->rule.speed_gain > 0)
                start_restoring(job, true, &batch);
            else
                start_restoring(job, false, &batch);
        }
        if (with_source && job->term == TERM_BASIC && job->rule.with_cutoff)
            add_source(job, true, &batch);
        else if (with_source)
            add_source(job, false, &batch);
        largest = store_results(job, &batch, largest);
    }
    *job->tile.ahead = batch.ahead;
    return largest;
}

/* Sorts the vectors into those with a source, those beyond its cut-off, and those that stay. */
INLINE struct update_result update_cells(struct job job)
{
    int16_t sourced[TILE_CELLS / LANES], plain[TILE_CELLS / LANES];
    int sourced_count = 0, plain_count = 0;
    const bool in_place = job.tile.out == job.tile.start;
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const bool moves = cell_set_at(job.tile.moving, cell) & ALL_LANES;
        const bool has_source =
            job.term == TERM_BASIC ||
            (job.term == TERM_RESTORING &&
             v_mask_bits(v_less(v_abs(v_load(job.tile.now + cell)), v_set(job.rule.w2))));
        sourced[sourced_count] = plain[plain_count] = (int16_t)cell;
        sourced_count += moves & has_source;
        plain_count += moves & !has_source;
    }
    if (!in_place && sourced_count + plain_count < TILE_CELLS / LANES)
        memcpy(job.tile.out, job.tile.start, TILE_CELLS * sizeof(double));
    vec largest = {0};
    if (job.term != TERM_NONE)
        largest = update_list(&job, true, sourced, sourced_count, largest);
    if (job.term != TERM_BASIC)
        largest = update_list(&job, false, plain, plain_count, largest);
    return (struct update_result){v_largest(largest), sourced_count > 0};
}

INLINE struct update_result update_with_layout(int dim, bool on_faces,
                                               const struct update_rule *rule,
                                               const struct update_tile *tile)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    if (rule->term == TERM_RESTORING)
        return update_cells((struct job){layout, TERM_RESTORING, *rule, *tile});
    if (rule->term == TERM_BASIC)
        return update_cells((struct job){layout, TERM_BASIC, *rule, *tile});
    return update_cells((struct job){layout, TERM_NONE, *rule, *tile});
}

struct update_result KERNEL_NAME(update)(const struct update_rule *rule,
                                         const struct update_tile *tile)
{
    return FOR_THIS_LAYOUT(update_with_layout, rule->layout, rule, tile);
}
