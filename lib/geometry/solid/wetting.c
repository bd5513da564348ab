/* Both effects of a prescribed angle theta_e are in proportion to its difference from the measured
 * theta at the nearest contact point, so neither disturbs a drop that has its equilibrium shape:
 *     Young's force adds (cos theta_e - cos theta) delta(wall) to the curvature;
 *     the tilt adds |grad phi| sin(theta - theta_e) / sin theta_e to phi's slope out of the wall.
 */
#include "geometry/solid/wetting.h"

#include "geometry/constants.h"
#include "geometry/kernels/block.h"

enum { MOST_BLENDED = (BLOCK + 2) * (BLOCK + 2) * (BLOCK + 2) };

/* A cell, and the mean of a quantity over the contact points nearest to it. */
struct blend {
    int64_t cell[3];
    double nearest; /* squared, in cells */
    double weight, sum;
};

/* What a contact point offers to the cells within a reach, which is in cells. */
struct offer {
    double reach, value;
};

static double way_to_contact(const sdpls_grid *grid, int axis, int64_t index,
                             const struct solid_contact *contact)
{
    if (!grid_is_periodic(grid, axis))
        return contact->x[axis] - metric_centre(grid, axis, index);
    /* A periodic image must get the very bits of its original. */
    const int64_t cells = grid->domain.hi[axis];
    return remainder(contact->x[axis] - metric_centre(grid, axis, (index % cells + cells) % cells),
                     grid->upper[axis] - grid->lower[axis]);
}

/* The squared ways along each axis to the layers of a box. False if all its cells are too far. */
static bool find_ways(const sdpls_grid *grid, struct box box, const struct solid_contact *contact,
                      double reach, double squares[3][BLOCK + 2])
{
    double least_sum = 0;
    for (int axis = grid->dim - 1; axis >= 0 && least_sum <= reach * reach; axis--) {
        double least = DBL_MAX;
        for (int64_t i = 0; i < box_length(box, axis); i++) {
            const double way = way_to_contact(grid, axis, box.lo[axis] + i, contact);
            least = smaller(least, squares[axis][i] = way * way);
        }
        least_sum += least;
    }
    return least_sum <= reach * reach;
}

/* The first round finds each cell's nearest point; the second blends those almost as near. */
static void blend_contacts(const sdpls_grid *grid, const struct solid_contacts *contacts,
                           struct offer (*offer_of)(const struct solid_contact *), struct box box,
                           struct blend *cells, int count)
{
    for (int round = 0; round < 2 && count > 0; round++)
        for (int64_t i = 0; i < contacts->count; i++) {
            const struct offer offer = offer_of(&contacts->items[i]);
            double squares[3][BLOCK + 2] = {{0}};
            if (!find_ways(grid, box, &contacts->items[i],
                           (offer.reach + 1) * metric_largest_width(grid), squares))
                continue;
            for (struct blend *at = cells; at < cells + count; at++) {
                const double size = metric_cell_size(grid, at->cell);
                const double square =
                    (squares[0][at->cell[0] - box.lo[0]] + squares[1][at->cell[1] - box.lo[1]] +
                     squares[2][at->cell[2] - box.lo[2]]) /
                    (size * size);
                if (square > offer.reach * offer.reach)
                    continue;
                at->nearest = smaller(at->nearest, square);
                const double share = larger(YOUNG_BLEND * YOUNG_BLEND - (square - at->nearest), 0);
                at->weight += round * share * share;
                at->sum += round * share * share * offer.value;
            }
        }
}

static struct blend blend_at(const int64_t cell[3])
{
    return (struct blend){{cell[0], cell[1], cell[2]}, DBL_MAX, 0, 0};
}

static struct offer young_force(const struct solid_contact *contact)
{
    return (struct offer){YOUNG_HEIGHT / larger(sin(contact->measured), YOUNG_HEIGHT / YOUNG_REACH),
                          cos(contact->wanted) - cos(contact->measured)};
}

/* The area of wall per volume that a fluid cell stands for: that of its faces to buried cells, seen
 * along the wall's normal. The curvature's differences feel the ghosts through the same faces, so
 * that the errors of the two cancel. */
static double wall_density(const struct solid *solid, const int64_t cell[3])
{
    const sdpls_grid *grid = solid->grid;
    const double *s = patch_at(&solid->distance, cell);
    double density = 0, slope = 0;
    for (int axis = 0; axis < grid->dim; axis++) {
        double steepest = 0;
        for (int way = -1; way <= 1; way += 2) {
            const double beside = s[way * solid->distance.stride[axis]];
            const double fall =
                (*s - beside) / fabs(metric_way(grid, axis, (double)cell[axis], way));
            const int64_t index = cell[axis] + way;
            steepest = larger(steepest, fall);
            if (beside < 0 &&
                (grid_is_periodic(grid, axis) || (index >= 0 && index < grid->domain.hi[axis])))
                density += fall / metric_width(grid, axis, cell[axis]);
        }
        slope = hypot(slope, steepest);
    }
    return density > 0 ? density / slope : 0;
}

void sdpls_solid_wet_curvature(const struct solid *solid, const struct solid_contacts *contacts,
                               double unit, const struct patch *weight,
                               const struct patch *weighted)
{
    struct blend cells[MOST_BLENDED];
    int count = 0;
    ASSERT(box_cells(weight->box) <= MOST_BLENDED);
    FOR_EACH_CELL (cell, weight->box)
        if (is_buried(solid, cell))
            *patch_at(weight, cell) = *patch_at(weighted, cell) = 0;
        else if (*patch_at(weight, cell) > 0 && wall_density(solid, cell) > 0)
            cells[count++] = blend_at(cell);
    blend_contacts(solid->grid, contacts, young_force, weight->box, cells, count);
    for (const struct blend *at = cells; at < cells + count; at++)
        if (at->weight > 0)
            *patch_at(weighted, at->cell) += *patch_at(weight, at->cell) * (at->sum / at->weight) *
                                             (wall_density(solid, at->cell) * unit);
}

static struct offer tilt(const struct solid_contact *contact)
{
    const double sine = sin(contact->wanted);
    const double turn = sin(contact->measured - contact->wanted);
    return (struct offer){TILT_REACH,
                          contact->slope *
                              (clamp_between(turn, -MOST_TILT * sine, MOST_TILT * sine) / sine)};
}

void sdpls_solid_tilt(const struct solid *solid, const struct solid_contacts *contacts,
                      const struct ghost_group *group, double *tilts)
{
    const struct ghost *ghosts = solid->continuations[0].ghosts.items + group->first;
    struct blend cells[BLOCK_CELLS];
    const int count = (int)group->count;
    for (int i = 0; i < count; i++)
        cells[i] = blend_at(ghosts[i].cell);
    blend_contacts(solid->grid, contacts, tilt, group->cells, cells, count);
    for (int i = 0; i < count; i++)
        tilts[i] = cells[i].weight > 0 ? fading(sqrt(cells[i].nearest), TILT_REACH) *
                                             (cells[i].sum / cells[i].weight) *
                                             solid_distance(solid, ghosts[i].cell)
                                       : 0;
}
