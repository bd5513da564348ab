/* What a call costs one rank of 32^3 cells among 27, and among 10,648. The network is a mock, so
 * the times are those of the library's own work. They are only shown, but the program fails if
 * traffic or memory grows with the ranks, as it may only in redistancing the whole grid. */
#include "bench/lone_rank.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { STEP, VOLUME, FRACTION, CURVATURE, REDISTANCE_BAND, REDISTANCE, CALLS };
static const char *const names[CALLS] = {
    "step, face arrays", "volume", "fraction", "curvature", "redistance, band of 8", "redistance"};

struct player {
    sdpls_grid *grid;
    sdpls_field *start, *phi, *out;
    sdpls_velocity *velocity;
    sdpls_source *source;
    sdpls_stepper *stepper;
};

static void must(sdpls_status status)
{
    if (status != SDPLS_OK) {
        (void)fprintf(stderr, "status %d: %s\n", status, sdpls_last_error());
        exit(1);
    }
}

static struct player join(int per_axis)
{
    static double speed[(RANK_CELLS + 1) * RANK_CELLS * RANK_CELLS];
    for (size_t i = 0; i < sizeof speed / sizeof *speed; i++)
        speed[i] = 1;
    struct player player;
    must(lone_rank_create(per_axis, &player.grid, &player.start));
    must(sdpls_field_create(player.grid, &player.phi));
    must(sdpls_field_create(player.grid, &player.out));
    must(sdpls_velocity_create_arrays(player.grid, SDPLS_AT_FACES, &player.velocity));
    for (int axis = 0; axis < 3; axis++)
        must(sdpls_velocity_set_component(player.velocity, axis, speed, NULL));
    must(sdpls_source_create(SDPLS_SOURCE_RESTORING, &player.source));
    must(sdpls_stepper_create(player.phi, player.velocity, player.source, SDPLS_SCHEME_WENO5,
                              &player.stepper));
    return player;
}

static void leave(const struct player *player)
{
    sdpls_stepper_destroy(player->stepper);
    sdpls_source_destroy(player->source);
    sdpls_velocity_destroy(player->velocity);
    sdpls_field_destroy(player->out);
    sdpls_field_destroy(player->phi);
    sdpls_field_destroy(player->start);
    sdpls_grid_destroy(player->grid);
}

static sdpls_status make_call(const struct player *player, int call)
{
    double volume;
    switch (call) {
    case STEP:
        return sdpls_stepper_step(player->stepper, 0, 0.1 / RANK_CELLS);
    case VOLUME:
        return sdpls_field_volume(player->phi, &volume);
    case FRACTION:
        return sdpls_field_fraction(player->phi, player->out);
    case CURVATURE:
        return sdpls_field_curvature(player->phi, player->out);
    default:
        return sdpls_field_redistance_band(player->phi, call == REDISTANCE_BAND ? 8 : 0);
    }
}

static double cpu_seconds(const struct player *player, int call, struct rank_costs *costs)
{
    must(sdpls_field_copy(player->start, player->phi));
    rank_costs = (struct rank_costs){0};
    const clock_t start = clock();
    must(make_call(player, call));
    *costs = rank_costs;
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

int main(int argc, char **argv)
{
    const int repeats = argc > 1 && strcmp(argv[1], "--tiny") == 0 ? 1 : 30;
    const struct player players[] = {join(3), join(22)};
    printf("One rank of 32^3 cells: among 27, and the ratio among 10,648 to that\n");
    printf("%-22s %9s %6s %13s %7s %13s %6s\n", "call", "CPU ms", "ratio", "received, kB", "ratio",
           "allocated, kB", "ratio");
    int grown = 0;
    for (int call = 0; call < CALLS; call++) {
        double best[] = {INFINITY, INFINITY};
        struct rank_costs costs[2];
        /* The two take turns, so that both meet the same load on the machine. */
        for (int turn = 0; turn < (call == REDISTANCE ? 2 : 2 * repeats); turn++)
            best[turn % 2] =
                fmin(best[turn % 2], cpu_seconds(&players[turn % 2], call, &costs[turn % 2]));
        const double received = (double)costs[0].bytes_received;
        const double allocated = (double)costs[0].bytes_allocated;
        printf("%-22s %9.2f %6.2f %13.0f %7.2f %13.0f %6.2f\n", names[call], 1e3 * best[0],
               best[1] / best[0], received / 1e3, (double)costs[1].bytes_received / received,
               allocated / 1e3, allocated > 0 ? (double)costs[1].bytes_allocated / allocated : 1);
        grown += call != REDISTANCE && memcmp(&costs[0], &costs[1], sizeof *costs) != 0;
    }
    leave(&players[0]);
    leave(&players[1]);
    if (grown)
        (void)fprintf(stderr, "%d calls need more traffic or memory among more ranks\n", grown);
    return grown != 0;
}
