/* The smoothed step of phi and its derivative. */
#include "geometry/pass.h"

#include "geometry/kernels/pointwise.h"

#include <sdpls/geometry.h>

struct smoothing {
    enum smoothed kind;
    double width;
};

static void smooth_block(const struct block *block, void *context)
{
    const struct smoothing *smoothing = context;
    KERNEL(smooth, block->grid->isa)
    (block->phi, &block->shape, smoothing->kind, smoothing->width, block->out[0]);
}

static sdpls_status check_width(double width)
{
    REQUIRE(is_finite(width) && width >= DBL_MIN, "width = %g must be positive and finite", width);
    return SDPLS_OK;
}

static sdpls_status map_field(const sdpls_field *phi, enum smoothed kind, double width,
                              sdpls_field *out)
{
    REQUIRE_POINTER(phi);
    const struct scan_plan plan = {.limit = DBL_MAX, .out = &out, .outputs = 1, .setting = width};
    const struct pass pass = {.margin = width,
                              .outside = kind == SMOOTHED_STEP,
                              .visit = smooth_block,
                              .context = &(struct smoothing){kind, width}};
    return sdpls_pass_field(phi, plan, check_width(width), &pass);
}

sdpls_status sdpls_field_heaviside(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(map_field(phi, SMOOTHED_STEP, width, out));
}

sdpls_status sdpls_field_delta(const sdpls_field *phi, double width, sdpls_field *out)
{
    return TRACE(map_field(phi, SMOOTHED_DELTA, width, out));
}
