#!/usr/bin/env bash
# Hosts of another MPI than the installed libsdpls-mpi's must be refused, with the cause.
# Usage: check_other_mpi.sh SUFFIX, for the other MPI's mpicc.SUFFIX and mpiexec.SUFFIX
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
other=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$here/../../examples/hosts/slabs.c" .

# is_refused WORDS PACKAGE [FLAG]
is_refused() {
    # shellcheck disable=SC2046 # a list of flags
    "mpicc.$other" slabs.c "${@:3}" $(pkg-config --cflags --libs "$2") -o host || return
    ! MPIEXEC=mpiexec.$other "$here/../mpi/launch" 2 ./host >output 2>&1 || return
    cat output
    grep "libsdpls-mpi was built with .*$1" output
}

# shellcheck source=../install/expect.sh
source "$here/../install/expect.sh"

expect is_refused "this program runs" sdpls -lsdpls-mpi
expect is_refused "the launcher" sdpls-mpi
report
