#!/usr/bin/env bash
# Runs the two-phase example and draws its figures.
set -euo pipefail

# The snapshots that each case's figure needs.
declare -A frames=([bubble]=6 [skirted-bubble]=6 [rest]=1 [oscillation]=6 [wetting]=1 [dam-break]=12
    [rayleigh-taylor]=5 [dense-drop]=2 [collision]=8 [cylinder]=1 [sphere]=1 [pendant]=8 [jet]=6 [slope]=3)

# The cases that share another's script.
declare -A script=([skirted-bubble]=bubble [sphere]=oscillation)

if (($# < 2)) || [[ $1 == -* ]]; then
    echo "Usage: $0 BUILD_DIR OUT_DIR [CASE]..."
    echo "Runs these cases, or else the bubble, and leaves figures and their data in OUT_DIR."
    echo "The cases are: ${!frames[*]}"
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
    [[ ${frames[$case]-} ]] || fail "there is no figure of '$case'; the cases are: ${!frames[*]}"
    run=("$program" --case "$case" --frames "${frames[$case]}" --out data/two-phase)
    if [[ $case == wetting ]]; then
        for angle in 30 60 120 150; do
            "${run[@]}" --angle "$angle"
        done
    elif [[ $case == cylinder ]]; then
        for angle in 45 90 135; do
            "${run[@]}" --angle "$angle"
        done
    elif [[ $case == slope ]]; then
        for tilt in 26.74 33.37; do
            "${run[@]}" --tilt "$tilt" --out "data/two-phase/slope-$tilt"
        done
    else
        "${run[@]}"
    fi
    GNUPLOT_LIB=$here/plots:$here/../plots gnuplot -e "name = 'two-phase-$case'; case = '$case'" \
        style.gp two-phase.gp "${script[$case]-$case}.gp"
    echo "Drew $PWD/two-phase-$case.png"
done
