/* A .pvd file lists the frames of a time series. It is the series' whole state, and is read again
 * for each frame, so a restarted host continues it like any other. */
#ifndef SDPLS_IO_SERIES_H
#define SDPLS_IO_SERIES_H

#include "io/draft.h"

struct path sdpls_series_frame_path(const char *path, int64_t frame, const char *extension);

/* Opens, fills and closes the draft: the frames that `path` lists before `time`, and a new one,
 * whose number it gives. */
sdpls_status sdpls_series_draft(struct draft *draft, const char *path, double time,
                                const char *extension, int64_t *frame);

#endif
