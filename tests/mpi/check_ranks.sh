#!/bin/sh
# Runs the MPI suites, the main one on each number of ranks in RANKS.
set -eu

here=$(dirname "$0")
SDPLS_TEST_FOLDER=$(mktemp -d)
trap 'rm -rf "$SDPLS_TEST_FOLDER"' EXIT
# A forked test could not use MPI. The TAP log shows a failure at once, before the ranks are ended.
export SDPLS_TEST_FOLDER CK_FORK=no CK_TAP_LOG_FILE_NAME=- CK_VERBOSITY=silent

"$here/launch" 2 tests/mpi/check_lifetime
for ranks in ${RANKS:-1 2 3 4 7}; do
    echo "# $ranks ranks"
    "$here/launch" "$ranks" tests/mpi/check_mpi
done

[ -f "$SDPLS_TEST_FOLDER/parts.pvti" ] || exit 0
for python in ${PYTHON:-} python3 /usr/bin/python3; do
    "$python" -c 'import vtkmodules' 2>/dev/null || continue
    echo "# VTK's reader finds the serial image in the last run's pieces"
    for file in whole.vti parts.pvti; do
        "$python" "$here/../io/read_vtk.py" "$SDPLS_TEST_FOLDER/$file" >"$SDPLS_TEST_FOLDER/$file.txt"
    done
    cmp "$SDPLS_TEST_FOLDER/whole.vti.txt" "$SDPLS_TEST_FOLDER/parts.pvti.txt"
    break
done
