#!/usr/bin/env bash
# Builds the module and its test with default integers of 8 bytes, and runs the test.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
build=$PWD
work=$(mktemp -d "$build/wide-integers.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
read -ra compiler <<<"$FC $FCFLAGS -O0 $FORTRAN_WIDE_FLAG"

# The build's own sdpls.mod, which has narrow integers, must stay out of sight.
cp "$build/sdpls_bindings.inc" .
"${compiler[@]}" -I. -c "$root/lib/fortran/sdpls.f90" "$root/tests/hosts/check_fortran.f90"
"$build/libtool" --silent --tag=FC --mode=link "${compiler[@]}" -no-install -o check_fortran ./*.o \
    "$build/libsdpls.la"
./check_fortran

# A wide host can also use the narrow module, by naming the kinds.
[[ " $FC $FCFLAGS " != *" $FORTRAN_WIDE_FLAG "* ]] || exit 0
rm ./*.mod
"${compiler[@]}" -I"$build" -c "$root/tests/hosts/wide_host.f90"
"$build/libtool" --silent --tag=FC --mode=link "${compiler[@]}" -no-install -o wide_host \
    wide_host.o "$build/libsdpls-fortran.la" "$build/libsdpls.la"
./wide_host
