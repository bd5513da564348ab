#!/usr/bin/env bash
# Runs the two-phase example and draws its figures.
set -euo pipefail

if (($# < 2)) || [[ $1 == -* ]]; then
    echo "Usage: $0 BUILD_DIR OUT_DIR [bubble|rest|oscillation|wetting]..."
    echo "Runs these cases, or else the bubble, and leaves figures and their data in OUT_DIR."
    [[ ${1-} == --help ]]
    exit
fi

fail() {
    echo "demo.sh: $1" >&2
    exit 1
}

program=examples/two-phase/two-phase
[[ -x $1/$program ]] || fail "$1/$program is missing; install CHOLMOD, then configure and make"
command -v gnuplot >/dev/null || fail "the figures need gnuplot; on Debian, install gnuplot-nox"
here=$(cd "$(dirname "$0")" && pwd)
program=$(cd "$1" && pwd)/$program
mkdir -p "$2"
cd "$2"
shift 2

for case in "${@-bubble}"; do
    if [[ $case == wetting ]]; then
        for angle in 30 60 120 150; do
            "$program" --case wetting --angle "$angle" --frames 1 --out data/two-phase
        done
    else
        "$program" --case "$case" --out data/two-phase
    fi
    GNUPLOT_LIB=$here/plots:$here/../plots gnuplot -e "name = 'two-phase-$case'" \
        style.gp two-phase.gp "$case.gp"
    echo "Drew $PWD/two-phase-$case.png"
done
