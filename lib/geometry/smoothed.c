/* The smoothed step of phi and its derivative. */
#include "geometry/sweep.h"

#include <math.h>
#include <sdpls/geometry.h>

static void step_of_brick(const struct brick *brick, void *context)
{
    const double width = *(const double *)context;
    FOR_EACH_ROW (j, k, &brick->shape)
        for (int i = 0; i < brick->shape.length[0]; i++) {
            double phi = brick->phi[block_offset(i, j, k)], step = phi > 0;
            if (fabs(phi) < width) {
                double x = phi / width;
                step = smaller(larger((1 + x + sin(PI * x) / PI) / 2, 0), 1);
            }
            brick->out[0][result_offset(i, j, k)] = step;
        }
}

static void delta_of_brick(const struct brick *brick, void *context)
{
    const double width = *(const double *)context;
    FOR_EACH_ROW (j, k, &brick->shape)
        for (int i = 0; i < brick->shape.length[0]; i++) {
            double phi = brick->phi[block_offset(i, j, k)];
            brick->out[0][result_offset(i, j, k)] =
                fabs(phi) < width ? (1 + cos(PI * (phi / width))) / 2 / width : 0;
        }
}

static sdpls_status check_width(double width)
{
    REQUIRE(is_finite(width) && width >= DBL_MIN, "width = %g must be positive and finite", width);
    return SDPLS_OK;
}

static sdpls_status map_field(const sdpls_field *phi, double width, struct sweep sweep,
                              sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct survey_plan plan = {.limit = DBL_MAX, .out = &out, .outputs = 1, .setting = width};
    sweep.margin = width;
    sweep.context = &width;
    return sdpls_sweep_field(phi, plan, check_width(width), &sweep);
}

sdpls_status sdpls_field_heaviside(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(map_field(phi, width, (struct sweep){.outside = 1, .visit = step_of_brick}, out));
}

sdpls_status sdpls_field_delta(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(map_field(phi, width, (struct sweep){.visit = delta_of_brick}, out));
}
