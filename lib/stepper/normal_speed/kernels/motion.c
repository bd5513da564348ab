/* One Runge-Kutta stage of
 *     phi_t + F |grad phi| = phi lambda (1 - |grad phi|),
 * with F constant along the normals, so that a distance stays one. Both terms carry phi along the
 * normals, so they share one upwind direction: with s the sign of phi,
 *     phi_t = -F + s c (1 - |grad phi|),   c = s F + lambda |phi|,
 * and c is the speed at which phi travels away from the interface. */
#include "stepper/normal_speed/kernels/motion.h"

#include "stepper/kernels/terms.h"
#include "stepper/normal_speed/constants.h"

INLINE vec rate_of_loss(int dim, const struct motion_rule *rule, const struct motion_tile *tile,
                        int cell)
{
    const vec phi = v_load(tile->now + cell), speed = v_load(tile->speed + cell);
    vec travel = v_times_sign(speed, phi);
    if (rule->restores) {
        const vec reach = v_load(tile->limits->reach + (cell & tile->limits->reach_mask));
        travel = v_min(v_fma(v_abs(speed), v_abs(phi) / (reach * SPEED_RESTORING_CELLS), travel),
                       v_abs(speed) * rule->most_ratio);
    }
    /* In the place of phi, this sets the side from which Godunov's rule takes its slopes. */
    struct cells cells = {.index = cell, .phi = v_times_sign(travel, phi)};
    load_slopes(dim, tile->slopes, &cells);
    const vec slope = v_sqrt(upwind_square(dim, &cells)) * 0.5;
    return v_fma(cells.phi, slope, speed - cells.phi);
}

INLINE double move_cells(int dim, struct motion_rule rule, struct motion_tile tile)
{
    vec largest = {0};
    for (int cell = 0; cell < TILE_CELLS; cell += LANES) {
        const unsigned moving = cell_set_at(tile.moving, cell) & ALL_LANES;
        const vec start = v_load(tile.start + cell);
        if (!moving) {
            v_store(tile.out + cell, start);
            continue;
        }
        const vec loss = rate_of_loss(dim, &rule, &tile, cell) * rule.dt;
        vec out = v_fnma(v_set(rule.weight), (start - v_load(tile.now + cell)) + loss, start);
        out = levelled(tile.limits, cell & tile.limits->mask, start, out);
        out = v_select(v_bits_mask(moving), out, start);
        v_store(tile.out + cell, out);
        largest = v_max(largest, v_abs(out));
    }
    return v_largest(largest);
}

double KERNEL_NAME(normal_motion)(const struct motion_rule *rule, const struct motion_tile *tile)
{
    return rule->dim == 2 ? move_cells(2, *rule, *tile) : move_cells(3, *rule, *tile);
}
