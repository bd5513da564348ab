/* Finds the ghosts of a solid, and the lines along which each is continued. */
#include "geometry/solid/solid.h"

enum { MOST_LINES_FOUND = 26 };

struct line_finder {
    const struct solid *solid;
    struct continuation *continuation;
    struct box real; /* the values that a line may pass through */
};

struct candidates {
    struct donor_line lines[MOST_LINES_FOUND];
    double ways[MOST_LINES_FOUND]; /* to the wall, in cells */
    int count;
};

static struct box cell_along(const int64_t start[3], const int8_t step[3], int64_t steps)
{
    return box_of_cell((int64_t[]){start[0] + steps * step[0], start[1] + steps * step[1],
                                   start[2] + steps * step[2]});
}

/* Beyond a side there is no fluid. */
static double distance_along(const struct line_finder *finder, const int64_t start[3],
                             const int8_t step[3], int steps)
{
    const struct box cell = cell_along(start, step, steps);
    return box_covers(finder->real, cell)
               ? solid_distance_at(finder->solid, finder->continuation->face_axis, cell.lo)
               : -1;
}

static void follow_line(const struct line_finder *finder, const int64_t cell[3],
                        struct donor_line line, struct candidates *found)
{
    double before = distance_along(finder, cell, line.step, 0);
    for (line.gap = 1; line.gap <= MOST_GAP; line.gap++) {
        const double here = distance_along(finder, cell, line.step, line.gap);
        if (here >= 0) {
            line.cells = 1;
            while (line.cells < LINE_CELLS &&
                   distance_along(finder, cell, line.step, line.gap + line.cells) >= 0)
                line.cells++;
            found->ways[found->count] =
                larger(line.gap - 1 + before / (before - here), 1e-6) * sqrt(line.axes);
            found->lines[found->count++] = line;
            return;
        }
        before = here;
    }
}

/* Tries the directions that move along so many axes at once. */
static void follow_lines(const struct line_finder *finder, const int64_t cell[3], int axes,
                         struct candidates *found)
{
    const struct box steps =
        box_grow(box_of_cell((int64_t[3]){0}), finder->continuation->grid->dim, 1);
    FOR_EACH_CELL (step, steps)
        if ((step[0] != 0) + (step[1] != 0) + (step[2] != 0) == axes)
            follow_line(
                finder, cell,
                (struct donor_line){.step = {(int8_t)step[0], (int8_t)step[1], (int8_t)step[2]},
                                    .axes = (int8_t)axes},
                found);
}

/* A line's way is the depth over the cosine of its angle to the wall's normal, so the weights
 * favour the lines nearest to the normal. Of those, one that ends early gives way to longer ones.
 */
static sdpls_status add_lines(struct continuation *continuation, const int64_t cell[3],
                              const struct candidates *found, int count, double longest_way,
                              struct box *donors)
{
    double shortest = DBL_MAX, total = 0, weights[MOST_LINES_FOUND];
    int64_t most_cells = 0;
    for (int i = 0; i < count; i++)
        shortest = smaller(shortest, found->ways[i]);
    for (int i = 0; i < count; i++) {
        const double excess = larger(longest_way - found->ways[i] / shortest, 0);
        weights[i] = excess * excess;
        most_cells = larger_index(most_cells, excess > 0 ? found->lines[i].cells : 0);
    }
    for (int i = 0; i < count; i++)
        total += weights[i] *= found->lines[i].cells == most_cells;
    for (int i = 0; i < count; i++) {
        struct donor_line line = found->lines[i];
        if (weights[i] == 0)
            continue;
        line.weight = (float)(weights[i] / total);
        LIST_APPEND(&continuation->lines, line, "the solid's ghosts");
        const struct box first = cell_along(cell, line.step, line.gap);
        *donors = box_is_empty(*donors) ? first : box_join(*donors, first);
        *donors = box_join(*donors, cell_along(cell, line.step, line.gap + line.cells - 1));
    }
    return SDPLS_OK;
}

/* Behind a hollow corner no axis leads to the fluid, and a diagonal has to do. Values on faces are
 * not transported. */
static sdpls_status add_ghost(const struct line_finder *finder, const int64_t cell[3],
                              struct ghost_group *group)
{
    struct continuation *continuation = finder->continuation;
    const bool at_centres = continuation->face_axis == AT_CENTRES;
    struct candidates found;
    int straightest = found.count = 0;
    for (int axes = 1; axes <= continuation->grid->dim && (at_centres || !straightest); axes++) {
        follow_lines(finder, cell, axes, &found);
        straightest = straightest ? straightest : found.count;
    }
    if (found.count == 0)
        return SDPLS_OK;
    struct ghost ghost = {{cell[0], cell[1], cell[2]}, {continuation->lines.count}};
    TRY(add_lines(continuation, cell, &found, straightest, LONGEST_AXIS_WAY,
                  &group->donors[ALONG_AXES]));
    ghost.first_line[ALONG_NORMAL] = continuation->lines.count;
    TRY(add_lines(continuation, cell, &found, at_centres ? found.count : 0, LONGEST_NORMAL_WAY,
                  &group->donors[ALONG_NORMAL]));
    ghost.first_line[LINE_CHOICES] = continuation->lines.count;
    LIST_APPEND(&continuation->ghosts, ghost, "the solid's ghosts");
    group->count++;
    return SDPLS_OK;
}

static sdpls_status add_group(const struct line_finder *finder, struct box cells)
{
    struct continuation *continuation = finder->continuation;
    const double deepest = (MOST_GAP + 1) * metric_largest_width(continuation->grid);
    struct ghost_group group = {.cells = cells, .first = continuation->ghosts.count};
    FOR_EACH_CELL (cell, cells) {
        const double distance = solid_distance_at(finder->solid, continuation->face_axis, cell);
        if (distance < 0 && distance > -deepest)
            TRY(add_ghost(finder, cell, &group));
    }
    if (group.count > 0)
        LIST_APPEND(&continuation->groups, group, "the solid's ghosts");
    for (int choice = 0; choice < LINE_CHOICES; choice++)
        continuation->most_donors =
            larger_index(continuation->most_donors, box_cells(group.donors[choice]));
    return SDPLS_OK;
}

static sdpls_status find_ghosts(const struct solid *solid, struct continuation *continuation)
{
    const sdpls_grid *grid = solid->grid;
    const int face_axis = continuation->face_axis;
    const struct box around = grid_clip(grid, box_grow(solid->blocks.cells, grid->dim, SOLID_HALO));
    const struct line_finder finder = {solid, continuation,
                                       sdpls_owned_values(grid, around, face_axis)};
    FOR_EACH_CELL (index, solid->blocks.pieces)
        if (solid->kinds[lattice_number(&solid->blocks, index)] != ALL_FLUID)
            TRY(add_group(&finder, sdpls_owned_values(grid, lattice_cells(&solid->blocks, index),
                                                      face_axis)));
    ALLOCATE(continuation->values, continuation->ghosts.count + 1, "the solid's ghosts");
    return sdpls_halo_create(grid, SOLID_HALO, WITH_CORNERS, face_axis, &continuation->halo);
}

sdpls_status sdpls_continuation_plan(struct solid *solid, int face_axis, int threads,
                                     struct continuation **out)
{
    struct continuation *continuation = *out = &solid->continuations[face_axis - AT_CENTRES];
    if (!continuation->halo) {
        sdpls_continuation_clear(continuation);
        continuation->grid = solid->grid;
        continuation->face_axis = face_axis;
        TRY(find_ghosts(solid, continuation));
    }
    if (continuation->threads < threads) {
        double *scratch;
        ALLOCATE(scratch, threads * continuation->most_donors + 1, "the threads' scratch space");
        free(continuation->scratch);
        continuation->scratch = scratch;
        continuation->threads = threads;
    }
    return SDPLS_OK;
}

void sdpls_continuation_clear(struct continuation *continuation)
{
    sdpls_halo_destroy(continuation->halo);
    free(continuation->ghosts.items);
    free(continuation->lines.items);
    free(continuation->groups.items);
    free(continuation->values);
    free(continuation->scratch);
    *continuation = (struct continuation){0};
}
