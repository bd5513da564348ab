/** @file
 *  The version, at compile time and at run time. */
#ifndef SDPLS_VERSION_H
#define SDPLS_VERSION_H

#include <sdpls/status.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SDPLS_VERSION_MAJOR 1        /**< Stays as long as programs keep working unchanged. */
#define SDPLS_VERSION_MINOR 1        /**< Grows when the API does. */
#define SDPLS_VERSION_PATCH 0        /**< Grows with corrections. */
#define SDPLS_VERSION_STRING "1.1.0" /**< The three numbers as text. */

/** The version of the library that the program runs with.
 *  @return a constant string in the form of #SDPLS_VERSION_STRING */
SDPLS_API const char *sdpls_version(void);

#ifdef __cplusplus
}
#endif

#endif
