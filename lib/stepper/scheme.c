#include "stepper/scheme.h"

#include "stepper/constants.h"

static void upwind1(enum isa isa, const struct slope_arguments *arguments)
{
    KERNEL(upwind1_slopes, isa)(arguments);
}

static void weno5(enum isa isa, const struct slope_arguments *arguments)
{
    KERNEL(weno5_slopes, isa)(arguments);
}

static const struct scheme schemes[] = {
    /* A quadratic ghost makes the central difference the one-sided one of second order. */
    [SDPLS_SCHEME_UPWIND1] = {.name = "UPWIND1",
                              .slopes = upwind1,
                              .reach = 1,
                              .ghost_degree = 2,
                              .on_faces = true,
                              .least_band = 2,
                              .cfl = 0.9,
                              .full = {1, {{0, 1}}, MOST_TRAVEL}},
    [SDPLS_SCHEME_WENO5] = {.name = "WENO5",
                            .slopes = weno5,
                            .reach = 3,
                            .ghost_degree = 4,
                            .least_band = 4,
                            .cfl = 0.8,
                            .full = {3, {{0, 1}, {1, 0.25}, {0.5, 2.0 / 3}}, MOST_TRAVEL},
                            .quick = {2, {{0, 1}, {1, 0.5}}, MOST_QUICK_TRAVEL}},
};

const struct scheme *sdpls_find_scheme(sdpls_scheme scheme)
{
    return (size_t)scheme < sizeof schemes / sizeof *schemes ? &schemes[scheme] : NULL;
}
