/** @file
 *  How calls report failure. */
#ifndef SDPLS_STATUS_H
#define SDPLS_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

/** Marks the functions that the library exports. */
#if defined(__GNUC__)
#define SDPLS_API __attribute__((visibility("default")))
#else
#define SDPLS_API
#endif

/** The outcome of a call. Later releases may add values. */
typedef enum sdpls_status {
    SDPLS_OK = 0,              /**< Success. */
    SDPLS_ERROR_ARGUMENT = 1,  /**< An argument is NULL, out of range or does not fit another. */
    SDPLS_ERROR_MEMORY = 2,    /**< Memory ran out. */
    SDPLS_ERROR_UNSTABLE = 3,  /**< The time step is too large. */
    SDPLS_ERROR_VALUE = 4,     /**< A field or velocity holds a NaN, infinite or huge value. */
    SDPLS_ERROR_CALLBACK = 5,  /**< A callback returned non-zero. */
    SDPLS_ERROR_IO = 6,        /**< A file could not be written. */
    SDPLS_ERROR_NOT_FOUND = 7, /**< There is no interface, or no contact point, to work on. */
    SDPLS_ERROR_LIMIT = 8,     /**< The call would take more steps than allowed. */
    SDPLS_ERROR_COMMUNICATION = 9, /**< A message between ranks failed. */
    SDPLS_STOPPED = 10             /**< The monitor ended the run; phi holds the last step. */
} sdpls_status;

/** This thread's last failure, in words; empty before the first.
 *  @return the library's string, valid until this thread's next call of the library */
SDPLS_API const char *sdpls_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
