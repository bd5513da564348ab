/* Moves phi between the host's array and the tiles. Nothing else in a stepper touches that array,
 * so a call that fails before its commit has changed nothing. */
#ifndef SDPLS_STEPPER_STORE_TRANSFER_H
#define SDPLS_STEPPER_STORE_TRANSFER_H

#include "stepper/store/tiles.h"

/* Stores the tiles that reach into the band, clamped to it. Refuses values that are not finite. */
sdpls_status sdpls_load(struct tiles *tiles, const struct patch *phi, int threads);

void sdpls_commit(struct tiles *tiles, const struct patch *phi, int threads);

#endif
