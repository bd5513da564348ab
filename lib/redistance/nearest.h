/* Gives each cell its distance from the nearest site's piece. The box is halved again and again,
 * and each half keeps only the sites that it needs. For a surface, these are a patch about as wide
 * as the half itself, however far away, so the work is linear in the cells. */
#ifndef SDPLS_REDISTANCE_NEAREST_H
#define SDPLS_REDISTANCE_NEAREST_H

#include "grid/patch.h"
#include "redistance/site.h"

/* A site, or a periodic image of it. */
struct candidate {
    struct vector point;
    const struct site *site;
};

struct search {
    const sdpls_grid *grid;
    const struct patch *phi;
    int threads;
    int64_t count;
    struct candidate *candidates; /* `count` for each thread, to reorder */
};

/* Does all that can fail. The caller frees the candidates, and keeps the sites until the end. */
sdpls_status sdpls_search_prepare(struct search *search, const sdpls_grid *grid,
                                  const struct site_list *list);

/* Keeps the sign of each value. Without a site it changes nothing. */
void sdpls_search_write(struct search *search, const struct patch *phi);

#endif
