#include "stepper/rules.h"

#include "stencil/extrapolate.h"

struct levelling sdpls_levelling(const sdpls_stepper *stepper)
{
    struct levelling levelling = {.band = stepper->band,
                                  .wall_band = stepper->band ? stepper->wall_band : 0,
                                  .least = stepper->scheme->least_band};
    /* A source that only faded would leave a cliff, which a converging flow carries inward. */
    if (is_restoring(stepper) && stepper->source->has_cutoff && stepper->source->w2 < LARGEST_VALUE)
        levelling.cutoff = stepper->source->w2;
    return levelling;
}

double sdpls_band_edge(const sdpls_stepper *stepper)
{
    return stepper->work.tiles.width -
           (is_restoring(stepper) && stepper->band
                ? PLATEAU_TOLERANCE * metric_largest_width(stepper->grid)
                : 0);
}

static struct line_end_shape shape_at(const sdpls_grid *grid, int side)
{
    double inside[MOST_DEGREE + 1], ghosts[MOST_GHOSTS];
    struct line_end_shape shape = {0};
    sdpls_side_offsets(grid, side, 0, MOST_DEGREE + 1, inside);
    sdpls_side_offsets(grid, side, -MOST_GHOSTS, MOST_GHOSTS, ghosts);
    for (int order = 1; order <= MOST_DEGREE; order++)
        for (int k = order; k <= MOST_DEGREE; k++)
            shape.divisor[order][k] = order / (inside[k] - inside[k - order]);
    for (int ghost = 0; ghost < MOST_GHOSTS; ghost++) {
        const double at = ghosts[MOST_GHOSTS - 1 - ghost];
        double *newton = shape.newton[ghost];
        newton[0] = 1;
        for (int order = 1; order <= MOST_DEGREE; order++)
            newton[order] = newton[order - 1] * (inside[order - 1] - at) / order;
        shape.original[ghost] = stencil_degree(ghost, grid->domain.hi[side / 2]);
        shape.image_way[ghost] = inside[shape.original[ghost]] - at;
    }
    return shape;
}

struct ghost_rule sdpls_ghost_rule(const sdpls_stepper *stepper, int side, double dt)
{
    const sdpls_grid *grid = stepper->grid;
    const int64_t cells = grid->domain.hi[side / 2];
    const double spacing = sdpls_side_unit(grid, side),
                 angle = cells > 1 ? grid->sides[side].angle : 0;
    struct ghost_rule rule = {.degree = stencil_degree(stepper->scheme->ghost_degree, cells),
                              .is_even = !metric_is_stretched(grid, side / 2),
                              .shape = shape_at(grid, side),
                              .inflow_scale = (side % 2 ? -dt : dt) / spacing,
                              .extrapolation_reach = EXTRAPOLATION_REACH * layer_length(grid)};
    if (grid->sides[side].kind == SDPLS_BOUNDARY_SYMMETRY || (angle > 0 && is_published(stepper)))
        rule.degree = 0;
    else if (!is_published(stepper))
        rule.unit_step = spacing;
    if (angle > 0 && grid->sides[side].law.function)
        rule.cosines = &stepper->work.wall_cosines[side];
    else if (angle > 0)
        rule.rise = -cos(angle) * spacing;
    if (angle > 0 || rule.degree == 0)
        rule.mirror_reach = ANGLE_REACH * metric_largest_width(grid);
    return rule;
}

/* A host's arrays are of second order in time at best. A formula is exact, and on a fine grid would
 * show the error of two stages at any CFL number. */
const struct integrator *sdpls_integrator(const sdpls_stepper *stepper, double courant)
{
    const struct scheme *scheme = stepper->scheme;
    const bool is_short = courant <= QUICK_CFL * (1 + ROUNDING_SLACK);
    return scheme->quick.count > 0 && is_short && velocity_has_arrays(stepper->velocity)
               ? &scheme->quick
               : &scheme->full;
}

static void set_restoring(const sdpls_stepper *stepper, double courant, struct update_rule *rule)
{
    const sdpls_grid *grid = stepper->grid;
    const double band = stepper->band ? stepper->work.tiles.width : 0;
    rule->term = TERM_RESTORING;
    rule->strain_gain = STRAIN_GAIN;
    int axes = 0;
    for (int axis = 0; axis < grid->dim; axis++)
        if (metric_sets_length(grid, axis)) {
            rule->farthest = hypot(rule->farthest, grid->upper[axis] - grid->lower[axis]);
            rule->rounds_travel |= metric_is_stretched(grid, axis);
            axes++;
        }
    rule->farthest = larger(rule->farthest, band);
    const double speed_gain = band > 0 ? SPEED_GAIN / band / rule->strain_gain : 0;
    rule->limits.floor = speed_gain * speed_gain;
    rule->limits.reach = metric_least_width(grid);
    rule->most_travel = sdpls_integrator(stepper, courant)->most_travel;
    /* Forward Euler is monotone only while advection and restoring together stay within a cell. */
    if (stepper->scheme->full.count == 1)
        rule->most_travel = smaller(MOST_TRAVEL, larger(1 - courant, 0) / sqrt(axes));
}

struct update_rule sdpls_update_rule(const sdpls_stepper *stepper, double dt, double courant,
                                     int stage)
{
    const struct tiles *tiles = &stepper->work.tiles;
    const sdpls_source *source = stepper->source;
    const struct integrator *method = sdpls_integrator(stepper, courant);
    struct update_rule rule = {
        .layout = stepper->work.layout,
        .term = source ? TERM_BASIC : TERM_NONE,
        .dt = dt,
        .weight = method->stages[stage].weight,
        .limits = {.level = tiles->width, .edge = tiles->width * (1 - ROUNDING_SLACK)}};
    if (stage == method->count - 1)
        rule.limits.edge = smaller(rule.limits.edge, tiles->edge);
    for (int axis = 0; axis < stepper->grid->dim; axis++)
        rule.inverse_spacing[axis] = 1 / tables_spacing(&tiles->tables, stepper->grid, axis);
    if (is_restoring(stepper)) {
        set_restoring(stepper, courant, &rule);
    } else if (source && source->has_cutoff) {
        rule.with_cutoff = true;
        rule.w1 = smaller(source->w1, 1e10 * LARGEST_VALUE);
        rule.steepness = 1 / (smaller(source->w2, 2e10 * LARGEST_VALUE) - rule.w1);
    }
    return rule;
}
