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

static inline int64_t lattice_number(const struct components *components, const int64_t index[3])
{
    const int64_t *count = components->lattice.hi;
    return index[0] + count[0] * (index[1] + count[1] * index[2]);
}

static inline struct box cells_of_block(const struct components *components, const int64_t index[3])
{
    struct box box = components->grid->own;
    for (int axis = 0; axis < 3; axis++) {
        box.lo[axis] += MASK_EDGE * index[axis];
        box.hi[axis] = smaller_index(box.hi[axis], box.lo[axis] + MASK_EDGE);
    }
    return box;
}

/* Doubles the room of a list that is full. */
sdpls_status sdpls_make_room(void *list, int64_t count, int64_t *room, size_t size);

#endif
