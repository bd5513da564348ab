/* With this macro, which a builder's flags may hold, glibc offers another strerror_r than POSIX. */
#undef _GNU_SOURCE
#include "io/path.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

sdpls_status sdpls_path_check(const char *path)
{
    REQUIRE_POINTER(path);
    REQUIRE(strlen(path) <= LONGEST_PATH, "path has %zu bytes; the limit is %d", strlen(path),
            LONGEST_PATH);
    return SDPLS_OK;
}

bool sdpls_path_ends_in(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, extension) == 0;
}

const char *sdpls_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

struct path sdpls_path_numbered(const char *path, const char *separator, int64_t number,
                                const char *extension)
{
    struct path numbered;
    (void)snprintf(numbered.text, sizeof numbered.text, "%.*s%s%04" PRId64 "%s",
                   (int)(strrchr(path, '.') - path), path, separator, number, extension);
    return numbered;
}

sdpls_status sdpls_path_fail(const char *action, const char *path, int error)
{
    char cause[128];
    const int failed = strerror_r(error, cause, sizeof cause);
    if (failed)
        (void)snprintf(cause, sizeof cause, "error %d", error);
    return FAIL(error == ENOMEM ? SDPLS_ERROR_MEMORY : SDPLS_ERROR_IO, "cannot %s \"%.700s\": %s%s",
                action, path, cause, error == ENOENT ? "; create its folder first" : "");
}
