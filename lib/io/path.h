/* The names of the files that make up one output. */
#ifndef SDPLS_IO_PATH_H
#define SDPLS_IO_PATH_H

#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>

/* A caller's path leaves room for the numbers of a frame and a piece. */
enum { LONGEST_PATH = 4000, PATH_SIZE = LONGEST_PATH + 96 };

struct path {
    char text[PATH_SIZE];
};

sdpls_status sdpls_path_check(const char *path);
bool sdpls_path_ends_in(const char *path, const char *extension);

/* What follows the last slash. */
const char *sdpls_path_name(const char *path);

/* Replaces the extension: "out/a.pvd", "_", 7 and ".vti" give "out/a_0007.vti". */
struct path sdpls_path_numbered(const char *path, const char *separator, int64_t number,
                                const char *extension);

/* Fails with "cannot <action> <path>" and the words for an errno. */
sdpls_status sdpls_path_fail(const char *action, const char *path, int error);

#endif
