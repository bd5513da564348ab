#include "geometry/pass.h"

#include "base/threads.h"
#include "geometry/solid/fluid_cut.h"
#include "geometry/verdicts.h"

/* No stencil reaches further beyond a side. */
enum { GHOST_DEPTH = 2 };

struct traversal {
    const struct range_scan *scan;
    const struct pass *pass;
    int axis; /* of the rows */
    struct verdicts verdicts;
};

static struct box grow_by(struct box box, int dim, const int reach[3], int more)
{
    FOR_EACH_AXIS (axis)
        if (axis < dim) {
            box.lo[axis] -= reach[axis] + more;
            box.hi[axis] += reach[axis] + more;
        }
    return box;
}

static void place_block(const struct range_scan *scan, const int64_t index[3], struct block *block)
{
    const struct solid *solid = scan->phi.solid;
    block->box = lattice_cells(&scan->blocks, index);
    block->number = lattice_number(&scan->blocks, index);
    block->solid = solid && solid->kinds[block->number] != ALL_FLUID ? solid : NULL;
    FOR_EACH_AXIS (axis)
        block->shape.length[axis] = (int)box_length(block->box, axis);
}

static struct cell_span span_in_block(const struct block *block, struct box box)
{
    struct cell_span span;
    FOR_EACH_AXIS (axis) {
        span.lo[axis] = (int)(box.lo[axis] - block->box.lo[axis]);
        span.hi[axis] = (int)(box.hi[axis] - block->box.lo[axis]);
    }
    return span;
}

bool sdpls_mark_block(const struct block *block, const int reach[3], int ghost_layer,
                      cell_marks near[MARK_ROWS])
{
    const sdpls_grid *grid = block->grid;
    const struct box marked = grid_clip(grid, box_grow(block->box, grid->dim, ghost_layer));
    const struct cell_span wanted = span_in_block(block, marked);
    const bool any = KERNEL(mark_by_signs, grid->isa)(block->signs, reach, &wanted, near);
    if (any && block->solid)
        sdpls_solid_unmark(block->solid, block->box, marked, near);
    return any;
}

/* What the blocks of a run hand on to each other. */
struct window {
    double *phi;
    int64_t first, end; /* along x, the real cells that it holds */
    struct sign_rows signs;
    int64_t signs_of; /* the number of their block */
};

/* Reads on to the end of the next block, so that no cache line of the host's is fetched twice. */
static void gather_block(const struct range_scan *scan, const struct pass *pass,
                         struct block *block, struct window *window, bool is_last)
{
    const sdpls_grid *grid = scan->grid;
    ASSERT(pass->depth <= scan->plan.width);
    struct box read = box_grow(block->box, grid->dim, pass->depth);
    /* Only limited ghosts may decide on a sign change; higher degrees overshoot at cliffs. */
    const struct ghost_degrees rule =
        scan->plan.ghosts_count ? ghosts_of_degree(DEGREE_LIMITED) : pass->ghosts;
    block->has_ghosts = !box_covers(grid->domain, read) && !box_covers(grid_clip(grid, read), read);
    if (block->has_ghosts) {
        read = box_intersect(read, box_grow(grid_clip(grid, read), grid->dim, GHOST_DEPTH));
        read = sdpls_gather_box(grid, sdpls_gather_box(grid, read, &rule), &pass->ghosts);
    }
    block->phi = window->phi;
    block->gathered = padded_patch(block, window->phi, read);
    struct patch fresh = block->gathered;
    if (read.lo[0] >= window->first && read.lo[0] < window->end) {
        fresh.first += window->end - read.lo[0];
        fresh.box.lo[0] = window->end;
    } else {
        window->first = read.lo[0];
    }
    if (!is_last)
        fresh.box.hi[0] = larger_index(
            read.hi[0], smaller_index(block->box.hi[0] + BLOCK, scan->blocks.cells.hi[0]));
    window->end = larger_index(fresh.box.hi[0], fresh.box.lo[0]);
    if (fresh.box.lo[0] < fresh.box.hi[0])
        sdpls_gather_real(&scan->view, &fresh, pass->shift);
    if (block->has_ghosts)
        sdpls_gather_ghosts(grid, &block->gathered, &rule);
}

static bool find_signs(const struct range_scan *scan, const struct pass *pass, struct block *block,
                       struct window *window)
{
    const sdpls_grid *grid = scan->grid;
    const struct box felt = grow_by(block->box, grid->dim, pass->reach, pass->ghost_layer);
    const struct cell_span span = span_in_block(
        block,
        box_intersect(felt, box_grow(grid_clip(grid, felt), grid->dim, scan->plan.ghosts_count)));
    const bool follows = window->signs_of == block->number - 1;
    block->signs = &window->signs;
    window->signs_of = block->number;
    return KERNEL(find_signs, grid->isa)(block->phi, &span, follows, &window->signs);
}

/* Visits a gathered block, unless no sign change is within reach after all. */
static enum verdict look_closer(const struct range_scan *scan, const struct pass *pass,
                                struct block *block, struct window *window, row_set *inside_rows)
{
    const double *phi = block->phi;
    cell_marks near[MARK_ROWS];
    if (pass->reach[0] > 0 && !(find_signs(scan, pass, block, window) &&
                                sdpls_mark_block(block, pass->reach, pass->ghost_layer, near))) {
        if (!block->solid && sdpls_own_verdict(scan, pass, block->number) != UNDECIDED)
            return phi[0] < 0 ? INSIDE : OUTSIDE;
        memset(near, 0, sizeof near);
    }
    row_set inside = 0;
    for (int k = 0; k < block->shape.length[2]; k++) {
        unsigned rows = 0;
#pragma GCC unroll 8
        for (int j = BLOCK - 1; j >= 0; j--)
            rows = 2 * rows + (phi[padded_offset(0, j, k)] < 0);
        inside |= (row_set)rows << BLOCK * k;
    }
    *inside_rows = inside & all_rows(&block->shape);
    struct spacing spacing;
    sdpls_find_spacing(scan->grid, block->box, &spacing);
    block->spacing = &spacing;
    block->near = near;
    pass->visit(block, pass->context);
    return UNDECIDED;
}

static void write_result(const struct block *block, const struct result *result, row_set rows,
                         const struct patch *out)
{
    const enum isa isa = block->grid->isa;
    if (!rows)
        return;
    if (out->stride[0] == 1) {
        KERNEL(write_rows, isa)
        (result, rows, block->shape.length[0], patch_at(out, block->box.lo), out->stride);
        return;
    }
    const struct patch whole = {result->values, {1, BLOCK, BLOCK * BLOCK}, block->box};
    KERNEL(write_rows, isa)
    (result, all_rows(&block->shape) & ~result->busy, BLOCK, whole.first, whole.stride);
    sdpls_patch_copy(isa, &whole, out);
}

/* `rows` has the inside ones, then each output's busy ones. */
static void write_block(const struct range_scan *scan, const struct pass *pass,
                        const struct block *block, enum verdict verdict, const row_set *rows)
{
    struct written *written = pass->written;
    const int outputs = scan->plan.outputs;
    row_set *kept = written ? written->rows + block->number * (1 + outputs) : NULL;
    const int held = written && written->is_known ? written->verdicts[block->number] : 0;
    const row_set was_inside = held == UNDECIDED ? kept[0] : held == INSIDE ? UINT64_MAX : 0;
    for (int i = 0; i < outputs; i++) {
        const struct result result = {block->out[i], rows[1 + i], rows[0], pass->inside[i],
                                      pass->outside[i]};
        row_set stale = held == UNDECIDED ? kept[1 + i] : held ? 0 : UINT64_MAX;
        if (result.inside != result.outside)
            stale |= was_inside ^ rows[0];
        write_result(block, &result, (stale | result.busy) & all_rows(&block->shape),
                     &scan->out[i]);
    }
    if (!written)
        return;
    written->verdicts[block->number] = (uint8_t)verdict;
    if (verdict == UNDECIDED)
        memcpy(kept, rows, (size_t)(1 + outputs) * sizeof *rows);
}

/* A listed run is LONGEST_RUN times the number of its first block, plus its length less 1. */
static sdpls_status pass_run(void *context, int64_t item, int thread)
{
    const struct traversal *traversal = context;
    const struct range_scan *scan = traversal->scan;
    const struct pass *pass = traversal->pass;
    const int dim = scan->grid->dim;
    int64_t index[3];
    lattice_index(&scan->blocks, scan->listed[item] / LONGEST_RUN, index);
    const int64_t last = index[0] + scan->listed[item] % LONGEST_RUN;
    double *results = scan->scratch + thread * scratch_size(dim);
    struct window window; /* too large to clear */
    window.phi = results + MOST_RESULTS * BLOCK_CELLS + HANDED_ON + padded_origin(dim);
    window.first = window.end = 0;
    window.signs_of = INT64_MIN;
    row_set rows[1 + MOST_RESULTS];
    struct block block = {.grid = scan->grid,
                          .shape.dim = dim,
                          .handed_on = results + MOST_RESULTS * BLOCK_CELLS,
                          .busy = rows + 1};
    for (int i = 0; i < MOST_RESULTS; i++)
        block.out[i] = results + i * BLOCK_CELLS;
    for (; index[0] <= last; index[0]++, window.phi += BLOCK) {
        place_block(scan, index, &block);
        enum verdict verdict = *verdict_at(&traversal->verdicts, index);
        if (verdict == UNDECIDED) {
            memset(rows, 0xff, sizeof rows);
            gather_block(scan, pass, &block, &window, index[0] == last);
            verdict = look_closer(scan, pass, &block, &window, &rows[0]);
        }
        if (verdict != UNDECIDED) {
            memset(rows, 0, sizeof rows);
            rows[0] = verdict == INSIDE ? UINT64_MAX : 0;
        }
        if (verdict == INSIDE && pass->visit_inside)
            pass->visit_inside(&block, pass->context);
        write_block(scan, pass, &block, verdict, rows);
        block.follows = verdict == UNDECIDED;
    }
    return SDPLS_OK;
}

/* Writes the constant of the blocks from `start` up to `end` along their row. */
static void fill_run(const struct traversal *traversal, const int64_t start[3], int64_t end,
                     enum verdict verdict)
{
    const struct range_scan *scan = traversal->scan;
    const int axis = traversal->axis, middle = axis == 1 ? 0 : 1, outer = 3 - axis - middle;
    const double *values = verdict == INSIDE ? traversal->pass->inside : traversal->pass->outside;
    for (int i = 0; verdict != UNDECIDED && i < scan->plan.outputs; i++) {
        struct box run = lattice_cells(&scan->blocks, start);
        run.hi[axis] = scan->blocks.cells.lo[axis] + BLOCK * end;
        const struct patch out = patch_part(&scan->out[i], run);
        const int64_t length = box_length(out.box, axis), rows = box_length(out.box, middle);
        for (int64_t k = 0; k < box_length(out.box, outer); k++)
            for (int64_t j = 0; j < rows; j++)
                KERNEL(fill_row, scan->grid->isa)
        (out.first + k * out.stride[outer] + j * out.stride[middle], out.stride[axis], length,
         values[i]);
    }
}

/* Blocks with the same constant are filled together, in long runs through memory. */
static sdpls_status fill_row(void *context, int64_t row, int thread)
{
    (void)thread;
    const struct traversal *traversal = context;
    const struct range_scan *scan = traversal->scan;
    const struct pass *pass = traversal->pass;
    const int axis = traversal->axis;
    int64_t index[3];
    lattice_row_start(&scan->blocks, axis, row, index);
    int64_t run[3] = {index[0], index[1], index[2]};
    enum verdict of_run = UNDECIDED;
    for (; index[axis] < scan->blocks.pieces.hi[axis]; index[axis]++) {
        const enum verdict verdict = *verdict_at(&traversal->verdicts, index);
        if (verdict == INSIDE && pass->visit_inside) {
            struct block block = {.grid = scan->grid, .shape.dim = scan->grid->dim};
            place_block(scan, index, &block);
            pass->visit_inside(&block, pass->context);
        }
        if (pass->written)
            pass->written->verdicts[lattice_number(&scan->blocks, index)] = (uint8_t)verdict;
        if (verdict != of_run) {
            fill_run(traversal, run, index[axis], of_run);
            run[axis] = index[axis];
            of_run = verdict;
        }
    }
    fill_run(traversal, run, index[axis], of_run);
    return SDPLS_OK;
}

/* The blocks to look at, and those whose constant is not the one that they are known to hold. */
static int64_t list_runs(const struct traversal *traversal, const uint8_t *held)
{
    const struct range_scan *scan = traversal->scan;
    const int64_t *count = scan->blocks.pieces.hi, length = count[0];
    int64_t listed = 0, number = 0;
    for (int64_t k = 0; k < count[2]; k++)
        for (int64_t j = 0; j < count[1]; j++, number += length) {
            const uint8_t *row = verdict_at(&traversal->verdicts, (int64_t[]){0, j, k});
            const uint8_t *before = held ? held + number : row;
            for (int64_t i = 0, run = 0; i < length; i++)
                if ((row[i] | before[i]) != UNDECIDED)
                    run = 0;
                else if (run++ % LONGEST_RUN == 0)
                    scan->listed[listed++] = (number + i) * LONGEST_RUN;
                else
                    scan->listed[listed - 1]++;
        }
    return listed;
}

static void pass_blocks(const struct range_scan *scan, const struct pass *pass)
{
    const struct scan_plan *plan = &scan->plan;
    const struct patch *streamed = plan->outputs > 0 ? &scan->out[0] : &scan->view.own;
    struct traversal traversal = {scan, pass, patch_fastest_axis(streamed, scan->grid->dim),
                                  sdpls_judge_blocks(scan, pass)};
    if (scan->summaries)
        memset(scan->summaries, 0, (size_t)lattice_count(&scan->blocks) * plan->summary_size);
    const uint8_t *held = pass->written && pass->written->is_known ? pass->written->verdicts : NULL;
    if (!held)
        (void)sdpls_parallel_for(scan->threads, lattice_rows(&scan->blocks, traversal.axis),
                                 fill_row, &traversal);
    (void)sdpls_parallel_for(scan->threads, list_runs(&traversal, held), pass_run, &traversal);
}

void sdpls_pass(const struct range_scan *scan, const struct pass *pass)
{
    const struct scan_plan *plan = &scan->plan;
    if (lattice_count(&scan->blocks) > 0)
        pass_blocks(scan, pass);
    if (pass->written)
        pass->written->is_known = true;
    for (int i = 0; i < plan->outputs; i++)
        plan->out[i]->revision++;
}
