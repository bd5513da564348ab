/* A piece shifts phi some cells beyond its own, which may be another rank's or lie across a
 * periodic side. There it is a guest: it adds to the sums of the part that it stands for, and
 * learns their totals. Ranks send each other the cells of pieces only, so the messages follow the
 * interface. */
#ifndef SDPLS_STEPPER_CONSERVE_GUESTS_H
#define SDPLS_STEPPER_CONSERVE_GUESTS_H

#include "base/list.h"
#include "comm/comm.h"
#include "geometry/drops/components.h"

/* As the receiver indexes it. All are doubles, as messages are. */
struct guest_cell {
    double index[3];
    double guest; /* counted from 0 among those of one sender, in the order of their first cells */
    double name, defect;
};

/* A rank with cells within reach; this rank may be its own neighbour. Of the two entries of each
 * array, the first is for what comes in, and the second for what goes out. */
struct neighbour {
    int rank;
    double cells[2];
    int64_t guests[2];
};

struct guests {
    const sdpls_grid *grid;
    size_t record_size;
    struct {
        LIST_OF(struct neighbour);
    } neighbours;
    struct message *messages;
    /* All in the order of the neighbours: the cells, as above, and the part of each guest sent. */
    struct {
        LIST_OF(struct guest_cell);
    } cells[2];
    struct {
        LIST_OF(int64_t);
    } hosts;
    struct {
        LIST_OF(double);
    } records; /* room for one per host */
    int64_t count;
};

sdpls_status sdpls_guests_init(struct guests *guests, const sdpls_grid *grid, size_t record_size);
void sdpls_guests_clear(struct guests *guests);

/* Sends the cells of the parts to the ranks nearby. Afterward the `guest` of each cell that came in
 * counts among all guests. `blocks` are those of the components. Collective; one status for all. */
struct volume_block;
sdpls_status sdpls_guests_invite(struct guests *guests, const struct components *components,
                                 struct volume_block *const blocks[]);

/* As sdpls_components_merge, for the records of the parts followed by those of the guests. Their
 * size is a multiple of a double's. */
sdpls_status sdpls_guests_merge(struct guests *guests, struct components *components, void *records,
                                size_t size, record_merger merge);

#endif
