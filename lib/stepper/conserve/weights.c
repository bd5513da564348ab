/* The weight of a cell's shift puts volume back where it was lost:
 *     w = mean(defect) + LEAST_WEIGHT (WALL_WEIGHT + (1 - WALL_WEIGHT) ramp).
 * The defect is a power of the slope error in the cells nearby. The ramp falls to 0 toward the
 * walls, so that a well resolved contact line does not feel the shift. */
#include "stepper/conserve/conserver.h"

/* The mean reaches beyond a side, where it finds nothing; this makes up for the loss. */
static float gain_at(const sdpls_grid *grid, int axis, int64_t index)
{
    float found = 0;
    for (int way = -SMOOTHING_RADIUS; way <= SMOOTHING_RADIUS; way++)
        if (index + way >= 0 && index + way < grid->domain.hi[axis])
            found += smoothing_share(abs(way));
    return grid_is_periodic(grid, axis) || !metric_sets_length(grid, axis) ? 1 : 1 / found;
}

static float ramp_at(const sdpls_grid *grid, int axis, int64_t index)
{
    double ramp = 1;
    for (int upper = 0; upper < 2 && !metric_is_thin(grid, axis); upper++) {
        const double cells = (double)(upper ? grid->domain.hi[axis] - 1 - index : index);
        const double x = clamp_between((cells - RAMP_START) / (RAMP_END - RAMP_START), 0, 1);
        if (grid->sides[2 * axis + upper].kind == SDPLS_BOUNDARY_WALL)
            ramp *= x * x * (3 - 2 * x);
    }
    return (float)ramp;
}

static bool feels_a_side(const sdpls_grid *grid, struct box cells)
{
    for (int side = 0; side < 2 * grid->dim; side++) {
        const int axis = side / 2;
        const int64_t gap = side % 2 ? grid->domain.hi[axis] - cells.hi[axis] : cells.lo[axis];
        const int reach =
            grid->sides[side].kind == SDPLS_BOUNDARY_WALL ? RAMP_END : SMOOTHING_RADIUS;
        if (!grid_is_periodic(grid, axis) && metric_sets_length(grid, axis) && gap < reach)
            return true;
    }
    return false;
}

/* Far from the sides this gives the bits of the mean plus the least weight. */
static void weigh_near_sides(const sdpls_grid *grid, const struct volume_block *block,
                             float *weight)
{
    float gain[3][BLOCK], ramp[3][BLOCK];
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < BLOCK; i++) {
            const bool is_real = axis < grid->dim && i < block->shape.length[axis];
            gain[axis][i] = is_real ? gain_at(grid, axis, block->cells.lo[axis] + i) : 1;
            ramp[axis][i] = is_real ? ramp_at(grid, axis, block->cells.lo[axis] + i) : 1;
        }
    FOR_EACH_ROW (j, k, &block->shape) {
        float *row = weight + result_offset(0, j, k);
        const float row_gain = gain[1][j] * gain[2][k],
                    row_ramp = ramp[1][j] * ramp[2][k] * (float)(1 - WALL_WEIGHT);
        for (int i = 0; i < BLOCK; i++)
            row[i] = row[i] * (gain[0][i] * row_gain) +
                     (float)LEAST_WEIGHT * ((float)WALL_WEIGHT + ramp[0][i] * row_ramp);
    }
}

void sdpls_find_weights(const struct conserver *conserver, struct volume_block *block)
{
    const struct block_store *blocks = &conserver->blocks;
    const sdpls_grid *grid = conserver->grid;
    const bool is_at_side = feels_a_side(grid, block->cells);
    const bool along[3] = {metric_sets_length(grid, 0), metric_sets_length(grid, 1),
                           metric_sets_length(grid, 2)};
    const float *defects[MOST_AROUND];
    bool any = false;
    for (int n = 0; n < blocks->around_count; n++) {
        const int64_t number = block->number + blocks->around[n];
        const struct volume_block *other =
            conserver->first_seed[number] ? blocks->at[number] : NULL;
        defects[n] = other && other->has_defect ? other->defect : NULL;
        any |= defects[n] != NULL;
    }
    block->weights.weight = any || is_at_side ? block->own_weight : blocks->even_weight;
    if (any)
        KERNEL(smooth_values, grid->isa)
    (grid->dim, along, defects, is_at_side ? 0 : (float)LEAST_WEIGHT, block->own_weight);
    else if (is_at_side)
        memset(block->own_weight, 0, (size_t)block_size(grid->dim) * sizeof(float));
    if (is_at_side)
        weigh_near_sides(grid, block, block->own_weight);
    block->heaviest = any || is_at_side ? KERNEL(largest_value, grid->isa)(block->own_weight,
                                                                           block_size(grid->dim))
                                        : (float)LEAST_WEIGHT;
}
