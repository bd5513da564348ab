/* A file that is written under a temporary name, and takes its own only once it is complete. */
#ifndef SDPLS_IO_DRAFT_H
#define SDPLS_IO_DRAFT_H

#include "io/path.h"

#include <stdio.h>

/* All zeros is a draft that was never opened; committing or discarding it does nothing. */
struct draft {
    struct path path, temporary;
    FILE *file;
    bool exists;
    int error; /* the first errno of a write; later writes do nothing */
};

sdpls_status sdpls_draft_open(struct draft *draft, const char *path);

void sdpls_draft_write(struct draft *draft, const void *bytes, size_t size);
void sdpls_draft_print(struct draft *draft, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reports any write that failed. After success, the contents are on the disk. */
sdpls_status sdpls_draft_close(struct draft *draft);

/* Puts a closed draft in the place of its file. */
sdpls_status sdpls_draft_commit(struct draft *draft);

/* Removes what was not committed. Call it whatever happened before. */
void sdpls_draft_discard(struct draft *draft);

#endif
