/* Stands between the library and its allocator. Fresh memory holds signalling NaNs, so arithmetic
 * on what the library has not set raises an exception. */
#ifndef TESTS_FAULTS_LEDGER_H
#define TESTS_FAULTS_LEDGER_H

#include <stdbool.h>

/* Makes the nth allocation from now fail, counted from 1. */
void fail_allocation(long nth);

/* Tells whether that allocation was reached, and lets all further ones succeed. */
bool allocation_has_failed(void);

int live_allocations(void);

#endif
