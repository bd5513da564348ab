#ifndef SDPLS_SOURCE_SOURCE_H
#define SDPLS_SOURCE_SOURCE_H

#include "base/count.h"

#include <sdpls/source.h>

struct sdpls_source {
    reference_count references;
    sdpls_source_kind kind;
    bool has_cutoff;
    double w1, w2;
};

/* NULL is fine. */
sdpls_source *sdpls_source_retain(sdpls_source *source);

#endif
