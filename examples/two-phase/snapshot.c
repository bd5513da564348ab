#include "snapshot.h"

#include "coupling.h"

enum { ARROWS_ACROSS = 20 };

struct snapshots snapshots_open(const char *stem)
{
    return (struct snapshots){path_of("%s", stem),
                              csv_open(path_of("%s-interface.csv", stem).text, "t,x,y")};
}

/* Joins the crossings on the square between centres (i, j) and (i + 1, j + 1), in pairs. */
static void write_segments(csv_file *csv, const struct flow *flow, int i, int j)
{
    const struct mac *mac = &flow->mac;
    int points = 0;
    for (int edge = 0; edge < 4; edge++) {
        int axis = edge % 2;
        ptrdiff_t low = i + (edge == 3) + (j + (edge == 2)) * mac->step[1];
        double crossing = flow->crossing[axis][low];
        if (crossing < 0)
            continue;
        double row[] = {flow->time, mac->centre[0][low], mac->centre[1][low]};
        row[1 + axis] += crossing * mac->distance[axis][low + mac->step[axis]];
        csv_row(csv, row);
        if (++points % 2 == 0)
            csv_gap(csv);
    }
}

void snapshots_add(struct snapshots *snapshots, struct flow *flow)
{
    flow_centre_velocity(flow);
    coupling_write_frame(flow->coupling, path_of("%s.pvd", snapshots->stem.text).text, flow->time);
    for (int j = 0; j + 1 < flow->mac.cells[1]; j++)
        for (int i = 0; i + 1 < flow->mac.cells[0]; i++)
            write_segments(&snapshots->interface, flow, i, j);
}

void snapshots_close(struct snapshots *snapshots, struct flow *flow)
{
    csv_close(&snapshots->interface);
    flow_centre_velocity(flow);
    const struct mac *mac = &flow->mac;
    int skip = (mac->cells[0] + ARROWS_ACROSS - 1) / ARROWS_ACROSS;
    csv_file csv = csv_open(path_of("%s-velocity.csv", snapshots->stem.text).text, "x,y,u,v");
    for (int j = skip / 2; j < mac->cells[1]; j += skip) {
        for (int i = skip / 2; i < mac->cells[0]; i += skip) {
            ptrdiff_t c = i + j * mac->step[1];
            csv_row(&csv, (double[]){mac->centre[0][c], mac->centre[1][c],
                                     flow->centred_velocity[0][c], flow->centred_velocity[1][c]});
        }
    }
    csv_close(&csv);
}
