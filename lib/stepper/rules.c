#include "stepper/rules.h"

struct ghost_rule sdpls_ghost_rule(const sdpls_stepper *stepper, int side, double span)
{
    const sdpls_grid *grid = stepper->grid;
    const double spacing = grid->spacing[side / 2], angle = grid->sides[side].angle;
    struct ghost_rule rule = {.degree = stepper->scheme->ghost_degree,
                              .inflow_scale = (side % 2 ? -span : span) / spacing};
    if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY)
        return (struct ghost_rule){.degree = MIRRORED};
    if (angle > 0) {
        rule.degree = MIRRORED;
        rule.rise = -cos(angle) * spacing;
    }
    if (is_restoring(stepper))
        rule.unit_step = spacing;
    if (guards_sides(stepper)) {
        /* A band's plateau counts as far, but the cells just inside it need their true ghosts. */
        rule.far = smaller(4 * layer_length(grid), stepper->work.tiles.width);
        rule.steepness = 1 / larger(rule.far - 2 * layer_length(grid), 0.1 * grid->least_spacing);
    }
    return rule;
}

/* At the foot of a cliff that the cut-off leaves, an unlimited slope would let phi sink to zero. */
double sdpls_most_departure(const sdpls_stepper *stepper)
{
    return is_restoring(stepper) ? 1 : 1e100;
}

static void set_restoring(const sdpls_stepper *stepper, double courant, struct update_rule *rule)
{
    const sdpls_grid *grid = stepper->grid;
    const double band = stepper->band ? stepper->work.tiles.width : 0;
    rule->term = TERM_RESTORING;
    if (!rule->with_cutoff) {
        rule->w1 = larger(1.5 * layer_length(grid), band);
        rule->w2 = 2 * rule->w1;
    }
    /* The smoothed strain of arrays leaves more to restore. */
    rule->strain_gain = velocity_has_arrays(stepper->velocity) ? 15 : 3;
    /* Without this floor the band's edge would smear in rigid motion. */
    rule->speed_gain = band > 0 ? 0.25 / band / rule->strain_gain : 0;
    rule->least_spacing = grid->least_spacing;
    rule->inverse_calm_width = 1 / smaller(3 * grid->largest_spacing, rule->w2);
    rule->most_travel = 0.4;
    /* Forward Euler is monotone only while advection and restoring together stay within a cell. */
    if (stepper->scheme->stage_count == 1)
        rule->most_travel = smaller(0.4, larger(1 - courant, 0) / sqrt(grid->dim));
}

struct update_rule sdpls_update_rule(const sdpls_stepper *stepper, double span, double courant,
                                     double weight)
{
    const sdpls_source *source = stepper->source;
    struct update_rule rule = {.layout = stepper->work.layout,
                               .term = source ? TERM_BASIC : TERM_NONE,
                               .span = span,
                               .weight = weight,
                               .clamp = stepper->work.tiles.width,
                               .w2 = 1};
    for (int axis = 0; axis < stepper->grid->dim; axis++)
        rule.inverse_spacing[axis] = 1 / stepper->grid->spacing[axis];
    if (source && source->has_cutoff) {
        rule.with_cutoff = true;
        rule.w1 = smaller(source->w1, 1e10 * LARGEST_VALUE);
        rule.w2 = smaller(source->w2, 2e10 * LARGEST_VALUE);
    }
    if (is_restoring(stepper))
        set_restoring(stepper, courant, &rule);
    rule.steepness = 1 / (rule.w2 - rule.w1);
    return rule;
}
