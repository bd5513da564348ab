/* Let a be the inside's share of a cell and w the fluid's, each from the usual kernel. Their
 * overlap comes from clipping the cell's simplices by both functions, and is then kept within max(a
 * + w - 1, 0) <= overlap <= min(a, w). So it is continuous where either ceases to cut the cell, and
 * a wetted cell is exactly full. */
#include "geometry/solid/fluid_cut.h"

#include "geometry/solid/clip.h"
#include "geometry/solid/local.h"
#include "geometry/spacing.h"

static struct block_shape shape_of(int dim, struct box box)
{
    return (struct block_shape){
        dim, {(int)box_length(box, 0), (int)box_length(box, 1), (int)box_length(box, 2)}};
}

static struct patch padded_around(int dim, const double *first, struct box cells, int layers)
{
    return (struct patch){(double *)first - layers * padded_offset(1, 1, dim == 3),
                          {1, PADDED_ROW, PADDED_PLANE},
                          box_grow(cells, dim, layers)};
}

/* Copies the distance around a block into a padded array, and gives its first cell. */
static const double *pad(const struct solid *solid, struct box block, double *scratch)
{
    const int dim = solid->grid->dim;
    const struct patch padded = padded_around(dim, scratch + padded_origin(dim), block, 2);
    sdpls_patch_copy(solid->grid->isa, &solid->distance, &padded);
    return scratch + padded_origin(dim);
}

static sdpls_status cut_wall(struct solid *solid, const int64_t index[3], double *scratch)
{
    const sdpls_grid *grid = solid->grid;
    const struct box block = lattice_cells(&solid->blocks, index);
    const struct block_shape shape = shape_of(grid->dim, block);
    double **fractions = &solid->fractions[lattice_number(&solid->blocks, index)];
    ALLOCATE(*fractions, BLOCK * BLOCK * shape.length[2], "the cells at a solid");
    cell_marks all[MARK_ROWS];
    for (int row = 0; row < MARK_ROWS; row++)
        all[row] = ((1U << shape.length[0]) - 1) << BLOCK;
    struct spacing spacing;
    sdpls_find_spacing(grid, block, &spacing);
    (void)KERNEL(cut_cells, grid->isa)(pad(solid, block, scratch), &shape, all, CUT_VOLUME,
                                       &spacing, *fractions);
    return SDPLS_OK;
}

sdpls_status sdpls_solid_cut_walls(struct solid *solid)
{
    double *scratch;
    ALLOCATE(solid->fractions, lattice_count(&solid->blocks), "the cells at a solid");
    ALLOCATE(scratch, padded_size(solid->grid->dim), "the cells at a solid");
    sdpls_status status = SDPLS_OK;
    FOR_EACH_CELL (index, solid->blocks.pieces)
        if (status == SDPLS_OK && solid->kinds[lattice_number(&solid->blocks, index)] == AT_WALL)
            status = cut_wall(solid, index, scratch);
    free(scratch);
    return status;
}

static int row_of(struct box block, const int64_t cell[3])
{
    return mark_row((int)(cell[1] - block.lo[1]), (int)(cell[2] - block.lo[2]));
}

static cell_marks mark_of(struct box block, const int64_t cell[3])
{
    return 1U << (BLOCK + cell[0] - block.lo[0]);
}

void sdpls_solid_unmark(const struct solid *solid, struct box block, struct box marked,
                        cell_marks *near)
{
    FOR_EACH_CELL (cell, marked)
        if (near[row_of(block, cell)] & mark_of(block, cell) && is_buried(solid, cell) &&
            !is_beside(solid, cell, false))
            near[row_of(block, cell)] &= ~mark_of(block, cell);
}

/* Replaces the values of the 3 cells per axis around a cell by those of their parabolas at the
 * nodes. Each is lowered by a 48th of its second differences, as in the kernel. */
static void move_to_nodes(const sdpls_grid *grid, const int64_t cell[3], const double shift[3],
                          double values[CLIP_NODES])
{
    const struct box around = box_grow(box_of_cell(cell), grid->dim, 1);
    for (int axis = 0, stride = 1; axis < grid->dim; axis++, stride *= 3) {
        const double width = metric_width(grid, axis, cell[axis]);
        struct local_weights at[3];
        for (int node = 0; node < 3; node++)
            at[node] = local_weights(grid, axis, around, cell[axis],
                                     (node - 1) * width / 2 +
                                         shift[axis] * metric_uniform_width(grid, axis));
        for (int first = 0; first < (grid->dim == 3 ? 27 : 9); first++) {
            if (first / stride % 3 != 0)
                continue;
            double *line = values + first, moved[3];
            for (int node = 0; node < 3; node++)
                moved[node] = at[node].value[0] * (line[0] - line[stride]) +
                              at[node].value[2] * (line[2 * stride] - line[stride]);
            const double middle = line[stride] - (moved[0] - 2 * moved[1] + moved[2]) / 12;
            for (int node = 0; node < 3; node++)
                line[node * stride] = middle + moved[node];
        }
    }
}

/* The phase is where `sign` times phi is negative. */
static struct clip_cell describe(const struct solid *solid, const int64_t cell[3],
                                 const double *phi, double sign, const double shift[3])
{
    const sdpls_grid *grid = solid->grid;
    const int radial = metric_radial_axis(grid);
    const struct patch values = padded_around(grid->dim, phi, box_of_cell(cell), 1);
    struct clip_cell clip = {.dim = grid->dim};
    int node = 0;
    FOR_EACH_CELL (other, values.box) {
        clip.nodes[0][node] = -solid_distance(solid, other);
        clip.nodes[1][node++] = sign * *patch_at(&values, other);
    }
    move_to_nodes(grid, cell, (double[3]){0}, clip.nodes[0]);
    move_to_nodes(grid, cell, shift, clip.nodes[1]);
    for (int axis = 0; axis < grid->dim; axis++)
        clip.width[axis] = metric_width(grid, axis, cell[axis]);
    if (radial != NO_AXIS)
        clip.growth[radial] = 1 / metric_centre(grid, radial, cell[radial]);
    return clip;
}

static double overlap(double estimate, double a, double open)
{
    return a >= 1 ? open : clamp_between(estimate, larger(a + open - 1, 0), smaller(a, open));
}

static double cut_whole_cell(const sdpls_grid *grid, const int64_t cell[3], const double *phi)
{
    cell_marks near[MARK_ROWS];
    near[mark_row(0, 0)] = 1U << BLOCK;
    double fraction[BLOCK];
    struct spacing spacing;
    sdpls_find_spacing(grid, box_of_cell(cell), &spacing);
    (void)KERNEL(cut_cells, grid->isa)(phi, &(struct block_shape){grid->dim, {1, 1, 1}}, near,
                                       CUT_VOLUME, &spacing, fraction);
    return fraction[0];
}

struct fluid_cut sdpls_solid_cut_cell(const struct solid *solid, const int64_t cell[3],
                                      const double *phi, bool may_be_cut, bool inside,
                                      enum cut_kind kind)
{
    const double open = open_fraction(solid, cell);
    if (open == 0)
        return (struct fluid_cut){0};
    double share = may_be_cut ? cut_whole_cell(solid->grid, cell, phi) : *phi < 0;
    share = inside ? share : 1 - share;
    if (share == 0 || (share == 1 && kind != CUT_MOMENTS))
        return (struct fluid_cut){.fraction = share * open};
    struct clip_cell clip = describe(solid, cell, phi, inside ? 1 : -1, (double[3]){0});
    for (int node = 0; node < CLIP_NODES && share == 1; node++)
        clip.nodes[1][node] = -1;
    const struct clipped clipped = sdpls_clip_cell(&clip, NO_AXIS);
    struct fluid_cut cut = {overlap(clipped.volume, share, open), clipped.area, {0}};
    for (int axis = 0; axis < 3 && clipped.volume > 0; axis++)
        cut.way[axis] = clipped.moment[axis] / clipped.volume;
    return cut;
}

/* Replaces what the kernel has counted for a cell that it did not cut. */
static void correct_sums(const sdpls_grid *grid, struct box block, const int64_t cell[3],
                         double counted, const struct fluid_cut *cut, struct cut_sums *sums)
{
    const double volume = metric_volume(grid, cell), share = volume / cut_volume_unit(grid);
    sums->volume += (cut->fraction - counted) * share;
    sums->area += cut->area * (volume / cut_area_unit(grid));
    for (int axis = 0; axis < grid->dim; axis++) {
        const double arm =
            metric_way(grid, axis, (double)block.lo[axis], (double)(cell[axis] - block.lo[axis]));
        sums->moment[axis] += (cut->fraction * (arm + cut->way[axis]) - counted * arm) * share /
                              metric_uniform_width(grid, axis);
    }
}

struct cut_sums sdpls_cut_fluid(const sdpls_grid *grid, const struct solid *solid, struct box block,
                                const double *phi, const cell_marks *near, enum cut_kind kind,
                                const struct spacing *spacing, double *fraction)
{
    const struct block_shape shape = shape_of(grid->dim, block);
    if (sdpls_solid_kind(solid, block) == ALL_FLUID)
        return KERNEL(cut_cells, grid->isa)(phi, &shape, near, kind, spacing, fraction);
    double open[BLOCK_CELLS];
    const struct patch opens = {open, {1, BLOCK, BLOCK * BLOCK}, block},
                       values = padded_around(grid->dim, phi, block, 0);
    cell_marks whole[MARK_ROWS] = {0};
    const double *covered =
        solid
            ->fractions[lattice_number(&solid->blocks, lattice_covering(&solid->blocks, block).lo)];
    FOR_EACH_CELL (cell, block)
        if ((*patch_at(&opens, cell) = covered ? 1 - covered[patch_at(&opens, cell) - open] : 0) ==
            1)
            whole[row_of(block, cell)] |= near[row_of(block, cell)] & mark_of(block, cell);
    struct cut_sums sums =
        KERNEL(cut_cells, grid->isa)(phi, &shape, whole, kind, spacing, fraction);
    FOR_EACH_CELL (cell, block) {
        const ptrdiff_t at = patch_at(&opens, cell) - open;
        if (open[at] == 1 || (open[at] == 0 && fraction[at] == 0))
            continue;
        const struct fluid_cut cut =
            sdpls_solid_cut_cell(solid, cell, patch_at(&values, cell),
                                 near[row_of(block, cell)] & mark_of(block, cell), true, kind);
        correct_sums(grid, block, cell, fraction[at], &cut, &sums);
        fraction[at] = cut.fraction;
    }
    sums.volume = larger(sums.volume, 0);
    return sums;
}

double sdpls_solid_face_share(const struct solid *solid, int axis, const int64_t cell[3],
                              const double *phi, const double travel[3], double wetted, double open)
{
    if (wetted == 0 || wetted == 1 || open == 1)
        return wetted;
    const double shift[3] = {-travel[0] / 2, -travel[1] / 2, -travel[2] / 2};
    struct clip_cell clip = describe(solid, cell, phi, 1, shift);
    memset(clip.growth, 0, sizeof clip.growth);
    return overlap(sdpls_clip_cell(&clip, axis).volume, wetted, open) / open;
}
