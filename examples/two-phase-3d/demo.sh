#!/usr/bin/env bash
# Runs the 3D example and draws its figures.
set -euo pipefail

if (($# < 2)) || [[ $1 == -* ]]; then
    echo "Usage: $0 BUILD_DIR OUT_DIR [OPTION]..."
    echo "Runs the bubble and the sessile drop in a quarter of their boxes, with these options,"
    echo "and leaves figures and their data in OUT_DIR."
    [[ ${1-} == --help ]]
    exit
fi

program=examples/two-phase-3d/two-phase-3d
if [[ ! -x $1/$program ]] || ! command -v gnuplot >/dev/null; then
    echo "demo.sh: this needs gnuplot and $1/$program, which is built where hypre is installed" >&2
    exit 1
fi
here=$(cd "$(dirname "$0")" && pwd)
program=$(cd "$1" && pwd)/$program
mkdir -p "$2/data/two-phase-3d"
cd "$2"
shift 2

# One rank needs no launcher, so Open MPI need not start its own, which wants ssh.
export OMPI_MCA_ess_singleton_isolated=1

draw() {
    GNUPLOT_LIB=$here/plots:$here/../plots gnuplot -e "name = 'two-phase-3d-$1'" \
        style.gp two-phase-3d.gp "$1.gp"
    echo "Drew $PWD/two-phase-3d-$1.png"
}

"$program" bubble --quarter --out data/two-phase-3d/bubble "$@"
draw bubble
for angle in 60 120; do
    "$program" sessile-drop --quarter --angle $angle --out data/two-phase-3d/drop-$angle "$@"
done
draw sessile-drop
