/* Checks of the library's own logic, never of a caller's input. They are active with -DSDPLS_DEBUG
 * (configure --enable-debug); otherwise the condition is compiled, but not evaluated. */
#ifndef SDPLS_BASE_ASSERT_H
#define SDPLS_BASE_ASSERT_H

#ifdef SDPLS_DEBUG
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)(0 && (condition)))
#endif

#endif
