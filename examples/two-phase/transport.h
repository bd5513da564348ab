/* Momentum that moves with the mass that carries it, for large ratios of density. */
#ifndef TWO_PHASE_TRANSPORT_H
#define TWO_PHASE_TRANSPORT_H

#include "flow.h"

/* What enters through a side has the velocity `stream`. */
struct transport *transport_create(const struct mac *mac, const double stream[2]);
void transport_destroy(struct transport *transport);

/* Sets flow->advected from flow->flux. The density and the fractions must still be those of the
 * step's start. */
void transport_momentum(struct flow *flow, double dt);

#endif
