#!/usr/bin/env bash
# Flows on stretched and axisymmetric grids.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# The bubble rises out of the fine cells, into ones that are up to twice as tall.
conserves --case bubble --cells 32 --growth 1.1
near least circularity 0.9013 1.5
near greatest rise_velocity 0.2417 1.5
near last centroid 1.0817 1.5

# The plane formula would give 9.5 ms.
conserves --case sphere --cells 32
near period elongation 8.232e-3 2

# drips [OPTION]... leaves some liquid on the ceiling, and lets most of it fall.
drips() {
    conserves --case pendant "$@"
    verdict "the drop pinches off" within 2 "$(measure last drops)" 5
    verdict "some of it stays" within 1e-3 "$(measure last base)" 8e-3
    verdict "most of it falls" within 0.02 "$(measure last centroid)" 0.048
}
drips --cells 32

# One wave brings in pi 9 (1 + 0.1^2 / 2), and the jet starts as a half sphere of 2 pi / 3.
solve --case jet --cells 24 --end 3
near last volume_change 13.5675 1

if long_tests; then
    # Ripples at the poles make the period erratic, between 0.2 and 1.3 %; see doc/results.md.
    for momentum in "" "--momentum advective"; do
        # shellcheck disable=SC2086 # an option and its value
        conserves --case sphere $momentum
        near period elongation 8.232e-3 1.5
    done
    drips --cells 48
fi
finish
