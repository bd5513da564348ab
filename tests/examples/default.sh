#!/usr/bin/env bash
# The accuracy that the default scheme promises, with the same settings in all cases.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

contact_bounds=(position 5e-8 angle 5e-4 curvature 3e-3 gradient 1e-5)

quick_cases() {
    run vortex --cells 200x100
    at_most "${contact_bounds[@]}"
    run periodic --cells 200x100
    at_most "${contact_bounds[@]}"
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

on_each_instruction_set quick_cases
orders vortex

if long_tests; then
    orders periodic
    run periodic --cells 200x100 --end 16.2
    at_most angle 0.002
    run periodic --cells 200x100 --end 16.2 --band 16
    at_most angle 0.05
    run linear3d --cells 100x30x100
    at_most angle 0.02 curvature 0.03 gradient 3e-4
    coarse=$(error angle)
    run linear3d --cells 200x60x200
    at_most angle "$coarse / 4"

    run standard --case vortex --end 2 --cells 256
    at_most shape 2e-4 volume 2e-4 gradient 0.02
    dense=$(error shape)
    run standard --case vortex --end 2 --cells 256 --band 8
    at_most shape "1.5 * $dense"
    run standard --case vortex --end 2 --cells 512
    at_most shape 2e-5

    run standard --case deformation --cells 64 --every 20
    stray=$(awk -F, 'NR > 1 && NF && ($1 - .35)^2 + ($2 - .35)^2 + ($3 - .35)^2 > .25^2' \
        out/interface-20.csv | wc -l)
    verdict "$stray points of interface lie far from the sphere" test "$stray" -eq 0
fi
finish
