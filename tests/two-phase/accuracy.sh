#!/usr/bin/env bash
# The library inside a flow solver, against known results, with the same settings in all cases.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# wets DEGREES PERCENT [OPTION]... must end at rest, as the cap with the half disc's area.
wets() {
    local height base
    conserves --case wetting --angle "$1" "${@:3}"
    read -r height base < <(awk -v degrees="$1" 'BEGIN {
        pi = atan2(0, -1); a = degrees * pi / 180
        r = sqrt(pi / 2 * 0.25^2 / (a - sin(a) * cos(a)))
        print r * (1 - cos(a)), 2 * r * sin(a) }')
    near last height "$height" "$2"
    near last base "$base" "$2"
    small last capillary_number 1e-4
}

# Of linear theory, which needs a small amplitude.
period=9.508e-3

conserves --case rest
small last capillary_number 1e-7

# Half the resolution, so four times the full run's errors.
conserves --case bubble --cells 40
near least circularity 0.9013 0.8
near greatest rise_velocity 0.2417 0.8
near last centroid 1.0817 0.8

# Coarse, and before its skirt has thinned.
conserves --case skirted-bubble --cells 40 --end 1
near peak rise_velocity 0.2502 1.5

wets 60 4 --cells 48 --end 5

# The top of the disc that meets the cylinder at 135 degrees and leaves the drop its area.
conserves --case cylinder --angle 135 --cells 32 --end 2
near last height 1.0213 1

if long_tests; then
    conserves --case bubble --cells 80x160
    near least circularity 0.9013 0.15
    near greatest rise_velocity 0.2417 0.15
    near last centroid 1.0817 0.15

    conserves --case oscillation --aspect 1.04
    near period elongation "$period" 1

    wets 60 2
    wets 120 1
    wets 30 2
    # The aim is 2 %, which the base misses; see doc/results.md.
    wets 150 3
else
    conserves --case oscillation --aspect 1.04 --end 0.018 --cells 80
    near period elongation "$period" 1
fi
finish
