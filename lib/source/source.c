#include "source/source.h"

#include "base/memory.h"
#include "base/number.h"

sdpls_status sdpls_source_create(sdpls_source_kind kind, sdpls_source **out)
{
    REQUIRE_POINTER(out);
    *out = NULL;
    REQUIRE(kind == SDPLS_SOURCE_BASIC || kind == SDPLS_SOURCE_RESTORING,
            "kind = %d is neither SDPLS_SOURCE_BASIC nor SDPLS_SOURCE_RESTORING", (int)kind);
    sdpls_source *source;
    ALLOCATE(source, 1, "a source");
    source->kind = kind;
    *out = sdpls_source_retain(source);
    return SDPLS_OK;
}

sdpls_status sdpls_source_set_cutoff(sdpls_source *source, double w1, double w2)
{
    REQUIRE_POINTER(source);
    REQUIRE(is_finite(w1) && is_finite(w2), "the cut-off w1 = %g, w2 = %g must be finite", w1, w2);
    REQUIRE(w1 >= 0, "w1 = %g is negative; the cut-off's widths are values of |phi|", w1);
    REQUIRE(w2 > w1 && w2 - w1 > 1e-200, "w2 = %g must be greater than w1 = %g", w2, w1);
    source->has_cutoff = true;
    source->w1 = w1;
    source->w2 = w2;
    return SDPLS_OK;
}

sdpls_source *sdpls_source_retain(sdpls_source *source)
{
    if (source)
        count_retain(&source->references);
    return source;
}

void sdpls_source_destroy(sdpls_source *source)
{
    if (source && count_release(&source->references))
        free(source);
}
