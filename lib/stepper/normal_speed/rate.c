/* The CFL rate of a normal speed, |F| sqrt(sum(1 / h_a^2)): that of a flow F n at the worst n. */
#include "comm/ranks.h"
#include "stepper/flow/flow.h"
#include "stepper/normal_speed/extended.h"

struct peak_speed {
    double square, speed; /* of the rate; |F| */
    int64_t number;       /* of the first such cell in the whole grid, x fastest */
};

static struct peak_speed find_peak(const sdpls_stepper *stepper)
{
    const struct tiles *tiles = &stepper->work.tiles;
    const int64_t *count = stepper->grid->domain.hi;
    const int dim = stepper->grid->dim;
    struct peak_speed peak = {0, 0, 0};
    for (int64_t i = 0; i < tiles->active_count; i++) {
        const struct box cells = tiles->active[i]->cells;
        const struct tile_metric metric = tables_at(&tiles->tables, cells.lo);
        const double *speeds = speed_of_tile(stepper, tiles->active[i]);
        FOR_EACH_CELL (cell, cells) {
            double sum = 0;
            int64_t offset = 0;
            for (int axis = 0; axis < dim; axis++) {
                const double rate =
                    metric_table(&metric, axis, TABLE_RATE)[cell[axis] - cells.lo[axis]];
                sum += rate * rate;
                offset += (cell[axis] - cells.lo[axis]) * tile_stride(dim, axis);
            }
            const double square = speeds[offset] * speeds[offset] * sum;
            if (square < peak.square)
                continue;
            const int64_t number = cell[0] + count[0] * (cell[1] + count[1] * cell[2]);
            if (square > peak.square || number < peak.number)
                peak = (struct peak_speed){square, fabs(speeds[offset]), number};
        }
    }
    return peak;
}

sdpls_status sdpls_speed_find_rate(sdpls_stepper *stepper)
{
    double rate = sqrt(find_peak(stepper).square);
    TRY(sdpls_ranks_reduce(stepper->grid, REDUCE_MAX_DOUBLE, &rate, 1));
    stepper->speed.rate = rate < LEAST_RATE ? 0 : rate;
    return SDPLS_OK;
}

sdpls_status sdpls_speed_fastest_cell(const sdpls_stepper *stepper, struct fastest_cell *fastest)
{
    const struct peak_speed peak = find_peak(stepper);
    return sdpls_agree_on_fastest(
        stepper->grid, sqrt(peak.square) == stepper->speed.rate ? -peak.number : INT64_MIN,
        peak.speed, fastest);
}
