/* In a band, an element matters only to the ranks near it. So neighbours tell each other how many
 * they have for them, and then send just those: nothing grows with the whole interface. */
#include "comm/ranks.h"
#include "grid/lattice.h"
#include "redistance/region.h"
#include "redistance/stages.h"

enum { ELEMENT_DOUBLES = sizeof(struct surface_element) / sizeof(double) };

struct neighbour_post {
    double to_receive, to_send; /* elements */
    struct message in, out;
};

struct element_exchange {
    const sdpls_grid *grid;
    struct {
        LIST_OF(struct neighbour_post);
    } posts;
    struct element_list outgoing; /* neighbour by neighbour */
};

/* The furthest that an element of any rank lies from that rank's box. */
static sdpls_status find_overhang(const sdpls_grid *grid, const struct element_list *list,
                                  double *overhang)
{
    const struct search_region region = region_of(grid, lattice_local_box(grid), 0);
    *overhang = 0;
    for (int64_t i = 0; i < list->count; i++)
        *overhang = larger(*overhang, region_squared_gap(&region, list->items[i].point));
    *overhang = sqrt(*overhang);
    return sdpls_ranks_reduce(grid, REDUCE_MAX_DOUBLE, overhang, 1);
}

static struct vector nearest_image(const sdpls_grid *grid, struct vector size, struct vector point,
                                   struct vector to)
{
    for (int axis = 0; axis < grid->dim; axis++) {
        const double apart = to.at[axis] - point.at[axis];
        if (grid_is_periodic(grid, axis) && fabs(apart) > size.at[axis] / 2)
            point.at[axis] += copysign(size.at[axis], apart);
    }
    return point;
}

/* All ranks have the same `furthest`, so they agree on who is whose neighbour. */
static sdpls_status pack(struct element_exchange *exchange, const struct element_list *list,
                         int band, double furthest)
{
    const sdpls_grid *grid = exchange->grid;
    const struct vector size = domain_size(grid);
    const double cells =
        smaller(furthest * metric_largest_width(grid) / metric_least_width(grid), 1e18);
    for (int peer = 0; peer < grid->rank_count && (double)grid->peers[peer].gap < cells; peer++) {
        const int rank = grid->peers[peer].rank;
        if (rank == grid->rank)
            continue;
        const struct search_region region = region_of(grid, grid->rank_boxes[rank], band);
        struct neighbour_post post = {.in = {.peer = rank},
                                      .out = {.peer = rank, .outgoing = true}};
        for (int64_t i = 0; i < list->count; i++)
            if (region_reaches(&region,
                               nearest_image(grid, size, list->items[i].point, region.centre))) {
                LIST_APPEND(&exchange->outgoing, list->items[i], "a message of surface elements");
                post.to_send++;
            }
        LIST_APPEND(&exchange->posts, post, "the neighbouring ranks");
    }
    return SDPLS_OK;
}

static void address(struct message *message, void *values, int64_t count)
{
    message->values = values;
    message->count = count;
}

/* Both ends leave out an empty message. */
static sdpls_status deliver(const struct element_exchange *exchange)
{
    const struct comm *comm = exchange->grid->comm;
    for (int waiting = 0; waiting < 2; waiting++)
        for (int64_t i = 0; i < 2 * exchange->posts.count; i++) {
            struct neighbour_post *post = &exchange->posts.items[i / 2];
            struct message *message = i % 2 ? &post->out : &post->in;
            if (message->count > 0)
                TRY((waiting ? comm->wait : comm->post)(comm->context, message));
        }
    return SDPLS_OK;
}

/* Makes room at the end of the list, and points the messages there. */
static sdpls_status address_elements(const struct element_exchange *exchange,
                                     struct element_list *list)
{
    int64_t total = list->count, sent = 0;
    for (int64_t i = 0; i < exchange->posts.count; i++)
        total += (int64_t)exchange->posts.items[i].to_receive;
    LIST_RESERVE(list, total, "the surface elements");
    for (int64_t i = 0; i < exchange->posts.count; i++) {
        struct neighbour_post *post = &exchange->posts.items[i];
        const int64_t in = (int64_t)post->to_receive, out = (int64_t)post->to_send;
        address(&post->in, in ? list->items + list->count : NULL, in * ELEMENT_DOUBLES);
        address(&post->out, out ? exchange->outgoing.items + sent : NULL, out * ELEMENT_DOUBLES);
        list->count += in;
        sent += out;
    }
    return SDPLS_OK;
}

static sdpls_status exchange_elements(struct element_exchange *exchange, int band,
                                      struct element_list *list)
{
    const sdpls_grid *grid = exchange->grid;
    double overhang;
    TRY(find_overhang(grid, list, &overhang));
    /* The 1 covers a region's margin. */
    TRY(sdpls_ranks_agree(grid, pack(exchange, list, band, band_reach(band, 1) + 1 + overhang)));
    for (int64_t i = 0; i < exchange->posts.count; i++) {
        struct neighbour_post *post = &exchange->posts.items[i];
        address(&post->in, &post->to_receive, 1);
        address(&post->out, &post->to_send, 1);
    }
    TRY(deliver(exchange));
    TRY(sdpls_ranks_agree(grid, address_elements(exchange, list)));
    return deliver(exchange);
}

sdpls_status sdpls_exchange_elements(const sdpls_grid *grid, int band, struct element_list *list)
{
    struct element_exchange exchange = {.grid = grid};
    const sdpls_status status = exchange_elements(&exchange, band, list);
    free(exchange.posts.items);
    free(exchange.outgoing.items);
    return status;
}
