#include "geometry/pass.h"

#include "base/threads.h"
#include "geometry/kernels/signs.h"

/* No stencil reaches further beyond a side. */
enum { GHOST_DEPTH = 2 };

enum verdict { INSIDE, OUTSIDE, UNDECIDED };

struct traversal {
    const struct range_scan *scan;
    const struct pass *pass;
    int axis;         /* of the rows */
    int neighbours;   /* 1 if a block's neighbours can reach it, else 0 */
    struct box local; /* the blocks that feel no other rank and no periodic image */
};

static struct box grow_by(struct box box, int dim, const int reach[3], int more)
{
    for (int axis = 0; axis < dim; axis++)
        box = box_slice(box, axis, box.lo[axis] - reach[axis] - more,
                        box.hi[axis] + reach[axis] + more);
    return box;
}

static struct box local_blocks(const struct range_scan *scan, const struct pass *pass)
{
    const sdpls_grid *grid = scan->grid;
    struct box local = scan->blocks.pieces;
    for (int axis = 0; axis < grid->dim && pass->reach[axis] > 0; axis++) {
        const int64_t felt = pass->reach[axis] + pass->ghost_layer;
        if (lattice_has_halo(grid, 2 * axis))
            local.lo[axis] = 1;
        if (lattice_has_halo(grid, 2 * axis + 1))
            local.hi[axis] = larger_index(box_length(scan->blocks.cells, axis) - felt, 0) / BLOCK;
    }
    return local;
}

static inline bool holds(const struct box *box, int axis, const int64_t index[3])
{
    return index[axis] >= box->lo[axis] && index[axis] < box->hi[axis];
}

static const struct range no_values = {DBL_MAX, -DBL_MAX};

/* Bounds on the blocks of a cross-section through some rows, at one index along them. */
static struct range bounds_across(const struct traversal *traversal, const struct box *rows,
                                  int64_t along)
{
    const int axis = traversal->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    struct range range = no_values;
    if (along >= traversal->scan->blocks.pieces.hi[axis])
        return range;
    int64_t index[3];
    index[axis] = along;
    for (index[outer] = rows->lo[outer]; index[outer] < rows->hi[outer]; index[outer]++)
        for (index[middle] = rows->lo[middle]; index[middle] < rows->hi[middle]; index[middle]++)
            range = range_join(
                range, traversal->scan->ranges[lattice_number(&traversal->scan->blocks, index)]);
    return range;
}

static enum verdict judge(const struct traversal *traversal, const int64_t index[3],
                          struct range bounds)
{
    const struct pass *pass = traversal->pass;
    if (!holds(&traversal->local, 0, index) || !holds(&traversal->local, 1, index) ||
        !holds(&traversal->local, 2, index))
        return UNDECIDED;
    if (bounds.most + pass->shift < -pass->margin)
        return INSIDE;
    return bounds.least + pass->shift >= pass->margin ? OUTSIDE : UNDECIDED;
}

static struct block block_at(const struct range_scan *scan, const int64_t index[3])
{
    struct block block = {.grid = scan->grid,
                          .box = lattice_cells(&scan->blocks, index),
                          .number = lattice_number(&scan->blocks, index),
                          .shape.dim = scan->grid->dim};
    for (int axis = 0; axis < 3; axis++)
        block.shape.length[axis] = (int)box_length(block.box, axis);
    return block;
}

static struct cell_span span_in_block(const struct block *block, struct box box)
{
    struct cell_span span;
    for (int axis = 0; axis < 3; axis++) {
        span.lo[axis] = (int)(box.lo[axis] - block->box.lo[axis]);
        span.hi[axis] = (int)(box.hi[axis] - block->box.lo[axis]);
    }
    return span;
}

/* Gathers the block and visits it, unless no sign change is within reach after all. */
static enum verdict look_closer(const struct traversal *traversal, struct block block,
                                double *scratch)
{
    const struct range_scan *scan = traversal->scan;
    const struct pass *pass = traversal->pass;
    const sdpls_grid *grid = scan->grid;
    const int dim = grid->dim;
    ASSERT(scan->plan.outputs <= 3 && pass->depth <= scan->plan.width);
    double *phi = scratch + padded_origin(dim);
    for (int i = 0; i < 3; i++)
        block.out[i] = scratch + 3 * padded_size(dim) + i * BLOCK_CELLS;
    for (int i = 0; i < 2; i++)
        block.work[i] = phi + (i + 1) * padded_size(dim);
    struct box read = box_grow(block.box, dim, pass->depth);
    read = box_intersect(read, box_grow(grid_clip(grid, read), dim, GHOST_DEPTH));
    /* Only limited ghosts may decide on a sign change; higher degrees overshoot at cliffs. */
    const bool two_rules = scan->plan.ghosts_count && pass->ghosts.degree[0] != DEGREE_LIMITED;
    const struct ghost_degrees first_rule =
        two_rules ? ghosts_of_degree(DEGREE_LIMITED) : pass->ghosts;
    const struct patch padded = padded_patch(
        &block, phi,
        sdpls_gather_box(grid, sdpls_gather_box(grid, read, &first_rule), &pass->ghosts));
    sdpls_gather(&scan->view, &padded, &first_rule, pass->shift);

    const struct box felt = grow_by(block.box, dim, pass->reach, pass->ghost_layer);
    const struct box marked = grid_clip(grid, box_grow(block.box, dim, pass->ghost_layer));
    const struct cell_span signs = span_in_block(
        &block, box_intersect(felt, box_grow(grid_clip(grid, felt), dim, scan->plan.ghosts_count)));
    const struct cell_span wanted = span_in_block(&block, marked);
    cell_marks near[MARK_ROWS];
    if (traversal->neighbours &&
        !KERNEL(mark_near, grid->isa)(phi, &signs, pass->reach, &wanted, near))
        return phi[0] < 0 ? INSIDE : OUTSIDE;
    if (two_rules)
        sdpls_gather_ghosts(grid, &padded, &pass->ghosts);
    struct spacing spacing;
    sdpls_find_spacing(grid, block.box, &spacing);
    block.spacing = &spacing;
    block.phi = phi;
    block.near = near;
    pass->visit(&block, pass->context);
    for (int i = 0; i < scan->plan.outputs; i++) {
        const struct patch result = result_patch(&block, i);
        sdpls_patch_copy(grid->isa, &result, &scan->plan.out[i]->values);
    }
    return UNDECIDED;
}

/* Writes the constant of the blocks from `start` up to `end` along their row. */
static void fill_run(const struct traversal *traversal, const int64_t start[3], int64_t end,
                     enum verdict verdict)
{
    const struct range_scan *scan = traversal->scan;
    const int axis = traversal->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    const double value = verdict == INSIDE ? traversal->pass->inside : traversal->pass->outside;
    for (int i = 0; verdict != UNDECIDED && i < scan->plan.outputs; i++) {
        struct box run = lattice_cells(&scan->blocks, start);
        run.hi[axis] = scan->blocks.cells.lo[axis] + BLOCK * end;
        const struct patch out = patch_part(&scan->plan.out[i]->values, run);
        const int64_t length = box_length(out.box, axis), rows = box_length(out.box, middle);
        for (int64_t k = 0; k < box_length(out.box, outer); k++)
            for (int64_t j = 0; j < rows; j++)
                KERNEL(fill_row, scan->grid->isa)
        (out.first + k * out.stride[outer] + j * out.stride[middle], out.stride[axis], length,
         value);
    }
}

/* Blocks with the same constant are filled together, in long runs through memory. */
static sdpls_status pass_row(void *context, int64_t row, int thread)
{
    const struct traversal *traversal = context;
    const struct range_scan *scan = traversal->scan;
    const int axis = traversal->axis, dim = scan->grid->dim;
    int64_t index[3];
    lattice_row_start(&scan->blocks, axis, row, index);
    int64_t run[3] = {index[0], index[1], index[2]};
    enum verdict of_run = UNDECIDED;
    const struct box rows = box_intersect(box_grow(box_of_cell(index), dim, traversal->neighbours),
                                          scan->blocks.pieces);
    struct range before = no_values, here = bounds_across(traversal, &rows, 0);
    for (; index[axis] < scan->blocks.pieces.hi[axis]; index[axis]++) {
        const struct range after = bounds_across(traversal, &rows, index[axis] + 1);
        enum verdict verdict =
            judge(traversal, index,
                  traversal->neighbours ? range_join(range_join(before, after), here) : here);
        before = here;
        here = after;
        if (verdict == UNDECIDED)
            verdict = look_closer(traversal, block_at(scan, index),
                                  scan->scratch + thread * scratch_size(dim));
        if (verdict == INSIDE && traversal->pass->visit_inside) {
            const struct block block = block_at(scan, index);
            traversal->pass->visit_inside(&block, traversal->pass->context);
        }
        if (verdict != of_run) {
            fill_run(traversal, run, index[axis], of_run);
            run[axis] = index[axis];
            of_run = verdict;
        }
    }
    fill_run(traversal, run, index[axis], of_run);
    return SDPLS_OK;
}

void sdpls_pass(const struct range_scan *scan, const struct pass *pass)
{
    const struct scan_plan *plan = &scan->plan;
    const struct patch *streamed = plan->outputs > 0 ? &plan->out[0]->values : &scan->view.own;
    struct traversal traversal = {scan, pass, patch_fastest_axis(streamed, scan->grid->dim),
                                  pass->reach[0] > 0, local_blocks(scan, pass)};
    if (scan->summaries)
        memset(scan->summaries, 0, (size_t)lattice_count(&scan->blocks) * plan->summary_size);
    (void)sdpls_parallel_for(scan->threads, lattice_rows(&scan->blocks, traversal.axis), pass_row,
                             &traversal);
    for (int i = 0; i < plan->outputs; i++)
        plan->out[i]->revision++;
}

sdpls_status sdpls_pass_field(const sdpls_field *phi, struct scan_plan plan, sdpls_status checked,
                              const struct pass *pass)
{
    struct range_scan scan;
    sdpls_status status = sdpls_scan_open(&scan, phi, plan, checked);
    if (status == SDPLS_OK)
        sdpls_pass(&scan, pass);
    sdpls_scan_close(&scan);
    return status;
}
