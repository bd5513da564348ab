#!/usr/bin/env bash
# Runs the examples and draws their figures.
set -euo pipefail

if (($# != 2)) || [[ $1 == -* ]]; then
    echo "Usage: $0 BUILD_DIR OUT_DIR"
    echo "Runs the programs in BUILD_DIR/examples, and leaves figures and their data in OUT_DIR."
    [[ ${1-} == --help ]]
    exit
fi

fail() {
    echo "demo.sh: $1" >&2
    exit 1
}

[[ -x $1/examples/vortex ]] || fail "$1/examples/vortex is missing; run make first"
command -v gnuplot >/dev/null || fail "the figures need gnuplot; on Debian, install gnuplot-nox"
here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
mkdir -p "$2/data"
cd "$2"

# show NAME PROGRAM [OPTION]... runs a case into data/NAME and prints its errors.
show() {
    "$build/examples/$2" "${@:3}" --out "data/$1" | grep -v '^The files are in'
}

# The same, for the runs that only a figure needs.
run() {
    show "$@" >/dev/null
}

# draw NAME [SCRIPT [SETTINGS]] makes NAME.png.
draw() {
    GNUPLOT_LIB=$here/plots gnuplot -e "name = '$1'; ${3-}" style.gp "${2-$1}.gp"
    echo "Drew $PWD/$1.png"
}

paper_cases() {
    local paper=(--scheme upwind1 --source basic) case scheme
    for case in vortex periodic; do
        show "$case-paper" "$case" --study "${paper[@]}"
        show "$case-default" "$case" --study --cells 400
        run "$case-plain" "$case" --source none --cells 100 --every 0
    done
    show linear3d-paper linear3d --study --cells 100 --every 20 "${paper[@]}"
    show linear3d-default linear3d --study --cells 100 --every 20
    run linear3d-plain linear3d --source none --cells 50 --every 0

    for scheme in upwind1 weno5; do
        run "source-on-$scheme" vortex --scheme "$scheme" --end 0.875 --every 20
        run "source-off-$scheme" vortex --scheme "$scheme" --end 0.875 --every 20 --source none
        run "cutoff-on-$scheme" periodic --scheme "$scheme" --every 20
        run "cutoff-off-$scheme" periodic --scheme "$scheme" --every 20 --source basic --cutoff none
    done
}

standard_tests() {
    show reversed-vortex standard --case vortex --every 10
    run reversed-vortex-plain standard --case vortex --every 10 --source none
    show zalesak standard --case zalesak
    show deformation standard --case deformation --every 10
    show crystal crystal/crystal
}

figures() {
    draw overview
    draw vortex-interface
    draw gradient-source
    draw gradient-cutoff
    for case in vortex periodic linear3d; do
        draw "$case-history" history "case = '$case'"
        draw "$case-study" study "case = '$case'"
    done
    draw linear3d-interface
    draw standard-2d
    draw standard-3d
    draw crystal
}

# The flow solver takes the second core meanwhile.
solver=
if [[ -x $build/examples/two-phase/two-phase ]]; then
    "$here/two-phase/demo.sh" "$build" "$PWD" bubble skirted-bubble dam-break rayleigh-taylor \
        dense-drop collision sphere pendant jet slope cylinder >data/two-phase.log 2>&1 &
    solver=$!
fi

paper_cases
standard_tests
figures
if [[ -x $build/examples/two-phase-3d/two-phase-3d ]]; then
    "$here/two-phase-3d/demo.sh" "$build" "$PWD" --cells 32
fi

if [[ $solver ]]; then
    printf '\nWaiting for the two-phase flows\n'
    wait "$solver" || fail "a two-phase flow failed: $(tail -n 1 data/two-phase.log)"
    cat data/two-phase.log
fi
