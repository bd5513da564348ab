#include "geometry/flux/courant.h"

#include "base/memory.h"
#include "base/threads.h"
#include "comm/ranks.h"
#include "geometry/flux/faces.h"
#include "grid/lattice.h"

/* The velocity is read in bars of cells, which are long where its memory is contiguous. */
enum { BAR_LENGTH = 128, BAR_WIDTH = 4, BAR_ROOM = (BAR_LENGTH + 1) * (BAR_WIDTH + 1) * BAR_WIDTH };

#define LARGEST_COURANT 0.5

/* Lets a dt pass that the caller computed from the bound, in single precision too. */
#define COURANT_SLACK 1e-6

/* A cell, and its sum of |v_a| / h_a. */
struct fastest {
    double rate;
    int64_t cell[3];
};

struct bar_scratch {
    struct fastest fastest;
    double faces[BAR_ROOM], rates[BAR_ROOM];
};

struct bar_search {
    const struct face_velocity *velocity;
    struct lattice bars;
    struct bar_scratch *of_thread;
};

/* Of two that are equally fast, the first in the grid, so that no message depends on the threads.
 */
static struct fastest faster(struct fastest a, struct fastest b)
{
    for (int axis = 2; axis >= 0 && a.rate == b.rate; axis--)
        if (a.cell[axis] != b.cell[axis])
            return a.cell[axis] < b.cell[axis] ? a : b;
    return a.rate > b.rate ? a : b;
}

static void add_rates(const sdpls_grid *grid, int axis, const struct patch *faces, struct box cells,
                      double *restrict rates)
{
    const int64_t length = box_length(cells, 0);
    const struct box starts = box_slice(cells, 0, cells.lo[0], cells.lo[0] + 1);
    double weight[2][BAR_LENGTH];
    for (int64_t i = 0; i < box_length(cells, axis); i++)
        for (int upper = 0; upper < 2; upper++)
            weight[upper][i] = area_per_volume(grid, 2 * axis + upper, cells.lo[axis] + i) / 2;
    FOR_EACH_CELL (start, starts) {
        const double *low = patch_at(faces, start), *high = low + faces->stride[axis];
        const int64_t row = start[axis] - cells.lo[axis];
        for (int64_t i = 0; i < length; i++) {
            const int64_t along = axis == 0 ? i : row;
            *rates++ += fabs(low[i]) * weight[0][along] + fabs(high[i]) * weight[1][along];
        }
    }
}

static sdpls_status search_bar(void *context, int64_t number, int thread)
{
    const struct bar_search *search = context;
    const sdpls_grid *grid = search->velocity->grid;
    struct bar_scratch *work = &search->of_thread[thread];
    int64_t index[3];
    lattice_index(&search->bars, number, index);
    const struct box cells = lattice_cells(&search->bars, index);
    memset(work->rates, 0, (size_t)box_cells(cells) * sizeof *work->rates);
    for (int axis = 0; axis < grid->dim; axis++) {
        const struct patch faces = patch_packed(work->faces, faces_of(cells, axis));
        sdpls_face_velocity_read(search->velocity, axis, &faces);
        TRY(sdpls_check_component(grid, 0, axis, &faces));
        add_rates(grid, axis, &faces, cells, work->rates);
    }
    const double *rate = work->rates;
    struct fastest fastest = {0};
    FOR_EACH_CELL (cell, cells)
        if (*rate++ > fastest.rate)
            fastest = (struct fastest){rate[-1], {cell[0], cell[1], cell[2]}};
    work->fastest = faster(work->fastest, fastest);
    return SDPLS_OK;
}

static sdpls_status find_fastest(const struct face_velocity *velocity, struct fastest *fastest)
{
    const sdpls_grid *grid = velocity->grid;
    const int threads = sdpls_usable_threads(grid->threads);
    int edge[3] = {BAR_WIDTH, BAR_WIDTH, BAR_WIDTH};
    edge[patch_fastest_axis(&velocity->views[0][0].own, grid->dim)] = BAR_LENGTH;
    struct bar_search search = {velocity, lattice_of(grid, edge[0], edge[1], edge[2]), NULL};
    ALLOCATE(search.of_thread, threads, "a search of the velocity");
    const sdpls_status status =
        sdpls_parallel_for(threads, lattice_count(&search.bars), search_bar, &search);
    for (int thread = 0; thread < threads; thread++)
        *fastest = faster(*fastest, search.of_thread[thread].fastest);
    free(search.of_thread);
    return status;
}

sdpls_status sdpls_check_courant(const struct face_velocity *velocity, double dt)
{
    const sdpls_grid *grid = velocity->grid;
    struct fastest fastest = {0};
    TRY(sdpls_ranks_agree(grid, find_fastest(velocity, &fastest)));
    double rate = fastest.rate;
    TRY(sdpls_ranks_reduce(grid, REDUCE_MAX_DOUBLE, &rate, 1));
    if (rate < DBL_MIN || dt <= LARGEST_COURANT * (1 + COURANT_SLACK) / rate)
        return SDPLS_OK;
    return sdpls_ranks_agree(
        grid, fastest.rate < rate
                  ? SDPLS_OK
                  : FAIL(SDPLS_ERROR_UNSTABLE,
                         "dt = %g exceeds the fluxes' bound of %g (cell %s); keep dt times the sum "
                         "of |v| / h over the axes at most %g",
                         dt, LARGEST_COURANT / rate, sdpls_name_cell(grid->dim, fastest.cell).text,
                         LARGEST_COURANT));
}
