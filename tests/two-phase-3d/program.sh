#!/usr/bin/env bash
# The 3D example: ranks and mirrors change nothing, and its cases come near their references.
launch=$(cd "$(dirname "$0")/../mpi" && pwd)/launch
# shellcheck source=../examples/common.sh
source "$(dirname "$0")/../examples/common.sh"

# solve RANKS NAME CASE [OPTION]... leaves its text in NAME.txt, beside its tables.
solve() {
    echo "$1 ranks: ${*:3}"
    "$launch" "$1" "$programs/two-phase-3d/two-phase-3d" "${@:3}" --out "$2" >"$2.txt"
}

# agree NAME NAME TOLERANCE compares all of two histories but the times taken.
agree() {
    paste -d, "$1-history.csv" "$2-history.csv" | awk -F, -v most="$3" '
        NR > 1 { for (i = 1; i < 8; i++) if (NF != 16 || !(($i - $(i + 8))^2 < most^2)) bad = 1 }
        END { exit bad || NR < 10 }'
}

# differs NAME MEASURE PERCENT bounds a printed difference from the reference.
differs() {
    local value
    value=$(awk -v measure="$2" 'index($0, measure) == 1 { print $(NF - 1) + 0 }' "$1.txt")
    verdict "$2 differs by $value %, at most $3 %" within "-$3" "$value" "$3"
}

keeps_volume() {
    local value
    value=$(awk '/^largest volume change/ { print $NF }' "$1.txt")
    verdict "the volume changes by $value" within 0 "$value" 1e-9
}

# refuses MESSAGE ARGUMENT...
refuses() {
    ! "$launch" 2 "$programs/two-phase-3d/two-phase-3d" "${@:2}" 2>errors && grep -q -- "$1" errors
}

solve 1 one bubble --cells 16 --quarter
solve 2 two bubble --cells 16 --quarter
verdict "two ranks agree with one" agree one two 1e-5
differs one "final centroid" 2
differs one "greatest rise velocity" 5
keeps_volume one
keeps_volume two
verdict "the interface's share is printed" grep -q "interface's share .* %" two.txt

solve 1 quarter sessile-drop --cells 16 --angle 120 --end 0.2 --quarter
solve 1 whole sessile-drop --cells 16 --angle 120 --end 0.2
verdict "a whole drop agrees with its quarter" agree quarter whole 2e-3

verdict "an unknown option is refused" refuses "no option '--cell'" bubble --cell 16
if long_tests; then
    solve 8 eight sessile-drop --cells 16 --angle 120 --end 0.2
    verdict "eight ranks agree with one" agree whole eight 1e-5
    verdict "a bad number is refused" refuses "from 30 to 150" sessile-drop --angle nan
    verdict "a missing folder is refused" refuses "missing/a" bubble --cells 12 --out missing/a
    solve 1 bubble bubble --quarter
    differs bubble "final centroid" 0.3
    differs bubble "greatest rise velocity" 1
    keeps_volume bubble
    for angle in 60 120; do
        solve 1 drop sessile-drop --cells 24 --end 1 --quarter --angle $angle
        differs drop "final height" 3
        differs drop "final base" 3
        keeps_volume drop
    done
fi
finish
