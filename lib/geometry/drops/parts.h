/* The stages of sdpls_components_find. */
#ifndef SDPLS_GEOMETRY_DROPS_PARTS_H
#define SDPLS_GEOMETRY_DROPS_PARTS_H

#include "geometry/drops/components.h"

/* parts.c: finds the fragments and the parts, and names each part by its own least cell. Local. */
sdpls_status sdpls_find_parts(struct components *components);

/* links.c: lists the links. Collective; `status` is this rank's so far, and all get the same. */
sdpls_status sdpls_find_links(struct components *components, sdpls_status status);

/* links.c: sends `words` values along each link: those at outgoing + words * (its number) arrive at
 * incoming + words * slot of its twin. Collective among neighbours. */
sdpls_status sdpls_send_along_links(struct components *components, int64_t words);

/* A message has room for a record and one value more. */
static inline int64_t message_words(size_t record_size)
{
    return 1 + (int64_t)((record_size + sizeof(double) - 1) / sizeof(double));
}

#endif
