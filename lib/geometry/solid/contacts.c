/* A contact point lies in a square of four centres if phi changes sign between the two points where
 * the wall crosses its edges. Newton's method then moves it onto the zeros of both cubics. */
#include "geometry/solid/wetting.h"

#include "comm/ranks.h"
#include "comm/view.h"
#include "geometry/contact/angle_law.h"
#include "geometry/kernels/block.h"
#include "geometry/solid/local.h"

#include <sdpls/solid.h>
#include <stdio.h>

enum { AROUND_BLOCK = BLOCK + LOCAL_POINTS + 2 };

struct contact_search {
    const struct solid *solid;
    struct patch phi; /* around one block */
    struct solid_contacts found;
};

/* A function near a point, as a plane. */
struct tangent_plane {
    double distance, normal[3], slope;
};

static struct tangent_plane tangent_plane(const struct patch *values, struct box cells,
                                          const struct local_weights w[3])
{
    struct tangent_plane plane = {0};
    const double base = *patch_at(values, cells.lo);
    double value = base;
    FOR_EACH_CELL (cell, cells) {
        const int64_t i = cell[0] - cells.lo[0], j = cell[1] - cells.lo[1],
                      k = cell[2] - cells.lo[2];
        const double f = *patch_at(values, cell) - base;
        value += f * (w[0].value[i] * w[1].value[j] * w[2].value[k]);
        plane.normal[0] += f * (w[0].slope[i] * w[1].value[j] * w[2].value[k]);
        plane.normal[1] += f * (w[0].value[i] * w[1].slope[j] * w[2].value[k]);
        plane.normal[2] += f * (w[0].value[i] * w[1].value[j] * w[2].slope[k]);
    }
    plane.slope = hypot(hypot(plane.normal[0], plane.normal[1]), plane.normal[2]);
    const double divisor = larger(plane.slope, larger(1e-100 * fabs(value), DBL_MIN));
    for (int axis = 0; axis < 3; axis++)
        plane.normal[axis] /= divisor;
    plane.distance = value / divisor;
    return plane;
}

/* The cells around the cube of centres that starts at `cell`; at a side they move inward. */
static struct box window_of(const sdpls_grid *grid, const int64_t cell[3])
{
    struct box window = box_of_cell(cell);
    for (int axis = 0; axis < grid->dim; axis++) {
        int64_t first = cell[axis] - 1;
        if (!grid_is_periodic(grid, axis))
            first = larger_index(smaller_index(first, grid->domain.hi[axis] - LOCAL_POINTS), 0);
        window = box_slice(window, axis, first, first + LOCAL_POINTS);
    }
    return grid_clip(grid, window);
}

/* Measures the contact at `way` from a centre, and gives the shortest step onto both planes. */
static bool measure(const struct contact_search *search, const int64_t cell[3], const double way[3],
                    struct solid_contact *contact, double step[3])
{
    const sdpls_grid *grid = search->solid->grid;
    const struct box window = window_of(grid, cell);
    struct local_weights weights[3];
    for (int axis = 0; axis < 3; axis++)
        weights[axis] = local_weights(grid, axis, window, cell[axis], way[axis]);
    const struct tangent_plane phi = tangent_plane(&search->phi, window, weights),
                               wall = tangent_plane(&search->solid->distance, window, weights);
    double cosine = 0, sine_square = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int b = (axis + 1) % 3, c = (axis + 2) % 3;
        const double cross = phi.normal[b] * wall.normal[c] - phi.normal[c] * wall.normal[b];
        cosine += phi.normal[axis] * wall.normal[axis];
        sine_square += cross * cross;
        contact->x[axis] = axis < grid->dim ? metric_centre(grid, axis, cell[axis]) + way[axis] : 0;
    }
    contact->measured = sine_square > 0 || cosine != 0 ? atan2(sqrt(sine_square), cosine) : PI / 2;
    contact->slope = phi.slope;
    for (int axis = 0; axis < 3 && sine_square > FLAT_SHARE; axis++)
        step[axis] = ((cosine * wall.distance - phi.distance) * phi.normal[axis] +
                      (cosine * phi.distance - wall.distance) * wall.normal[axis]) /
                     sine_square;
    return sine_square > FLAT_SHARE;
}

static struct solid_contact refine(const struct contact_search *search, const int64_t cell[3],
                                   const double start[3])
{
    const sdpls_grid *grid = search->solid->grid;
    struct solid_contact first = {0}, last = {0};
    double way[3] = {start[0], start[1], start[2]}, step[3];
    bool is_near = measure(search, cell, way, &first, step);
    for (int round = 0; round < CONTACT_STEPS && is_near; round++) {
        for (int axis = 0; axis < grid->dim; axis++) {
            way[axis] += step[axis];
            is_near &= fabs(way[axis] - start[axis]) <=
                       LONGEST_CONTACT_WAY * metric_width(grid, axis, cell[axis]);
        }
        is_near = is_near && measure(search, cell, way, &last, step);
    }
    return is_near ? last : first;
}

/* Where the wall crosses an edge of a square: the way from its first corner, and phi. */
struct wall_point {
    double way[3], phi;
};

static int cross_edges(const struct contact_search *search, const int64_t cell[3],
                       const int axes[2], struct wall_point points[4])
{
    /* Around the square. An edge always starts at its lower end, so its squares agree on it. */
    static const int along[4] = {0, 1, 0, 1}, is_far[4] = {0, 1, 1, 0};
    const struct patch *wall = &search->solid->distance;
    const sdpls_grid *grid = search->solid->grid;
    int count = 0;
    for (int edge = 0; edge < 4; edge++) {
        const int axis = axes[along[edge]], other = axes[1 - along[edge]];
        const double *s = patch_at(wall, cell) + is_far[edge] * wall->stride[other];
        if ((s[0] < 0) == (s[wall->stride[axis]] < 0))
            continue;
        const double *f = patch_at(&search->phi, cell) + is_far[edge] * search->phi.stride[other];
        const double t = s[0] / (s[0] - s[wall->stride[axis]]);
        struct wall_point *point = &points[count++];
        *point = (struct wall_point){.phi = (1 - t) * f[0] + t * f[search->phi.stride[axis]]};
        point->way[axis] = t * metric_way(grid, axis, (double)cell[axis], 1);
        point->way[other] = metric_way(grid, other, (double)cell[other], is_far[edge]);
    }
    return count;
}

static sdpls_status search_square(struct contact_search *search, const int64_t cell[3], int normal)
{
    const sdpls_grid *grid = search->solid->grid;
    const int axes[2] = {(normal + 1) % 3, (normal + 2) % 3};
    for (int i = 0; i < 2; i++)
        if (cell[axes[i]] + 1 == grid->domain.hi[axes[i]] && !grid_is_periodic(grid, axes[i]))
            return SDPLS_OK;
    struct wall_point points[4];
    const int count = cross_edges(search, cell, axes, points);
    for (int pair = 0; pair + 1 < count; pair += 2) {
        const struct wall_point *a = &points[pair], *b = a + 1;
        if ((a->phi < 0) == (b->phi < 0))
            continue;
        double way[3];
        for (int axis = 0; axis < 3; axis++)
            way[axis] = a->way[axis] + a->phi / (a->phi - b->phi) * (b->way[axis] - a->way[axis]);
        struct solid_contact contact = refine(search, cell, way);
        for (int axis = 2; axis >= 0; axis--) {
            contact.order = contact.order * grid->domain.hi[axis] + cell[axis];
            const double length = grid->upper[axis] - grid->lower[axis];
            if (axis < grid->dim && grid_is_periodic(grid, axis))
                contact.x[axis] -= length * floor((contact.x[axis] - grid->lower[axis]) / length);
        }
        contact.order = 6 * contact.order + 2 * normal + pair / 2;
        LIST_APPEND(&search->found, contact, "contact points");
    }
    return SDPLS_OK;
}

static bool changes_sign(const struct patch *packed)
{
    int64_t negative = 0;
    for (int64_t i = box_cells(packed->box) - 1; i >= 0; i--)
        negative += packed->first[i] < 0;
    return negative > 0 && negative < box_cells(packed->box);
}

static sdpls_status search_blocks(struct contact_search *search, struct own_values phi)
{
    const struct solid *solid = search->solid;
    const sdpls_grid *grid = solid->grid;
    double values[AROUND_BLOCK * AROUND_BLOCK * AROUND_BLOCK];
    FOR_EACH_CELL (index, solid->blocks.pieces) {
        if (solid->kinds[lattice_number(&solid->blocks, index)] != AT_WALL)
            continue;
        const struct box cells = lattice_cells(&solid->blocks, index);
        search->phi = patch_packed(values, grid_clip(grid, box_grow(cells, grid->dim, 3)));
        sdpls_continuation_read(&solid->continuations[0], phi, &search->phi);
        if (changes_sign(&search->phi))
            FOR_EACH_CELL (cell, cells)
                for (int normal = grid->dim == 3 ? 0 : 2; normal < 3; normal++)
                    TRY(search_square(search, cell, normal));
    }
    search->phi.first = NULL;
    return SDPLS_OK;
}

static sdpls_status ask_for_angles(const sdpls_grid *grid, const struct immersion *immersion,
                                   struct solid_contacts *contacts)
{
    const int64_t n = contacts->count;
    for (int64_t i = 0; i < n; i++)
        contacts->items[i].wanted = immersion->angle;
    if (n == 0 || !immersion->law.function)
        return SDPLS_OK;
    double *x;
    ALLOCATE(x, (grid->dim + 2) * n, "contact points");
    double *measured = x + grid->dim * n, *wanted = measured + n;
    for (int64_t i = 0; i < n; i++) {
        for (int axis = 0; axis < grid->dim; axis++)
            x[axis * n + i] = contacts->items[i].x[axis];
        measured[i] = contacts->items[i].measured;
    }
    const sdpls_status status =
        sdpls_ask_angles(grid, &immersion->law, (size_t)n, x, measured, wanted);
    for (int64_t i = 0; i < n; i++)
        contacts->items[i].wanted = wanted[i];
    free(x);
    if (status == SDPLS_OK)
        return SDPLS_OK;
    char cause[MESSAGE_SIZE];
    (void)snprintf(cause, sizeof cause, "%s", sdpls_cause());
    return FAIL(status, "the solid's angle function failed: %s", cause);
}

sdpls_status sdpls_solid_find_contacts(struct solid *solid, struct own_values phi,
                                       const struct immersion *immersion,
                                       struct solid_contacts *contacts)
{
    const sdpls_grid *grid = solid->grid;
    struct contact_search search = {.solid = solid};
    *contacts = (struct solid_contacts){0};
    TRY(sdpls_continuation_fetch(&solid->continuations[0], phi));
    sdpls_status status = search_blocks(&search, phi);
    if (status == SDPLS_OK && immersion)
        status = ask_for_angles(grid, immersion, &search.found);
    status = sdpls_ranks_agree(grid, status);
    void *all = NULL;
    if (status == SDPLS_OK)
        status = sdpls_ranks_gather_sorted(grid, search.found.items, search.found.count,
                                           sizeof *contacts->items, &all, &contacts->count);
    contacts->items = all;
    free(search.found.items);
    return status;
}

/* 1 if the point lies in one of this rank's cells, and there in the solid. */
static int64_t lies_in_solid(const struct solid *solid, const double position[3])
{
    const sdpls_grid *grid = solid->grid;
    int64_t cell[3] = {0};
    double offset[3] = {0};
    for (int axis = 0; axis < grid->dim; axis++) {
        cell[axis] =
            (int64_t)clamp_between(position[axis] + 0.5, 0, (double)grid->domain.hi[axis] - 1);
        offset[axis] = position[axis] - (double)cell[axis];
    }
    if (!box_covers(solid->blocks.cells, box_of_cell(cell)))
        return 0;
    const double *at = patch_at(&solid->distance, cell);
    double distance = *at;
    for (int axis = 0; axis < grid->dim; axis++)
        distance += fabs(offset[axis]) *
                    (at[(offset[axis] < 0 ? -1 : 1) * solid->distance.stride[axis]] - *at);
    return distance < 0;
}

sdpls_status sdpls_solid_drop_buried(const struct solid *solid, struct contact_line *line)
{
    const int64_t count = line->count;
    int64_t *buried = sdpls_allocate(count + 1, sizeof *buried, "contact points");
    for (int64_t i = 0; buried && i < count; i++)
        buried[i] = lies_in_solid(solid, line->items[i].position);
    sdpls_status status = sdpls_ranks_agree(solid->grid, buried ? SDPLS_OK : SDPLS_ERROR_MEMORY);
    if (status == SDPLS_OK)
        status = sdpls_ranks_reduce(solid->grid, REDUCE_MAX_INT64, buried, count);
    line->count = 0;
    for (int64_t i = 0; status == SDPLS_OK && i < count; i++)
        if (!buried[i])
            line->items[line->count++] = line->items[i];
    free(buried);
    return status;
}

sdpls_status sdpls_field_solid_contact_points(const sdpls_field *phi, size_t capacity,
                                              double *points, double *angles, size_t *count)
{
    REQUIRE_POINTER(phi);
    REQUIRE(phi->immersion, "phi has no solid; call sdpls_field_set_solid first");
    const size_t dim = (size_t)phi->grid->dim;
    struct continued_field continued;
    struct solid_contacts contacts = {0};
    sdpls_status status =
        sdpls_continued_open(&continued, phi, LARGEST_DIFFERENTIATED,
                             count ? SDPLS_OK : FAIL(SDPLS_ERROR_ARGUMENT, "count is NULL"));
    const struct view view = {phi->grid, continued.field.values, NULL};
    if (status == SDPLS_OK)
        status = sdpls_solid_find_contacts(
            continued.solid, (struct own_values){sdpls_read_view, &view}, NULL, &contacts);
    if (status == SDPLS_OK && count) {
        *count = (size_t)contacts.count;
        for (size_t i = 0; i < *count && i < capacity; i++) {
            if (points)
                memcpy(points + i * dim, contacts.items[i].x, dim * sizeof *points);
            if (angles)
                angles[i] = contacts.items[i].measured;
        }
    }
    free(contacts.items);
    sdpls_continued_close(&continued);
    return TRACE(status);
}
