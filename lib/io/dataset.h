/* VTK's ImageData and RectilinearGrid: a .vti or .vtr file holds one rank's cells, and a .pvti or
 * .pvtr file lists such pieces. The path's extension chooses the type. */
#ifndef SDPLS_IO_DATASET_H
#define SDPLS_IO_DATASET_H

#include "field/field.h"
#include "io/draft.h"

/* A scalar or a vector, in a list. VTK's vectors have 3 components, so in 2D the last is NULL. */
struct named_array {
    struct named_array *next;
    int components;
    sdpls_field *fields[3];
    char name[];
};

bool sdpls_dataset_is_rectilinear(const char *path);
struct path sdpls_dataset_piece_path(const char *index_path, int rank);

/* Both open, fill and close the draft. */
sdpls_status sdpls_dataset_draft_piece(struct draft *draft, const char *path,
                                       const sdpls_grid *grid, const struct named_array *arrays);
sdpls_status sdpls_dataset_draft_index(struct draft *draft, const char *path,
                                       const sdpls_grid *grid, const struct named_array *arrays);

#endif
