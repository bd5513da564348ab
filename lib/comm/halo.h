/* The values around a rank's box that other ranks hold, or that lie across a periodic side. They
 * are indexed as if the grid went on, so that readers need not know where they came from. */
#ifndef SDPLS_COMM_HALO_H
#define SDPLS_COMM_HALO_H

#include "grid/grid.h"
#include "grid/patch.h"

struct halo;

enum { AT_CENTRES = -1 };

/* Stencils along the axes need no corners, and so 6 neighbours instead of 26. */
enum halo_shape { WITH_CORNERS, WITHOUT_CORNERS };

/* Fills `to`, which lies within the values that this rank owns. */
typedef void (*halo_reader)(const void *context, const struct patch *to);

/* Whether all values of a box among those are known to be one, which it then gives. */
typedef bool (*halo_probe)(const void *context, struct box box, double *value);

/* Whether this rank needs any value of a box of its halo. */
typedef bool (*halo_demand)(const void *context, struct box box);

/* The values that a rank with these cells owns: for faces normal to `face_axis`, the lower face of
 * each cell, and the domain's last face unless it is periodic. */
struct box sdpls_owned_values(const sdpls_grid *grid, struct box cells, int face_axis);

/* Plans a halo of any width for the grid's present boundaries. Local: agree on
 * the status before exchanging. The grid must outlive it. */
sdpls_status sdpls_halo_create(const sdpls_grid *grid, int width, enum halo_shape shape,
                               int face_axis, struct halo **out);

/* The same, for work that follows a band. It travels in small chunks, of which those that are level
 * or not selected cost one value. A rank's own periodic images are not copied at all, so what it
 * was started from, and the context, must stay as they are for as long as the halo is read. */
sdpls_status sdpls_halo_create_sparse(const sdpls_grid *grid, int width, enum halo_shape shape,
                                      int face_axis, struct halo **out);
void sdpls_halo_destroy(struct halo *halo);

/* Collective among neighbours. Between start and finish, the halo must not be read. Finishing it
 * again does nothing. */
sdpls_status sdpls_halo_start(struct halo *halo, halo_reader read, const void *context);
sdpls_status sdpls_halo_start_sparse(struct halo *halo, halo_reader read, halo_probe is_level,
                                     const void *context);
sdpls_status sdpls_halo_start_array(struct halo *halo, const struct patch *own);
sdpls_status sdpls_halo_finish(struct halo *halo);

/* Limits the later exchanges of a sparse halo to what is wanted; the rest may read as 0. Collective
 * among neighbours. */
sdpls_status sdpls_halo_select(struct halo *halo, halo_demand wants, const void *context);

/* Both at once, from this rank's array. */
sdpls_status sdpls_halo_exchange(struct halo *halo, const struct patch *own);

/* Copies the halo's values that `to` covers. */
void sdpls_halo_read(const struct halo *halo, const struct patch *to);

/* Whether all its values in a box are known, from the probe, to be this one. */
bool sdpls_halo_is_level(const struct halo *halo, struct box box, double value);

#endif
