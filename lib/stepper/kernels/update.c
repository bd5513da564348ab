/* One Runge-Kutta stage of
 *     phi_t + v . grad phi = phi (<S n, n> + lambda (1 - |grad phi|)).
 * The first term is that of Fricke et al. (2022); the second pulls the slope back to 1. */
#include "stepper/kernels/update.h"

#include "stepper/constants.h"
#include "stepper/kernels/terms.h"

#include <float.h>

/* Roots and quotients take long, and a processor can keep only so many operations waiting. So the
 * work is done in two short loops over a batch of vectors. Each has its share of the roots and
 * quotients, and starts them LEAD turns before they are used. */
enum { BATCH = 64, LEAD = 4 };

/* What the first loop leaves to the second. */
struct terms {
    vec loss; /* what phi loses in a step by advection */
    vec stretching, divisor;
    vec rate;  /* lambda without its factors; at first its square */
    vec slope; /* 2 |grad phi|; at first its square */
};

/* A vector that holds a moving cell. */
struct place {
    uint16_t cell;
    uint8_t moving, flipped; /* a bit per lane */
};

/* The common cases get loops of their own, which read fewer arrays. */
enum tile_kind {
    WHOLE_TILE, /* all cells move, all have the same limits, and there is no band */
    EVEN_TILE,  /* all have the same limits */
    ANY_TILE
};

struct job {
    struct flow_layout layout;
    enum term term;
    enum tile_kind kind;
    struct update_rule rule;
    struct update_tile tile;
    struct lookahead ahead;
    int limits_mask, reach_mask;
    vec half_dt, half_span; /* the latter is the magnitude */
    vec largest;            /* of |out| */
};

INLINE int limits_entry(const struct job *job, int cell)
{
    return job->kind == ANY_TILE ? cell & job->limits_mask : 0;
}

INLINE vec advection_loss(const struct job *job, const struct cells *cells)
{
    if (job->layout.on_faces)
        return face_advection(job->layout, job->rule.dt, cells);
    return centre_advection(job->layout, job->half_dt, job->half_span, cells);
}

INLINE void store_result(struct job *job, struct place *place, vec now, vec loss)
{
    /* In this form a cell at rest keeps its bits. */
    const vec start = v_load(job->tile.start + place->cell), zero = {0};
    vec out = v_fnma(v_set(job->rule.weight), (start - now) + loss, start);
    if (job->kind != WHOLE_TILE) {
        out = levelled(job->tile.limits, limits_entry(job, place->cell), start, out);
        out = v_select(v_bits_mask(place->moving), out, start);
    }
    v_store(job->tile.out + place->cell, out);
    job->largest = v_max(job->largest, v_abs(out));
    if (job->term == TERM_RESTORING) {
        const vec_mask inside = v_less(out, zero);
        place->flipped =
            (uint8_t)v_mask_bits((inside ^ v_less(now, zero)) & (inside ^ v_less(start, zero)));
    }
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

INLINE void update_without_source(struct job *job, struct place *places, int count)
{
    for (int i = 0; i < count; i++) {
        look_ahead(&job->ahead);
        const struct cells cells = cells_at(job, places[i].cell);
        store_result(job, &places[i], cells.phi, advection_loss(job, &cells));
    }
}

INLINE vec rate_square(const struct job *job, int cell)
{
    const vec square = flow_strain_square(job->layout, job->tile.flow, cell);
    if (job->kind == WHOLE_TILE || (job->kind == ANY_TILE && job->rule.limits.floor == 0))
        return square;
    return v_max(square, flow_speed_square(job->layout, job->tile.flow, cell) *
                             v_load(job->tile.limits->floor + limits_entry(job, cell)));
}

INLINE void start_terms(struct job *job, const struct place *places, int count, struct terms *terms)
{
    const struct flow_layout layout = job->layout;
    const bool restores = job->term == TERM_RESTORING;
    for (int i = 0; i < count; i++) {
        if (restores && i >= LEAD)
            terms[i - LEAD].rate = v_sqrt(terms[i - LEAD].rate);
        if (restores)
            terms[i].rate = rate_square(job, places[i].cell);
        const struct cells cells = cells_at(job, places[i].cell);
        terms[i].loss = advection_loss(job, &cells);
        /* A flat phi has no direction to steepen in, so it counts as a distance already. */
        if (restores)
            terms[i].slope = v_select(has_slope(layout.dim, &cells),
                                      upwind_square(layout.dim, &cells), v_set(4));
        terms[i].stretching = stretching(layout, restores, &cells, &terms[i].divisor);
    }
    for (int i = count > LEAD ? count - LEAD : 0; restores && i < count; i++)
        terms[i].rate = v_sqrt(terms[i].rate);
}

INLINE void divide_terms(const struct job *job, struct terms *terms)
{
    terms->stretching /= terms->divisor;
    if (job->term == TERM_RESTORING)
        terms->slope = v_sqrt(terms->slope);
}

/* How far the restoring term travels in a step. */
INLINE vec travel(const struct job *job, int cell, vec rate, vec distance)
{
    const struct update_rule *rule = &job->rule;
    const vec reach =
        v_load(job->tile.limits->reach + (job->kind == ANY_TILE ? cell & job->reach_mask : 0));
    vec wanted = distance * (rate * (rule->strain_gain * fabs(rule->dt)));
    if (job->kind == ANY_TILE && rule->rounds_travel) {
        /* In flat cells a corner would lie within the stencils of the interface. The cubic
         * x (1 - 4 x^2 / 27) meets 1 with no slope, at x = 3/2. */
        const vec most = v_max(reach * rule->most_travel, v_set(DBL_MIN));
        wanted = v_min(wanted, most * 1.5);
        const vec x = wanted / most;
        wanted *= v_fnma(x * x, v_set(4.0 / 27), v_set(1));
    }
    return v_min(wanted, v_min(distance, reach) * rule->most_travel);
}

INLINE void finish_terms(struct job *job, bool with_bell, struct place *places, int count,
                         struct terms *terms)
{
    const struct update_rule *rule = &job->rule;
    for (int i = 0; i < LEAD && i < count; i++)
        divide_terms(job, &terms[i]);
    for (int i = 0; i < count; i++) {
        look_ahead(&job->ahead);
        if (i + LEAD < count)
            divide_terms(job, &terms[i + LEAD]);
        const vec phi = v_load(job->tile.now + places[i].cell), distance = v_abs(phi);
        vec strength = distance;
        if (with_bell)
            strength *=
                bell(v_min(v_max((distance - rule->w1) * rule->steepness, v_set(0)), v_set(8)));
        vec growth = strength * (terms[i].stretching * rule->dt);
        if (job->term == TERM_RESTORING)
            growth = v_min(v_fma(travel(job, places[i].cell, terms[i].rate, distance),
                                 v_fnma(terms[i].slope, v_set(0.5), v_set(1)), growth),
                           v_max(rule->farthest - distance, v_set(0)));
        /* However steep phi is, the source must not change its sign. */
        store_result(job, &places[i], phi,
                     terms[i].loss - v_times_sign(v_max(growth, distance * -MOST_REMOVED), phi));
    }
}

INLINE void update_with_source(struct job *job, struct place *places, int count)
{
    struct terms terms[BATCH];
    for (; count > 0; count -= BATCH, places += BATCH) {
        const int some = count < BATCH ? count : BATCH;
        start_terms(job, places, some, terms);
        if (job->term == TERM_BASIC && job->rule.with_cutoff)
            finish_terms(job, true, places, some, terms);
        else
            finish_terms(job, false, places, some, terms);
    }
}

INLINE int list_places(const struct cell_set *moving, struct place places[TILE_CELLS / LANES + 1])
{
    int count = 0;
    for (uint64_t runs = cell_set_runs(moving); runs; runs &= runs - 1) {
        const int run = __builtin_ctzll(runs);
        UNROLLED_FOR (int lane = 0; lane < RUN_CELLS; lane += LANES) {
            const uint8_t lanes = moving->bits[run] >> lane & ALL_LANES;
            places[count] = (struct place){(uint16_t)(RUN_CELLS * run + lane), lanes, 0};
            count += lanes != 0;
        }
    }
    return count;
}

INLINE double update_cells(struct flow_layout layout, enum term term, enum tile_kind kind,
                           const struct update_rule *rule, const struct update_tile *tile)
{
    struct job job = {layout,
                      term,
                      kind,
                      *rule,
                      *tile,
                      *tile->ahead,
                      tile->limits->mask,
                      tile->limits->reach_mask,
                      v_set(0.5 * rule->dt),
                      v_set(0.5 * fabs(rule->dt)),
                      {0}};
    struct place places[TILE_CELLS / LANES + 1];
    const int count = list_places(tile->moving, places);
    if (count < TILE_CELLS / LANES && tile->out != tile->start)
        memcpy(tile->out, tile->start, TILE_CELLS * sizeof(double));
    if (term == TERM_NONE)
        update_without_source(&job, places, count);
    else
        update_with_source(&job, places, count);
    for (int i = 0; term == TERM_RESTORING && i < count; i++)
        cell_set_add(tile->flipped, places[i].cell, places[i].flipped);
    *tile->ahead = job.ahead;
    return v_largest(job.largest);
}

INLINE double update_with_term(struct flow_layout layout, enum term term,
                               const struct update_rule *rule, const struct update_tile *tile)
{
    const bool is_even = tile->limits->reach_mask == 0 || term != TERM_RESTORING;
    if (is_even && rule->limits.level == DBL_MAX && cell_set_is_full(tile->moving))
        return update_cells(layout, term, WHOLE_TILE, rule, tile);
    if (is_even && term == TERM_RESTORING && !layout.on_faces)
        return update_cells(layout, term, EVEN_TILE, rule, tile);
    return update_cells(layout, term, ANY_TILE, rule, tile);
}

INLINE double update_with_layout(int dim, bool on_faces, const struct update_rule *rule,
                                 const struct update_tile *tile)
{
    const struct flow_layout layout = {.dim = dim, .on_faces = on_faces};
    if (rule->term == TERM_RESTORING)
        return update_with_term(layout, TERM_RESTORING, rule, tile);
    if (rule->term == TERM_BASIC)
        return update_with_term(layout, TERM_BASIC, rule, tile);
    return update_with_term(layout, TERM_NONE, rule, tile);
}

double KERNEL_NAME(update)(const struct update_rule *rule, const struct update_tile *tile)
{
    return FOR_THIS_LAYOUT(update_with_layout, rule->layout, rule, tile);
}
