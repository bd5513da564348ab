#!/bin/sh
# Runs the MPI suites, the main one on each number of ranks.
set -eu

launch=$(dirname "$0")/launch
# A forked test could not use MPI. The TAP log shows a failure at once, before the ranks are ended.
export CK_FORK=no CK_TAP_LOG_FILE_NAME=- CK_VERBOSITY=silent

"$launch" 2 tests/mpi/check_lifetime
for ranks in ${RANKS:-1 2 3 4 7}; do
    echo "# $ranks ranks"
    "$launch" "$ranks" tests/mpi/check_mpi
done
