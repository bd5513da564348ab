/* The library's runs that the benchmark times. Each ends the program if a call fails. */
#ifndef BENCH_RUNS_H
#define BENCH_RUNS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The 3D deformation test. */
#define DROP_CENTRE 0.35
#define DROP_RADIUS 0.15
#define DEFORMATION_PERIOD 3.0

int deformation_value(void *user, double t, size_t n, const double *x, double *out);

double *new_values(size_t count);
const char *instruction_set(void);

struct setup {
    int64_t cells;
    int threads, band;
    bool from_arrays; /* on faces, read anew in each step */
    bool row_major;   /* phi and the arrays */
    bool conserve;
    bool single_steps; /* a call of step() each; else one advance() for all */
};

struct speed {
    double cell_steps_per_second, seconds_per_step;
    double bytes;      /* of the library's own memory */
    uint64_t checksum; /* of the bits of phi */
};

/* The paper's 3D case, with UPWIND1 and the basic source. */
struct speed time_published(struct setup setup);

/* The start of the deformation test, with WENO5 and the restoring source. */
struct speed time_default(struct setup setup);

struct outcome {
    double seconds, volume_change;
};

/* The whole deformation test, by this library and by OpenVDB. */
struct outcome run_deformation(struct setup setup);
struct outcome run_openvdb(int cells, int threads);

#ifdef __cplusplus
}
#endif

#endif
