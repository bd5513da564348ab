#!/usr/bin/env bash
# The accuracy that the default scheme promises, with the same settings in all cases. A bound is
# three times the measured error, or less where the README or the manual promises less.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

quick_cases() {
    run vortex --cells 200x100
    at_most position 2.4e-8 angle 2.6e-5 curvature 3.8e-4 gradient 1e-5
    run periodic --cells 200x100
    at_most position 3e-8 angle 5e-5 curvature 9.4e-4 gradient 3.7e-7
    run standard --case zalesak --cells 100
    at_most shape 2.5e-2 volume 1.2e-2
}

orders() {
    local least value
    run "$1" --study --cells 400
    for least in position:2.5 angle:2.5 gradient:2.5 curvature:2; do
        value=$(order "${least%:*}" 100 400)
        verdict "${least%:*} has order $value >= ${least#*:}" within "${least#*:}" "$value" 99
    done
}

# prints_area PROGRAM RADIUS TOLERANCE, which is relative.
prints_area() {
    local area exact="atan2(0, -1) * $2^2"
    area=$("$programs/$1" | awk '{ print $2 }')
    verdict "$1 prints the area $area" within "$exact * (1 - $3)" "$area" "$exact * (1 + $3)"
}

prints_area first 0.15 2e-5
prints_area inflow 0.2 7.5e-4
on_each_instruction_set quick_cases
orders vortex
run standard --case vortex --end 2 --cells 256
at_most shape 1e-4 volume 1.2e-4 gradient 0.012
dense=$(error shape)

run vortex --cells 200x100 --stretch 8
at_most angle 1e-3

if long_tests; then
    run standard --case vortex --end 2 --cells 256 --band 8
    at_most shape "1.5 * $dense"
    run standard --case vortex --end 2 --cells 512 --band 8
    at_most shape 2e-5

    orders periodic
    run periodic --cells 200x100 --end 16.2
    at_most angle 1.4e-4
    run periodic --cells 100x50 --end 16.2 --band 5
    coarse=$(error angle)
    run periodic --cells 200x100 --end 16.2 --band 5
    at_most angle 1e-3 angle "$coarse / 4"
    run linear3d --study --cells 100
    at_most angle 0.015 curvature 0.03 gradient 1.8e-4
    at_most angle "$(error angle 50) / 4"

    run standard --case deformation --cells 128 --band 8
    at_most volume 0.072
    run standard --case deformation --cells 64 --every 20
    stray=$(awk -F, 'NR > 1 && NF && ($1 - .35)^2 + ($2 - .35)^2 + ($3 - .35)^2 > .25^2' \
        out/interface-20.csv | wc -l)
    verdict "$stray points of interface lie far from the sphere" test "$stray" -eq 0
fi
finish
