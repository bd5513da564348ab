#!/usr/bin/env bash
# Builds hosts in C++, Fortran and on MPI outside the tree, from the installed .pc files alone, and
# compares their results with C's, bit for bit. Parts that are not installed are left out.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
launch=$here/../mpi/launch
export CC=${CC:-cc} CXX=${CXX:-c++} FC=${FC:-gfortran} MPIFC=${MPIFC:-mpifort}
# The hosts' own arithmetic must be the same in all languages, too.
export CFLAGS='-O1 -ffp-contract=off'
export CXXFLAGS=$CFLAGS FCFLAGS=$CFLAGS FFLAGS=$CFLAGS

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$here"/../../examples/hosts/* "$here/reference.c" "$here/communicators.f90" .
unset MAKEFLAGS MAKELEVEL MFLAGS

# A static installation has no shared library to bring its own dependencies.
libdir=$(pkg-config --variable=libdir sdpls)
export PKG_CONFIG=pkg-config
[[ -f $libdir/libsdpls.so ]] || PKG_CONFIG+=' --static'

found() {
    # shellcheck disable=SC2086 # the command may come with flags
    $1 --version >/dev/null 2>&1
}

# MPI's modules and ours must come from one compiler.
mpi_has_our_fortran() {
    found "$MPIFC" && [[ $($MPIFC --version | head -n 1) == "$($FC --version | head -n 1)" ]] && return
    echo "Left out: the Fortran hosts on MPI, since $MPIFC does not run $FC"
    return 1
}

# compile COMPILER PACKAGES ARGUMENT...
compile() {
    # shellcheck disable=SC2046,SC2086 # lists of words
    $1 $CFLAGS "${@:3}" $($PKG_CONFIG --cflags --libs $2)
}

# headers_are_strict COMPILER LANGUAGE STANDARD; each header must also stand alone.
headers_are_strict() {
    local includedir header flags
    includedir=$(pkg-config --variable=includedir sdpls)
    read -ra flags <<<"$(pkg-config --cflags sdpls-mpi 2>/dev/null || pkg-config --cflags sdpls)"
    for header in "$includedir"/sdpls.h* "$includedir"/sdpls/*.h; do
        [[ $header == *.hpp && $2 == c ]] && continue
        $1 -x "$2" -std="$3" -pedantic -Wall -Wextra -Wconversion -Werror -fsyntax-only \
            "${flags[@]}" - <<<"#include <${header#"$includedir"/}>" || return
    done
}

reference_builds() {
    compile "$CC" sdpls -o reference reference.c && ./reference arrays >arrays.txt &&
        ./reference formula >formula.txt && ! cmp arrays.txt formula.txt
}

# gives_the_bits_of_c PROGRAM CASE [RANKS]
gives_the_bits_of_c() {
    [[ -x $1 ]] || make "$1" || return
    ${3:+"$launch" "$3"} "./$1" >result.txt && diff "$2.txt" result.txt
}

fortran_needs_no_mpi() {
    ! $PKG_CONFIG --libs sdpls-fortran | grep -e -lmpi && ! ldd halos | grep libmpi
}

fortran_links_statically() {
    PKG_CONFIG='pkg-config --static' compile "$FC" sdpls-fortran -static -o static halos.f90 &&
        ./static | diff arrays.txt -
}

# Such arguments could only be passed as copies, which the field would outlive.
copies_do_not_compile() {
    local change
    for change in 's/, target ::/ ::/' 's/start_drop(phi/start_drop(2 * phi/' \
        's/grid, interior/grid, 2 * interior/'; do
        sed "$change" halos.f90 >copy.f90
        if compile "$FC" sdpls-fortran -fsyntax-only copy.f90; then return 1; fi
    done
}

cxx_links_mpi() {
    compile "$CXX" sdpls-mpi -o program -x c++ - <<'END' && ./program
#include <sdpls.hpp>
#include <sdpls/mpi.h>
int main() { return sdpls_mpi_grid_get_traffic(sdpls::grid(), 0, 0, 0) != SDPLS_ERROR_ARGUMENT; }
END
}

fortran_passes_communicators() {
    compile "$MPIFC" 'sdpls-mpi sdpls-fortran' -o communicators communicators.f90 &&
        "$launch" 3 ./communicators
}

cmake_finds_us() {
    cmake -S . -B build && cmake --build build && build/lambda | diff formula.txt - &&
        { ! pkg-config --exists sdpls-fortran || build/halos | diff arrays.txt -; }
}

# shellcheck source=../install/expect.sh
source "$here/../install/expect.sh"

expect reference_builds
expect headers_are_strict "$CC" c c99
if found "$CXX"; then
    expect headers_are_strict "$CXX" c++ c++11
    expect gives_the_bits_of_c lambda formula
    if found cmake && [[ -f $libdir/libsdpls.so ]]; then expect cmake_finds_us; fi
    if pkg-config --exists sdpls-mpi; then expect cxx_links_mpi; fi
fi
if pkg-config --exists sdpls-fortran; then
    expect gives_the_bits_of_c halos arrays
    expect fortran_needs_no_mpi
    expect copies_do_not_compile
    # LLVM ships no static OpenMP library.
    if [[ -f $libdir/libsdpls-fortran.a && " $(pkg-config --static --libs sdpls) " != *" -lomp "* ]]; then
        expect fortran_links_statically
    fi
fi
if pkg-config --exists sdpls-mpi && found "${MPIEXEC:-mpiexec}"; then
    for ranks in 1 3; do expect gives_the_bits_of_c slabs arrays "$ranks"; done
    if pkg-config --exists sdpls-fortran && mpi_has_our_fortran; then
        for ranks in 2 7; do expect gives_the_bits_of_c halos-mpi arrays "$ranks"; done
        expect fortran_passes_communicators
    fi
fi

report
