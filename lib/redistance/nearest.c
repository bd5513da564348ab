/* Gives each cell its distance from the nearest element. The box is halved again and again, and
 * each half keeps only the elements that it needs. For a surface, these are a patch about as wide
 * as the half itself, however far away, so the work is linear in the cells. */
#include "base/threads.h"
#include "comm/ranks.h"
#include "grid/lattice.h"
#include "redistance/region.h"
#include "redistance/stages.h"

/* An element, or a periodic image of it. */
struct element_image {
    struct vector point;
    double close_call; /* the element's, here to spare the sifting a load */
    const struct surface_element *element;
};

struct distance_search {
    const sdpls_grid *grid;
    const struct patch *phi;
    struct search_region region; /* of all this rank's cells */
    int band, threads;
    int64_t count;
    struct element_image *candidates; /* `count` for each thread, to reorder */
};

/* Ties are broken by what the elements are, not by where they stand in a list. */
static bool is_before(const struct element_image *a, const struct element_image *b)
{
    int order = memcmp(&a->point, &b->point, sizeof a->point);
    return (order != 0 ? order : memcmp(a->element, b->element, sizeof *a->element)) < 0;
}

static const struct element_image *nearest_of(const struct element_image *candidates, int64_t count,
                                              struct vector x)
{
    const struct element_image *nearest = candidates;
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

/* On one smooth sheet the nearest element is the most accurate, and its neighbours add nothing. */
static bool is_rival(const struct element_image *other, const struct element_image *nearest)
{
    const double size = nearest->element->size;
    return other->element->greatest_gain > 0 || nearest->element->greatest_gain > 0 ||
           squared_distance(other->point, nearest->point) > other_sheet * size * size;
}

static double signed_distance(const struct distance_search *search,
                              const struct element_image *candidates, int64_t count,
                              const int64_t cell[3], double value)
{
    const sdpls_grid *grid = search->grid;
    const struct vector x = point_at(grid, position_of(cell));
    const struct element_image *nearest = nearest_of(candidates, count, x);
    double square = squared_distance(x, nearest->point), close = square + nearest->close_call;
    const double reach = band_reach(search->band, cell_size(grid, cell)),
                 size = nearest->element->size;
    if (square > reach * reach)
        return value < 0 ? -DBL_MAX : DBL_MAX;
    double distance = DBL_MAX, tolerance = 0;
    for (const struct element_image *each = candidates; each < candidates + count; each++)
        if (each == nearest ||
            (squared_distance(x, each->point) < close && is_rival(each, nearest))) {
            distance =
                smaller(distance, sdpls_element_distance(each->element, plus(x, -1, each->point)));
            tolerance = larger(tolerance, each->element->tolerance);
        }
    distance *= metric_largest_width(grid);
    /* Near a corner the fit cannot improve on a distance, and would round it in each call. */
    if (square < fitted_from * size * size &&
        fabs(fabs(value) - distance) < tolerance * metric_largest_width(grid))
        return value;
    return value < 0 ? -larger(distance, DBL_MIN) : larger(distance, value > 0 ? DBL_MIN : 0);
}

/* Moves the candidates that the region needs to the front, and counts them. */
static int64_t sift(struct search_region region, struct element_image *candidates, int64_t count)
{
    region.margin = 0;
    for (int64_t i = 0; i < count; i++) {
        region_offer_anchor(&region, candidates[i].point);
        region.margin = larger(region.margin, candidates[i].close_call);
    }
    /* No element is nearer to the centre than the anchor, so all cells may be beyond the band. */
    const double gap = norm(region.anchor) - norm(region.half);
    if (gap > 0 && gap * gap > region_furthest(&region))
        return 0;
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        struct element_image candidate = candidates[i];
        candidates[i] = candidates[kept];
        candidates[kept] = candidate;
        kept += region_needs(&region, candidate.point);
    }
    return kept;
}

/* Cuts across the longest side, at an even cell if it can, so that the leaves are full. */
static struct box half_of(struct box box, struct vector extent, bool upper)
{
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (extent.at[other] >= extent.at[axis])
            axis = other;
    int64_t length = box_length(box, axis);
    *(upper ? &box.lo[axis] : &box.hi[axis]) =
        box.lo[axis] + (length > 2 ? (length + 1) / 4 * 2 : length / 2);
    return box;
}

static void write_cells(const struct distance_search *search, struct box box,
                        const struct element_image *candidates, int64_t count)
{
    FOR_EACH_CELL (cell, box) {
        double *value = patch_at(search->phi, cell), distance = *value < 0 ? -DBL_MAX : DBL_MAX;
        if (count > 0)
            distance = signed_distance(search, candidates, count, cell, *value);
        const double plateau =
            search->band > 0 ? search->band * metric_cell_size(search->grid, cell) : DBL_MAX;
        *value = clamp_between(distance, -plateau, plateau);
    }
}

static void descend(const struct distance_search *search, struct box box,
                    struct element_image *candidates, int64_t count)
{
    struct search_region region = search->region;
    region_move(&region, search->grid, box, search->band);
    count = sift(region, candidates, count);
    if (count == 0 || box_cells(box) <= LEAF_CELLS) {
        write_cells(search, box, candidates, count);
        return;
    }
    descend(search, half_of(box, region.half, false), candidates, count);
    descend(search, half_of(box, region.half, true), candidates, count);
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
    const struct distance_search *search = context;
    struct box box = lattice_local_box(search->grid);
    for (int64_t bit = 1; bit < part_count(search->threads) && !box_is_empty(box); bit *= 2)
        box = half_of(box, region_of(search->grid, box, 0).half, part & bit);
    if (!box_is_empty(box))
        descend(search, box, search->candidates + thread * search->count, search->count);
    return SDPLS_OK;
}

/* Without room for them, it only counts. */
static void list_candidates(struct distance_search *search, const struct element_list *list)
{
    struct box images = periodic_images(search->grid);
    struct vector size = domain_size(search->grid);
    search->count = 0;
    FOR_EACH_CELL (periods, images)
        for (int64_t i = 0; i < list->count; i++) {
            struct vector point = image_of(list->items[i].point, size, periods);
            if (!region_reaches(&search->region, point) || !region_needs(&search->region, point))
                continue;
            if (search->candidates)
                search->candidates[search->count] =
                    (struct element_image){point, list->items[i].close_call, &list->items[i]};
            search->count++;
        }
}

static sdpls_status prepare(struct distance_search *search, const struct element_list *list)
{
    const sdpls_grid *grid = search->grid;
    search->region = region_of(grid, lattice_local_box(grid), search->band);
    for (int64_t i = 0; i < list->count; i++)
        region_offer_anchor(&search->region, list->items[i].point);
    list_candidates(search, list);
    ALLOCATE(search->candidates, search->threads * search->count, "the search for nearest points");
    list_candidates(search, list);
    for (int thread = 1; thread < search->threads; thread++)
        memcpy(search->candidates + thread * search->count, search->candidates,
               (size_t)search->count * sizeof *search->candidates);
    return SDPLS_OK;
}

sdpls_status sdpls_write_distances(const sdpls_grid *grid, const struct patch *phi, int band,
                                   const struct element_list *list)
{
    const int threads = sdpls_usable_threads(grid->threads);
    struct distance_search search = {.grid = grid, .phi = phi, .band = band, .threads = threads};
    const sdpls_status status = sdpls_ranks_agree(grid, prepare(&search, list));
    if (status == SDPLS_OK && (band > 0 || search.count > 0))
        (void)sdpls_parallel_for(threads, part_count(threads), write_part, &search);
    free(search.candidates);
    return status;
}
