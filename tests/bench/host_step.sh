#!/usr/bin/env bash
# Compares a host's whole step with that of release 1.0, which it builds from the repository's
# history. `make bench-host-step` starts it in the build folder. Usage: host_step.sh TREE [--tiny]
set -euo pipefail

tree=$1
release=c298ac38f4f8910b43b6483aee8be81a3e84a6d9
old=$PWD/release-1.0
cells=128 rounds=5
if [[ ${2-} == --tiny ]]; then cells=16 rounds=1 CFLAGS=-O0; fi

build_release() {
    rm -rf "$old"
    mkdir "$old"
    git -C "$tree" archive "$release" | tar -x -C "$old"
    cd "$old"
    autoreconf --install
    ./configure --disable-static CC="$CC" CFLAGS="$CFLAGS"
    MAKEFLAGS='' make -j"$(getconf _NPROCESSORS_ONLN)" libsdpls.la
    # shellcheck disable=SC2086 # a command, and a list of flags
    ./libtool --mode=link --tag=CC $CC $CFLAGS -DFOR_RELEASE_1_0 -Iinclude -I"$tree/tests" \
        -no-install -o host_step "$tree/tests/bench/host_step.c" libsdpls.la -lm
    echo "$CC $CFLAGS" >flags
}

today() { tests/bench/host_step cells=$cells "$@"; }
release() { "$old/host_step" cells=$cells "$@"; }
ranks() { "$tree/tests/mpi/launch" 2 tests/bench/host_step_mpi cells=$cells "$@"; }

# compare NAME COMMAND BASELINE: runs the two in turn, and prints the round of the median ratio.
compare() {
    local round
    for ((round = 0; round < rounds; round++)); do
        echo "$($2) $($3)"
    done | awk 'NF == 4 { print ($3 + $4) / ($1 + $2), $0 }' | sort -g |
        awk -v name="$1" -v rounds=$rounds '
            { row[NR] = $0; ratio[NR] = $1 }
            END {
                if (NR < rounds) exit 1
                split(row[int((NR + 1) / 2)], t)
                printf "  %-40s %7.2f + %6.2f  %7.2f + %6.2f  %5.2f (%.2f to %.2f)\n",
                    name, t[2], t[3], t[4], t[5], t[1], ratio[1], ratio[NR]
            }'
}

echo "A host's step at $cells^3, in ms of transport + geometry; its baseline; the ratio of speeds"
if ! git -C "$tree" cat-file -e "$release" 2>/dev/null; then
    echo "  Release 1.0 is left out: it needs a clone with the whole history."
else
    if [[ $(cat "$old/flags" 2>/dev/null) != "$CC $CFLAGS" ]]; then
        trap 'tail -n 30 "$old.log" >&2' EXIT
        (build_release) >"$old.log" 2>&1
        trap - EXIT
    fi
    compare "one drop; 1.0" "today band=5" "release band=8"
    compare "64 drops; 1.0" "today band=5 drops=4 steps=9" "release band=8 drops=4 steps=9"
    compare "  with conservation; 1.0 without" "today band=5 drops=4 steps=9 conserve=1" \
        "release band=8 drops=4 steps=9"
    compare "no band; 1.0" "today steps=9" "release steps=9"
fi
compare "one drop; the same in twice the box" "today band=5" "today band=5 box=2"
compare "two threads; one" "today band=5 threads=2" "today band=5"
compare "  with 64 drops" "today band=5 drops=4 steps=9 threads=2" "today band=5 drops=4 steps=9"
if [[ -x tests/bench/host_step_mpi && -n ${MPIEXEC-} ]]; then
    compare "two ranks; one" "ranks band=5" "today band=5"
    compare "  with 64 drops" "ranks band=5 drops=4 steps=9" "today band=5 drops=4 steps=9"
fi
compare "64 drops, stretched 2:1; uniform" "today stretch=2 drops=4 steps=9" "today drops=4 steps=9"
compare "  in a band" "today stretch=2 band=5 drops=4 steps=9" \
    "today band=5 drops=4 steps=9"
compare "a slab of one cell; 2D" "today depth=1 box=8 drops=32 band=5" \
    "today depth=2 box=8 drops=32 band=5"
