#!/usr/bin/env bash
# The library inside a flow solver, with the same settings in all cases. The measures are taken
# from the program's history, and not from its own report.
# shellcheck source=../examples/common.sh
source "$(dirname "$0")/../examples/common.sh"

solve() {
    rm -rf out
    "$programs/two-phase/two-phase" --frames 0 --out out "$@"
}

# measure last|least|greatest|period COLUMN, of the last run. It prints nothing after a NaN.
measure() {
    awk -F, -v what="$1" -v name="$2" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i; next }
        !column || $column !~ /^-?[0-9]/ { broken = 1 }
        NR == 2 || $column < m["least"] { m["least"] = $column }
        NR == 2 || $column > m["greatest"] { m["greatest"] = $column }
        NR > 2 && m["last"] < 0 && $column >= 0 {
            rise = t + ($1 - t) * m["last"] / (m["last"] - $column)
            if (rises++) m["period"] = (rise - first) / (rises - 1); else first = rise
        }
        { t = $1; m["last"] = $column }
        END { if (!broken) print m[what] }' out/*-history.csv
}

# near WHAT COLUMN REFERENCE PERCENT
near() {
    local value
    value=$(measure "$1" "$2")
    verdict "$1 $2 $value is within $4 % of $3" \
        within "$3 * (1 - $4 / 100)" "$value" "$3 * (1 + $4 / 100)"
}

# small WHAT COLUMN BOUND
small() {
    local value
    value=$(measure "$1" "$2")
    verdict "$1 $2 $value is within $3 of 0" within "-$3" "$value" "$3"
}

keeps_volume() {
    small least volume_change "$1"
    small greatest volume_change "$1"
}

# wets DEGREES PERCENT [OPTION]... must end at rest, as the cap with the half disc's area.
wets() {
    local height base
    solve --case wetting --angle "$1" "${@:3}"
    read -r height base < <(awk -v degrees="$1" 'BEGIN {
        pi = atan2(0, -1); a = degrees * pi / 180
        r = sqrt(pi / 2 * 0.25^2 / (a - sin(a) * cos(a)))
        print r * (1 - cos(a)), 2 * r * sin(a) }')
    near last height "$height" "$2"
    near last base "$base" "$2"
    small last capillary_number 1e-4
}

period=9.508e-3

solve --case rest
small last capillary_number 1e-6
keeps_volume 5e-5

# Half the resolution, so four times the full run's bounds.
solve --case bubble --cells 40
near least circularity 0.9013 1.2
near greatest rise_velocity 0.2417 1.2
near last centroid 1.0817 1.2
keeps_volume 8e-3
wets 60 4 --cells 48 --end 5

if long_tests; then
    solve --case bubble --cells 80x160
    near least circularity 0.9013 0.3
    near greatest rise_velocity 0.2417 0.3
    near last centroid 1.0817 0.3
    keeps_volume 2e-3

    solve --case oscillation --cells 100x100
    near period elongation "$period" 1
    keeps_volume 1e-2

    wets 60 1
    wets 120 1
    wets 30 2.5
    wets 150 2.5
else
    solve --case oscillation --cells 100x100 --end 0.018
    near period elongation "$period" 1
    keeps_volume 1.8e-3
fi
finish
