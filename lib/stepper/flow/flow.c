#include "stepper/flow/flow.h"

#include "comm/ranks.h"
#include "grid/slab.h"

static void renew(struct workspace *work, int set, double t)
{
    work->flow[set].stamp = ++work->last_stamp;
    work->flow[set].t = t;
    work->flow[set].rate = -1;
}

static bool is_near_tiles(const void *context, struct box box)
{
    const struct tiles *tiles = context;
    return sdpls_tiles_meet(tiles, box_grow(box, tiles->grid->dim, VELOCITY_HALO));
}

static sdpls_status start_halos(sdpls_stepper *stepper, int set)
{
    const sdpls_velocity *velocity = stepper->velocity;
    struct workspace *work = &stepper->work;
    for (int axis = 0; velocity_has_arrays(velocity) && axis < velocity->dim; axis++) {
        struct halo *halo = work->flow[set].halos[axis];
        if (work->tiles.is_banded)
            TRY(sdpls_halo_select(halo, is_near_tiles, &work->tiles));
        TRY(sdpls_halo_start_array(halo, &velocity->arrays[set].component[axis]));
    }
    return SDPLS_OK;
}

sdpls_status sdpls_flow_follow_band(sdpls_stepper *stepper)
{
    for (int set = 0; set < stepper->work.key.flow_sets; set++) {
        stepper->work.flow[set].rate = -1;
        TRY(start_halos(stepper, set));
    }
    return SDPLS_OK;
}

sdpls_status sdpls_flow_begin(sdpls_stepper *stepper)
{
    const sdpls_velocity *velocity = stepper->velocity;
    struct workspace *work = &stepper->work;
    for (int set = 0; set < work->key.flow_sets; set++) {
        work->flow[set].rate = -1;
        if (is_sampled_per_time(velocity))
            work->flow[set].stamp = 0;
        else if (velocity_has_arrays(velocity) || work->velocity_revision != velocity->revision)
            renew(work, set, 0);
        if (!work->tiles.is_banded)
            TRY(start_halos(stepper, set));
    }
    work->velocity_revision = velocity->revision;
    return SDPLS_OK;
}

sdpls_status sdpls_flow_finish_halos(sdpls_stepper *stepper)
{
    for (int set = 0; set < FLOW_SETS; set++)
        for (int axis = 0; axis < 3; axis++)
            if (stepper->work.flow[set].halos[axis])
                TRY(sdpls_halo_finish(stepper->work.flow[set].halos[axis]));
    return SDPLS_OK;
}

/* The rate over all of a tile bounds that of its moving cells, so few tiles need a closer look. */
static const struct tile *fastest_tile(const sdpls_stepper *stepper, int set, double *rate)
{
    const struct tiles *tiles = &stepper->work.tiles;
    *rate = 0;
    if (tiles->active_count == 0)
        return NULL;
    const struct tile *fastest = tiles->active[0];
    for (int64_t i = 1; i < tiles->active_count; i++)
        if (tiles->active[i]->rate[set] > fastest->rate[set])
            fastest = tiles->active[i];
    *rate = sdpls_tile_rate(stepper, fastest, set, &fastest->moving);
    for (int64_t i = 0; i < tiles->active_count; i++) {
        const struct tile *tile = tiles->active[i];
        const double own =
            tile->rate[set] > *rate ? sdpls_tile_rate(stepper, tile, set, &tile->moving) : 0;
        if (own > *rate) {
            *rate = own;
            fastest = tile;
        }
    }
    return fastest;
}

static sdpls_status update_set(sdpls_stepper *stepper, int set)
{
    struct flow_set *flow = &stepper->work.flow[set];
    if (flow->rate >= 0)
        return SDPLS_OK;
    TRY(sdpls_ranks_agree(stepper->grid, sdpls_sample_tiles(stepper, set)));
    fastest_tile(stepper, set, &flow->rate);
    return sdpls_ranks_reduce(stepper->grid, REDUCE_MAX_DOUBLE, &flow->rate, 1);
}

static bool holds_time(const struct flow_set *set, double t)
{
    return set->stamp != 0 && set->t == t;
}

/* All but the factor. */
static sdpls_status sample_at(sdpls_stepper *stepper, double t, double keep,
                              struct flow_moment *moment)
{
    struct workspace *work = &stepper->work;
    *moment = (struct flow_moment){.factor = 1};
    if (is_sampled_per_time(stepper->velocity)) {
        const int set = holds_time(&work->flow[1], t) ||
                        (!holds_time(&work->flow[0], t) && holds_time(&work->flow[0], keep));
        if (!holds_time(&work->flow[set], t))
            renew(work, set, t);
        moment->from = moment->to = set;
    } else if (velocity_has_end(stepper->velocity)) {
        const double interval = stepper->call.end - stepper->call.start;
        moment->to = 1;
        moment->share = interval > 0 ? smaller((t - stepper->call.start) / interval, 1) : 0;
    }
    TRY(update_set(stepper, moment->from));
    return update_set(stepper, moment->to);
}

static sdpls_status factors_at(const sdpls_stepper *stepper, int count, const double times[],
                               double factors[])
{
    sdpls_status status = SDPLS_OK;
    for (int i = 0; i < count && status == SDPLS_OK; i++)
        status =
            sdpls_velocity_factor(stepper->velocity, clock_time(stepper, times[i]), &factors[i]);
    if (!stepper->velocity->factor)
        return status;
    return sdpls_ranks_compare(stepper->grid, status, factors,
                               status == SDPLS_OK ? (size_t)count * sizeof *factors : 0,
                               "the value of the velocity's factor");
}

sdpls_status sdpls_flow_at(sdpls_stepper *stepper, double t, double keep,
                           struct flow_moment *moment)
{
    TRY(sample_at(stepper, t, keep, moment));
    return factors_at(stepper, 1, &t, &moment->factor);
}

sdpls_status sdpls_flow_rates(sdpls_stepper *stepper, int count, const double times[], double keep,
                              double rates[])
{
    const struct flow_set *sets = stepper->work.flow;
    TRY(factors_at(stepper, count, times, rates));
    for (int i = 0; i < count; i++) {
        struct flow_moment moment;
        TRY(sample_at(stepper, times[i], keep, &moment));
        rates[i] = fabs(rates[i]) * larger(sets[moment.from].rate, sets[moment.to].rate);
        if (rates[i] < LEAST_RATE)
            rates[i] = 0;
        rates[i] += stepper->speed.rate;
    }
    return SDPLS_OK;
}

static int64_t cell_number(const sdpls_grid *grid, const int64_t cell[3])
{
    return cell[0] + grid->domain.hi[0] * (cell[1] + grid->domain.hi[1] * cell[2]);
}

static double speed_of_cell(const sdpls_stepper *stepper, const struct tile *tile, int set,
                            const int64_t cell[3])
{
    const struct sample sample = {.cells = tile->cells,
                                  .flow = tile_flow(&stepper->work.tiles, tile, set)};
    double speed = 0;
    for (int axis = 0; axis < stepper->grid->dim; axis++) {
        const struct patch component = velocity_patch(stepper->work.layout, sample, axis);
        const double *at = patch_at(&component, cell);
        const double other = stepper->work.layout.on_faces ? at[component.stride[axis]] : 0;
        speed = hypot(speed, larger(fabs(*at), fabs(other)));
    }
    return speed;
}

/* The number of the first cell of this rank that has the set's rate, negated; else INT64_MIN. */
static int64_t find_fastest(const sdpls_stepper *stepper, int set, double *speed)
{
    const sdpls_grid *grid = stepper->grid;
    double rate;
    const struct tile *tile = fastest_tile(stepper, set, &rate);
    if (!tile || rate < stepper->work.flow[set].rate)
        return INT64_MIN;
    const struct patch values = tile_patch(grid->dim, tile->values, tile->cells);
    FOR_EACH_CELL (cell, tile->cells) {
        const int index = (int)(patch_at(&values, cell) - tile->values);
        struct cell_set one = {{0}};
        cell_set_add(&one, index, cell_set_at(&tile->moving, index) & 1);
        if (sdpls_tile_rate(stepper, tile, set, &one) >= rate) {
            *speed = speed_of_cell(stepper, tile, set, cell);
            return -cell_number(grid, cell);
        }
    }
    return INT64_MIN;
}

sdpls_status sdpls_flow_fastest_cell(sdpls_stepper *stepper, double t, struct fastest_cell *fastest)
{
    const struct flow_set *sets = stepper->work.flow;
    struct flow_moment moment;
    TRY(sdpls_flow_at(stepper, t, t, &moment));
    const double rate = fabs(moment.factor) * larger(sets[moment.from].rate, sets[moment.to].rate);
    if (stepper->speed.rate > rate)
        return sdpls_speed_fastest_cell(stepper, fastest);
    double speed = 0;
    const int64_t own = find_fastest(
        stepper, sets[moment.to].rate > sets[moment.from].rate ? moment.to : moment.from, &speed);
    return sdpls_agree_on_fastest(stepper->grid, own, speed * fabs(moment.factor), fastest);
}

sdpls_status sdpls_agree_on_fastest(const sdpls_grid *grid, int64_t own, double speed,
                                    struct fastest_cell *fastest)
{
    const int64_t *cells = grid->domain.hi;
    int64_t index = own;
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_INT64, &index, 1));
    fastest->speed = index == own ? speed : 0;
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_DOUBLE, &fastest->speed, 1));
    const int64_t cell[3] = {-(index % cells[0]), -(index / cells[0] % cells[1]),
                             -(index / cells[0] / cells[1])};
    fastest->name = sdpls_name_host_cell(grid, cell);
    return SDPLS_OK;
}
