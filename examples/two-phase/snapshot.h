/* Pictures of a run: STEM.pvd for ParaView, STEM-interface.csv and STEM-velocity.csv for gnuplot.
 */
#ifndef TWO_PHASE_SNAPSHOT_H
#define TWO_PHASE_SNAPSHOT_H

#include "common/output.h"
#include "flow.h"

struct snapshots {
    file_path stem;
    csv_file interface;
};

struct snapshots snapshots_open(const char *stem);
void snapshots_add(struct snapshots *snapshots, struct flow *flow);

/* Also writes the final velocity. */
void snapshots_close(struct snapshots *snapshots, struct flow *flow);

#endif
