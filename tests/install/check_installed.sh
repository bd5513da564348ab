#!/usr/bin/env bash
# Uses the libsdpls that pkg-config finds, from a folder outside the tree.
# Usage: check_installed.sh INSTALLED_EXAMPLES
# OTHER_CC may name a second compiler, to play a host that is not built with ours.
set -euo pipefail

examples=$1
tests=$(cd "$(dirname "$0")/.." && pwd)
libdir=$(pkg-config --variable=libdir sdpls)
includedir=$(pkg-config --variable=includedir sdpls)
read -ra shared_flags <<<"$(pkg-config --cflags --libs sdpls)"
read -ra static_flags <<<"$(pkg-config --static --cflags --libs sdpls)"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$tests/abi/client.c" "$tests"/install/*.c .
unset MAKEFLAGS MAKELEVEL MFLAGS
export LC_ALL=C OMP_NUM_THREADS=2

# run COMPILER SOURCE FLAG...
run() {
    # shellcheck disable=SC2086 # the compiler may come with flags
    $1 "${@:2}" -o program && ./program
}

versions_agree() {
    local version
    version=$(pkg-config --modversion sdpls)
    diff <(echo "$version $version $version") <(run "${CC:-cc}" version.c "${static_flags[@]}")
}

shared_program_runs() {
    run "$1" client.c "${shared_flags[@]}" && readelf -d program | grep 'NEEDED.*libsdpls'
}

static_program_runs() {
    run "$1" client.c -static "${static_flags[@]}" && ! readelf -d program | grep NEEDED
}

# Only libsdpls is static here, so this also works where OpenMP has no static library.
archive_program_runs() {
    run "$1" client.c "${static_flags[@]/#-lsdpls/$libdir/libsdpls.a}" &&
        ! readelf -d program | grep 'NEEDED.*libsdpls'
}

declared_functions() {
    find "$includedir/sdpls" -name '*.h' ! -name mpi.h -exec cat {} + | tr '\n' ' ' |
        grep -o 'SDPLS_API [a-z_ *]*sdpls_[a-z0-9_]*(' | grep -o 'sdpls_[a-z0-9_]*($' | tr -d '(' |
        sort
}

defined_symbols() {
    nm --extern-only --defined-only "$@" | awk 'NF == 3 && $2 != "A" { print $3 }' | sort
}

exports_are_the_headers() {
    diff <(declared_functions) <(defined_symbols -D "$libdir/libsdpls.so" |
        sed '/@SDPLS_PRIVATE_/d; s/@@SDPLS_[0-9.]*$//' | sort)
}

archive_has_only_our_names() {
    defined_symbols "$libdir/libsdpls.a" >symbols && ! grep -Ev '^(\.gomp_critical_user_)?sdpls_' symbols
}

needs_only_libm_and_openmp() {
    readelf -d "$libdir/libsdpls.so" | grep NEEDED >needed &&
        ! grep -Ev '\[(lib(c|m|mvec|pthread|dl|gomp|omp|iomp5)\.so|ld-)' needed
}

libraries_keep_subnormal_numbers() {
    run "${CC:-cc}" subnormal.c -Wl,--no-as-needed "$libdir"/libsdpls*.so -Wl,-rpath,"$libdir"
}

examples_build_and_run() {
    cp -R "$examples" examples && chmod -R u+w examples && make -C examples CFLAGS=-O0 &&
        examples/first
}

# shellcheck source=expect.sh
source "$tests/install/expect.sh"

expect versions_agree
expect examples_build_and_run
compilers=("${CC:-cc}" ${OTHER_CC:+"$OTHER_CC"})
if [[ -f $libdir/libsdpls.so ]]; then
    expect exports_are_the_headers
    expect needs_only_libm_and_openmp
    expect libraries_keep_subnormal_numbers
    for compiler in "${compilers[@]}"; do expect shared_program_runs "$compiler"; done
fi
if [[ -f $libdir/libsdpls.a ]]; then
    expect archive_has_only_our_names
    for compiler in "${compilers[@]}"; do
        expect archive_program_runs "$compiler"
        # LLVM ships no static OpenMP library.
        [[ " ${static_flags[*]} " == *" -lomp "* ]] || expect static_program_runs "$compiler"
    done
fi

report
