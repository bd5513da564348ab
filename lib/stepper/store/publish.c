/* Tells the field where the band is, so that geometry need not search for the interface. */
#include "stepper/store/publish.h"

void sdpls_publish_band(const struct tiles *tiles, double least_level, sdpls_field *phi)
{
    struct field_band *band = phi->band;
    const struct lattice pieces = lattice_of(tiles->grid, BAND_PIECE, BAND_PIECE, BAND_PIECE);
    int shift[3] = {0};
    for (int axis = 0; axis < tiles->grid->dim; axis++)
        shift[axis] = __builtin_ctz((unsigned)tiles->lattice.edge[axis] / BAND_PIECE);
    int8_t *sign = band->signs;
    for (int64_t k = 0; k < pieces.pieces.hi[2]; k++)
        for (int64_t j = 0; j < pieces.pieces.hi[1]; j++) {
            const int64_t row = tile_number(tiles, (int64_t[]){0, j >> shift[1], k >> shift[2]});
            struct tile *const *stored = tiles->stored + row;
            const uint8_t *state = tiles->state + row;
            for (int64_t i = 0; i < pieces.pieces.hi[0]; i++)
                *sign++ = (int8_t)(stored[i >> shift[0]]                ? 0
                                   : state[i >> shift[0]] & TILE_INSIDE ? -1
                                                                        : 1);
        }
    band->is_known = true;
    band->revision = phi->revision;
    band->is_level = !tiles->levels_vary;
    band->clearance = tiles->levels_vary ? least_level : tiles->width;
}
