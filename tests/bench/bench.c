/* Prints the library's speed as ratios to baselines that it measures in the same run. */
#include "bench/runs.h"
#include "bench/yardstick.h"

#include <sdpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct sizes {
    long triad;
    int published, cube;
};

static void bench_published(struct sizes sizes)
{
    const double bandwidth = triad_bandwidth(sizes.triad);
    const struct speed one = time_published((struct setup){.cells = sizes.published, .threads = 1});
    const struct speed two = time_published((struct setup){.cells = sizes.published, .threads = 2});
    printf("UPWIND1 with the basic source, %d x %d x %d\n", sizes.published,
           sizes.published * 3 / 10, sizes.published);
    printf("  triad bandwidth           %7.1f GB/s\n", 1e-9 * bandwidth);
    printf("  one thread                %7.1f M cell-steps/s  %5.2f x triad at 88 bytes each\n",
           1e-6 * one.cell_steps_per_second, 88 * one.cell_steps_per_second / bandwidth);
    printf("  two threads               %7.1f M cell-steps/s  %5.2f x one thread, %s bits\n",
           1e-6 * two.cell_steps_per_second, one.seconds_per_step / two.seconds_per_step,
           one.checksum == two.checksum ? "the same" : "OTHER");
}

static double report_stages(const char *name, struct setup setup, double baseline,
                            const char *baseline_name)
{
    const double speed = 3 * time_default(setup).cell_steps_per_second;
    printf("  %-25s %7.1f M cell-stages/s %5.2f x %s\n", name, 1e-6 * speed, speed / baseline,
           baseline_name);
    return speed;
}

static void bench_dense(struct sizes sizes)
{
    const double textbook = textbook_weno5_speed(sizes.cube);
    const struct setup whole = {.cells = sizes.cube, .threads = 1};
    struct setup setup = whole;
    printf("WENO5 with the restoring source, dense, %d^3\n", sizes.cube);
    printf("  textbook WENO5, no source %7.1f M cell-stages/s\n", 1e-6 * textbook);
    const double one = report_stages("callback, advance", setup, textbook, "textbook");
    setup.threads = 2;
    report_stages("  two threads", setup, one, "one thread");
    setup = whole;
    setup.single_steps = true;
    const double steps = report_stages("callback, step", setup, textbook, "textbook");
    setup.row_major = true;
    report_stages("  row-major", setup, steps, "column-major");
    setup.row_major = false;
    setup.from_arrays = true;
    const double arrays = report_stages("face arrays, step", setup, textbook, "textbook");
    setup.row_major = true;
    report_stages("  row-major", setup, arrays, "column-major");
}

static void bench_band(struct sizes sizes)
{
    const int coarse = 2 * sizes.cube, fine = 4 * sizes.cube;
    const struct speed one = time_default((struct setup){.cells = coarse, .threads = 1, .band = 8});
    const struct speed two = time_default((struct setup){.cells = coarse, .threads = 2, .band = 8});
    const struct speed large = time_default((struct setup){.cells = fine, .threads = 1, .band = 8});
    printf("WENO5 with the restoring source, band of 8, one sphere\n");
    printf("  %4d^3, one thread        %7.2f ms per step\n", coarse, 1e3 * one.seconds_per_step);
    printf("  %4d^3, two threads       %7.2f ms per step     %5.2f x as fast\n", coarse,
           1e3 * two.seconds_per_step, one.seconds_per_step / two.seconds_per_step);
    printf("  %4d^3, one thread        %7.2f ms per step     %5.2f x as long\n", fine,
           1e3 * large.seconds_per_step, large.seconds_per_step / one.seconds_per_step);
    printf("    the library's memory    %7.1f MB              %5.2f x phi\n", 1e-6 * large.bytes,
           large.bytes / (8.0 * fine * fine * fine));
}

static void bench_deformation(struct sizes sizes)
{
    printf("3D deformation to T = 3, band of 5, with conservation\n");
    const struct outcome ours = run_deformation(
        (struct setup){.cells = sizes.cube, .threads = 1, .band = 5, .conserve = true});
    printf("  %4d^3, one thread        %7.2f s, volume %+7.0e %%\n", sizes.cube, ours.seconds,
           100 * ours.volume_change);
#ifdef HAVE_OPENVDB
    const struct outcome theirs = run_openvdb(sizes.cube, 1);
    printf("    OpenVDB                 %7.2f s, volume %+7.2f %%  %5.2f x as long\n",
           theirs.seconds, 100 * theirs.volume_change, theirs.seconds / ours.seconds);
#else
    printf("    OpenVDB was not found by configure\n");
#endif
}

static const struct section {
    const char *name;
    void (*run)(struct sizes sizes);
} sections[] = {{"published", bench_published},
                {"dense", bench_dense},
                {"band", bench_band},
                {"deformation", bench_deformation}};

enum { SECTIONS = sizeof sections / sizeof *sections };

int main(int argc, char **argv)
{
    struct sizes sizes = {40000000, 200, 128};
    unsigned chosen = 0;
    for (int i = 1; i < argc; i++) {
        int section = 0;
        while (section < SECTIONS && strcmp(argv[i], sections[section].name) != 0)
            section++;
        if (section < SECTIONS) {
            chosen |= 1U << section;
        } else if (strcmp(argv[i], "--tiny") == 0) {
            sizes = (struct sizes){100000, 20, 16};
        } else {
            fprintf(stderr,
                    "bench: unknown argument %s; use --tiny, published, dense, band or "
                    "deformation\n",
                    argv[i]);
            return EXIT_FAILURE;
        }
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("libsdpls %s, %s kernels\n", sdpls_version(), instruction_set());
    for (int section = 0; section < SECTIONS; section++)
        if (!chosen || chosen >> section & 1)
            sections[section].run(sizes);
    return EXIT_SUCCESS;
}
