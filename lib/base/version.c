#include <sdpls/version.h>

const char *sdpls_version(void)
{
    return SDPLS_VERSION_STRING;
}
