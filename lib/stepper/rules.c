#include "stepper/rules.h"

double sdpls_band_width(const sdpls_stepper *stepper)
{
    const double cell = metric_largest_width(stepper->grid);
    const double width = stepper->band ? stepper->band * cell : DBL_MAX;
    /* A source that only faded would leave a cliff, which a converging flow carries inward. */
    if (is_restoring(stepper) && stepper->source->has_cutoff && stepper->source->w2 < LARGEST_VALUE)
        return smaller(width, larger(stepper->source->w2, stepper->scheme->least_band * cell));
    return width;
}

double sdpls_band_edge(const sdpls_stepper *stepper)
{
    return sdpls_band_width(stepper) -
           (is_restoring(stepper) && stepper->band
                ? PLATEAU_TOLERANCE * metric_largest_width(stepper->grid)
                : 0);
}

struct ghost_rule sdpls_ghost_rule(const sdpls_stepper *stepper, int side, double dt)
{
    const sdpls_grid *grid = stepper->grid;
    const double spacing = metric_uniform_width(grid, side / 2), angle = grid->sides[side].angle;
    struct ghost_rule rule = {.degree = stepper->scheme->ghost_degree,
                              .inflow_scale = (side % 2 ? -dt : dt) / spacing,
                              .extrapolation_reach = EXTRAPOLATION_REACH * layer_length(grid)};
    if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY || (angle > 0 && is_published(stepper)))
        rule.degree = 0;
    else if (!is_published(stepper))
        rule.unit_step = spacing;
    if (angle > 0)
        rule.rise = -cos(angle) * spacing;
    if (angle > 0 || rule.degree == 0)
        rule.mirror_reach = ANGLE_REACH * metric_largest_width(grid);
    return rule;
}

static void set_restoring(const sdpls_stepper *stepper, double courant, struct update_rule *rule)
{
    const sdpls_grid *grid = stepper->grid;
    const double band = stepper->band ? stepper->work.tiles.width : 0;
    rule->term = TERM_RESTORING;
    rule->strain_gain = STRAIN_GAIN;
    for (int axis = 0; axis < grid->dim; axis++)
        rule->farthest = hypot(rule->farthest, grid->upper[axis] - grid->lower[axis]);
    rule->farthest = larger(rule->farthest, band);
    rule->speed_gain = band > 0 ? SPEED_GAIN / band / rule->strain_gain : 0;
    rule->least_spacing = metric_least_width(grid);
    rule->most_travel = MOST_TRAVEL;
    /* Forward Euler is monotone only while advection and restoring together stay within a cell. */
    if (stepper->scheme->stage_count == 1)
        rule->most_travel = smaller(MOST_TRAVEL, larger(1 - courant, 0) / sqrt(grid->dim));
}

struct update_rule sdpls_update_rule(const sdpls_stepper *stepper, double dt, double courant,
                                     int stage)
{
    const struct tiles *tiles = &stepper->work.tiles;
    const sdpls_source *source = stepper->source;
    struct update_rule rule = {.layout = stepper->work.layout,
                               .term = source ? TERM_BASIC : TERM_NONE,
                               .dt = dt,
                               .weight = stepper->scheme->stages[stage].weight,
                               .clamp = tiles->width,
                               .edge = tiles->width * (1 - ROUNDING_SLACK)};
    if (stage == stepper->scheme->stage_count - 1)
        rule.edge = smaller(rule.edge, tiles->edge);
    for (int axis = 0; axis < stepper->grid->dim; axis++)
        rule.inverse_spacing[axis] = 1 / metric_uniform_width(stepper->grid, axis);
    if (is_restoring(stepper)) {
        set_restoring(stepper, courant, &rule);
    } else if (source && source->has_cutoff) {
        rule.with_cutoff = true;
        rule.w1 = smaller(source->w1, 1e10 * LARGEST_VALUE);
        rule.steepness = 1 / (smaller(source->w2, 2e10 * LARGEST_VALUE) - rule.w1);
    }
    return rule;
}
