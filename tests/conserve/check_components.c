/* Connected components of random cells, against a plain flood fill of the whole grid. */
#include "geometry/drops/components.h"
#include "scenes/random.h"
#include "support/ranks.h"

struct reference {
    int dim;
    int64_t cells[3];
    sdpls_boundary boundaries[6];
    enum connectivity connectivity;
    struct cell_facts {
        bool marked;
        int64_t name, winding[3];
        int64_t size, wraps; /* of the component that it names */
    } * facts;
};

static struct cell_facts *facts_of(const struct reference *reference, const int64_t cell[3])
{
    return &reference
                ->facts[cell[0] + reference->cells[0] * (cell[1] + reference->cells[1] * cell[2])];
}

static void visit_neighbours(struct reference *reference, int64_t from, int64_t *queue,
                             int64_t *end)
{
    const int64_t *n = reference->cells,
                  at[3] = {from % n[0], from / n[0] % n[1], from / n[0] / n[1]};
    const struct cell_facts here = reference->facts[from];
    const struct box steps = box_grow((struct box){{0, 0, 0}, {1, 1, 1}}, reference->dim, 1);
    FOR_EACH_CELL (step, steps) {
        int64_t cell[3], winding[3];
        bool exists = reference->connectivity == BY_CORNERS ||
                      llabs(step[0]) + llabs(step[1]) + llabs(step[2]) == 1;
        for (int axis = 0; axis < 3; axis++) {
            const int64_t index = at[axis] + step[axis], periods = (index >= n[axis]) - (index < 0);
            exists &= !periods || reference->boundaries[2 * axis] == SDPLS_BOUNDARY_PERIODIC;
            cell[axis] = index - periods * n[axis];
            winding[axis] = here.winding[axis] + periods;
        }
        struct cell_facts *next = facts_of(reference, cell);
        if (!exists || !next->marked)
            continue;
        if (next->name < 0) {
            next->name = here.name;
            memcpy(next->winding, winding, sizeof winding);
            queue[(*end)++] = next - reference->facts;
        }
        for (int axis = 0; axis < 3; axis++)
            reference->facts[here.name].wraps |= (next->winding[axis] != winding[axis]) << axis;
    }
}

static void flood(struct reference *reference, int64_t count)
{
    int64_t *queue = calloc((size_t)count, sizeof *queue);
    for (int64_t first = 0; first < count; first++) {
        if (!reference->facts[first].marked || reference->facts[first].name >= 0)
            continue;
        int64_t end = 1;
        queue[0] = reference->facts[first].name = first;
        for (int64_t next = 0; next < end; next++)
            visit_neighbours(reference, queue[next], queue, &end);
        reference->facts[first].size = end;
    }
    free(queue);
}

struct tally {
    int64_t cells, roots;
};

static void add_tally(void *into, const void *from)
{
    ((struct tally *)into)->cells += ((const struct tally *)from)->cells;
    ((struct tally *)into)->roots += ((const struct tally *)from)->roots;
}

static int64_t list_blocks(const struct reference *reference, struct box own,
                           struct marked_block *blocks)
{
    struct box lattice = {{0}, {0}};
    int64_t count = 0;
    for (int axis = 0; axis < 3; axis++)
        lattice.hi[axis] = (box_length(own, axis) + MASK_EDGE - 1) / MASK_EDGE;
    FOR_EACH_CELL (index, lattice) {
        struct box box;
        blocks[count] = (struct marked_block){.index = {index[0], index[1], index[2]}};
        for (int axis = 0; axis < 3; axis++)
            box.hi[axis] = (box.lo[axis] = own.lo[axis] + MASK_EDGE * index[axis]) + MASK_EDGE;
        box = box_intersect(box, own);
        FOR_EACH_CELL (cell, box)
            if (facts_of(reference, cell)->marked)
                mask_add(&blocks[count].cells, offset_in_block(box, cell));
        count += !mask_is_empty(&blocks[count].cells);
    }
    return count;
}

static bool agrees(const struct reference *reference, const struct cell_facts *facts,
                   const struct part *part, struct tally tally)
{
    const struct cell_facts *whole = &reference->facts[facts->name];
    bool same = part->name == facts->name && part->wraps == whole->wraps &&
                tally.cells == whole->size && tally.roots == 1;
    for (int axis = 0; axis < 3; axis++)
        same &= part->winding[axis] == (whole->wraps >> axis & 1 ? 0 : facts->winding[axis]);
    return same;
}

static void compare(sdpls_grid *grid, int rank, void *context)
{
    (void)rank;
    const struct reference *reference = context;
    struct box own = {{0, 0, 0}, {1, 1, 1}};
    OK(sdpls_grid_get_local_box(grid, own.lo, own.hi));
    for (int axis = 0; axis < reference->dim; axis++)
        own.hi[axis] += own.lo[axis];
    struct marked_block blocks[64];
    struct components components;
    OK(sdpls_components_init(&components, grid, reference->connectivity, sizeof(struct tally)));
    OK(sdpls_components_find(&components, blocks, list_blocks(reference, own, blocks)));

    const struct patch labels =
        patch_packed(calloc((size_t)box_cells(own) + 1, sizeof(double)), own);
    struct tally *tallies = calloc((size_t)components.part_count + 1, sizeof *tallies);
    sdpls_components_read(&components, &labels);
    for (int64_t i = 0; i < box_cells(own); i++)
        if (labels.first[i] > 0)
            tallies[(int64_t)labels.first[i] - 1].cells++;
    for (int64_t part = 0; part < components.part_count; part++)
        tallies[part].roots = part_is_root(&components.parts[part]);
    OK(sdpls_components_merge(&components, tallies, sizeof *tallies, add_tally));

    int64_t wrong = 0;
    FOR_EACH_CELL (cell, own) {
        const struct cell_facts *facts = facts_of(reference, cell);
        const int64_t part = (int64_t)*patch_at(&labels, cell) - 1;
        wrong += facts->marked != (part >= 0) ||
                 (part >= 0 && !agrees(reference, facts, &components.parts[part], tallies[part]));
    }
    ck_assert_int_eq(wrong, 0);
    free(tallies);
    free(labels.first);
    sdpls_components_clear(&components);
}

/* The densities lie around those at which the cells begin to connect across the box. */
START_TEST(random_cells_match_a_flood_fill)
{
    const int dim = 2 + _i % 2;
    struct reference reference = {
        .dim = dim,
        .cells = {dim == 2 ? 43 : 27, dim == 2 ? 50 : 17, dim == 2 ? 1 : 20},
        .connectivity = _i / 2 % 2 ? BY_CORNERS : BY_FACES};
    static const double critical[2][2] = {{0.59, 0.41}, {0.31, 0.1}};
    const double density = critical[dim - 2][reference.connectivity] * (0.7 + 0.15 * (_i / 4 % 5));
    sdpls_grid *grid;
    OK(sdpls_grid_create(dim, reference.cells, (double[]){0, 0, 0}, (double[]){1, 1, 1}, &grid));
    for (int side = 0; side < 2 * dim; side++) {
        const bool periodic = _i / 20 == 2 || (_i / 20 == 1 && side / 2 != 1);
        reference.boundaries[side] = periodic ? SDPLS_BOUNDARY_PERIODIC : SDPLS_BOUNDARY_WALL;
        OK(sdpls_grid_set_boundary(grid, (sdpls_side)side, reference.boundaries[side]));
    }
    const int64_t count = (int64_t)cell_count(grid);
    uint64_t random = (uint64_t)_i;
    reference.facts = calloc((size_t)count, sizeof *reference.facts);
    for (int64_t i = 0; i < count; i++)
        reference.facts[i] =
            (struct cell_facts){.marked = random_between(&random, 0, 1) < density, .name = -1};
    flood(&reference, count);
    compare(grid, 0, &reference);
    run_on_ranks(grid, reference.boundaries, compare, &reference);
    free(reference.facts);
    sdpls_grid_destroy(grid);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("components");
    tcase_add_loop_test(add_case(suite, "components"), random_cells_match_a_flood_fill, 0, 60);
    return suite;
}
