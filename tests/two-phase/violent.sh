#!/usr/bin/env bash
# Flows that splash, roll up or have a huge ratio of densities.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# keeps_slope [OPTION]... runs with nothing but the source to hold phi together.
keeps_slope() {
    solve --momentum advective --no-conservation "$@"
    small median gradient_error 0.2
}

keeps_slope --case dam-break --cells 48 --band 0
reported=$(awk '/^median gradient error/ { print $NF }' printed)
near median gradient_error "$reported" 1

# The textbook baseline runs too, and is really without conservation.
solve --case dam-break --cells 32 --momentum advective --redistance
small median gradient_error 0.3
verdict "redistancing loses volume" within -1 "$(measure least volume_change)" -1e-3

conserves --case dam-break --cells 32 --band 5
conserves --case rayleigh-taylor --cells 16

conserves --case dense-drop --cells 32
near least least_speed 1 1
near greatest greatest_speed 1 1

# The merged drop moves with the centre of mass: (1^2 0.5 - 0.8^2 0.3) / (1^2 + 0.8^2).
conserves --case collision
near last drift_velocity 0.1878 3

if long_tests; then
    # Gas a million times as light can neither slow a drop nor deform it.
    conserves --case thrown-drop
    near last drift_velocity 1 0.1
    near least circularity 1 3

    keeps_slope --case dam-break --cells 48 --band 5
    keeps_slope --case dam-break
    keeps_slope --case rayleigh-taylor
    conserves --case dam-break --band 0
    conserves --case dense-drop
    near least least_speed 1 1
    near greatest greatest_speed 1 1
    conserves --case rayleigh-taylor
fi
finish
