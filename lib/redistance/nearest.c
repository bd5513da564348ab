#include "redistance/nearest.h"

#include "base/memory.h"
#include "base/threads.h"
#include "redistance/region.h"

enum { LEAF_CELLS = 8, PARTS_PER_THREAD = 8 };

/* Squared lengths: sites further apart than the first belong to different sheets of the interface,
 * and cells within the second of a site are those that it was fitted to. */
static const double other_sheet = 3, fitted_from = 25;

/* Ties are broken by what the sites are, not by where they stand in a list. */
static bool is_before(const struct candidate *a, const struct candidate *b)
{
    int order = memcmp(&a->point, &b->point, sizeof a->point);
    return (order != 0 ? order : memcmp(a->site, b->site, sizeof *a->site)) < 0;
}

static const struct candidate *nearest_of(const struct candidate *candidates, int64_t count,
                                          struct vector x)
{
    const struct candidate *nearest = candidates;
    double least = squared_distance(x, nearest->point);
    for (int64_t i = 1; i < count; i++) {
        double square = squared_distance(x, candidates[i].point);
        if (square < least || (square == least && is_before(&candidates[i], nearest))) {
            least = square;
            nearest = &candidates[i];
        }
    }
    return nearest;
}

/* On one smooth sheet the nearest site is the most accurate, and its neighbours add nothing. */
static bool is_rival(const struct candidate *other, const struct candidate *nearest)
{
    return other->site->gain > 0 || nearest->site->gain > 0 ||
           squared_distance(other->point, nearest->point) > other_sheet;
}

static void write_cell(const sdpls_grid *grid, const struct candidate *candidates, int64_t count,
                       struct vector x, double *value)
{
    const struct candidate *nearest = nearest_of(candidates, count, x);
    double square = squared_distance(x, nearest->point), close = square + close_call(grid);
    double distance = DBL_MAX, slack = 0;
    for (const struct candidate *each = candidates; each < candidates + count; each++)
        if (each == nearest ||
            (squared_distance(x, each->point) < close && is_rival(each, nearest))) {
            distance = smaller(distance, sdpls_site_distance(each->site, plus(x, -1, each->point)));
            slack = larger(slack, each->site->slack);
        }
    distance *= grid->largest_spacing;
    /* Near a corner the fit cannot improve on a distance, and would round it more with each call.
     */
    if (square < fitted_from && fabs(fabs(*value) - distance) < slack * grid->largest_spacing)
        return;
    *value = *value < 0 ? -larger(distance, DBL_MIN) : larger(distance, *value > 0 ? DBL_MIN : 0);
}

static void write_leaf(const struct search *search, struct box box,
                       const struct candidate *candidates, int64_t count)
{
    struct vector spacing = relative_spacing(search->grid);
    FOR_EACH_CELL (cell, box) {
        struct vector x = {{(double)cell[0] * spacing.at[0], (double)cell[1] * spacing.at[1],
                            (double)cell[2] * spacing.at[2]}};
        write_cell(search->grid, candidates, count, x, patch_at(search->phi, cell));
    }
}

/* Moves the candidates that the box needs to the front, and counts them. */
static int64_t sift(const sdpls_grid *grid, struct box box, struct candidate *candidates,
                    int64_t count)
{
    struct region region = region_of(grid, box);
    for (int64_t i = 0; i < count; i++)
        region_offer_anchor(&region, candidates[i].point);
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        struct candidate candidate = candidates[i];
        candidates[i] = candidates[kept];
        candidates[kept] = candidate;
        kept += region_needs(&region, candidate.point);
    }
    return kept;
}

/* Cuts across the longest side, at an even cell if it can, so that the leaves are full. */
static struct box half_of(const sdpls_grid *grid, struct box box, bool upper)
{
    int axis = 0;
    for (int other = 1; other < grid->dim; other++)
        if ((double)(box_length(box, other) - 1) * grid->spacing[other] >=
            (double)(box_length(box, axis) - 1) * grid->spacing[axis])
            axis = other;
    int64_t length = box_length(box, axis);
    *(upper ? &box.lo[axis] : &box.hi[axis]) =
        box.lo[axis] + (length > 2 ? (length + 1) / 4 * 2 : length / 2);
    return box;
}

static void descend(const struct search *search, struct box box, struct candidate *candidates,
                    int64_t count)
{
    count = sift(search->grid, box, candidates, count);
    if (box_cells(box) <= LEAF_CELLS) {
        write_leaf(search, box, candidates, count);
        return;
    }
    descend(search, half_of(search->grid, box, false), candidates, count);
    descend(search, half_of(search->grid, box, true), candidates, count);
}

static int64_t part_count(int threads)
{
    int64_t parts = 1;
    while (parts < (int64_t)PARTS_PER_THREAD * (threads - 1))
        parts *= 2;
    return parts;
}

static sdpls_status write_part(void *context, int64_t part, int thread)
{
    const struct search *search = context;
    struct box box = search->grid->own;
    for (int64_t bit = 1; bit < part_count(search->threads) && !box_is_empty(box); bit *= 2)
        box = half_of(search->grid, box, part & bit);
    if (!box_is_empty(box))
        descend(search, box, search->candidates + thread * search->count, search->count);
    return SDPLS_OK;
}

void sdpls_search_write(struct search *search, const struct patch *phi)
{
    search->phi = phi;
    if (search->count > 0)
        (void)sdpls_parallel_for(search->threads, part_count(search->threads), write_part, search);
}

/* Without room for them, it only counts. */
static void list_candidates(struct search *search, const struct region *region,
                            const struct site_list *list)
{
    struct box images = periodic_images(search->grid);
    struct vector size = relative_size(search->grid);
    search->count = 0;
    FOR_EACH_CELL (periods, images)
        for (int64_t i = 0; i < list->count; i++) {
            struct vector point = image_of(list->sites[i].point, size, periods);
            if (!region_needs(region, point))
                continue;
            if (search->candidates)
                search->candidates[search->count] = (struct candidate){point, &list->sites[i]};
            search->count++;
        }
}

sdpls_status sdpls_search_prepare(struct search *search, const sdpls_grid *grid,
                                  const struct site_list *list)
{
    *search = (struct search){.grid = grid, .threads = sdpls_usable_threads(grid->threads)};
    if (list->count == 0)
        return SDPLS_OK;
    struct region region = region_of(grid, grid->own);
    for (int64_t i = 0; i < list->count; i++)
        region_offer_anchor(&region, list->sites[i].point);
    list_candidates(search, &region, list);
    ALLOCATE(search->candidates, search->threads * search->count, "the search for nearest points");
    list_candidates(search, &region, list);
    for (int thread = 1; thread < search->threads; thread++)
        memcpy(search->candidates + thread * search->count, search->candidates,
               (size_t)search->count * sizeof *search->candidates);
    return SDPLS_OK;
}
