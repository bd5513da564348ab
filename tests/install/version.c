/* Prints the version as the header's numbers, the header's string and the library give it. */
#include <sdpls.h>
#include <stdio.h>

int main(void)
{
    printf("%d.%d.%d %s %s\n", SDPLS_VERSION_MAJOR, SDPLS_VERSION_MINOR, SDPLS_VERSION_PATCH,
           SDPLS_VERSION_STRING, sdpls_version());
    return 0;
}
