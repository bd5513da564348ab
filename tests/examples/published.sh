#!/usr/bin/env bash
# The published scheme is of first order, with the errors of an independent implementation.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

names=(position angle curvature gradient)

# has_errors CELLS POSITION ANGLE CURVATURE GRADIENT, which are known to two digits.
has_errors() {
    local expected=("${@:2}") i value
    for i in "${!names[@]}"; do
        [[ ${expected[i]} ]] || continue
        value=$(error "${names[i]}" "$1")
        verdict "${names[i]} error $value is ${expected[i]}" \
            within "0.95 * ${expected[i]}" "$value" "1.05 * ${expected[i]}"
    done
}

is_first_order() {
    local name value
    for name in "${names[@]}"; do
        value=$(order "$name" "$1" "$2")
        verdict "$name has order $value" within 0.8 "$value" 1.25
    done
}

cases_in_2d() {
    run vortex --scheme upwind1 --study --cells 400
    has_errors 200 8.1e-4 0.35 0.037 1.1e-3
    is_first_order 200 400
    run vortex --scheme upwind1 --source none
    verdict "without the source, |grad phi| drifts by 0.49" within 0.48 "$(error gradient)" 0.50
    run periodic --scheme upwind1 --study --cells 400
    has_errors 200 3.7e-4 0.42 0.059 1.9e-3
    is_first_order 200 400
}

on_each_instruction_set cases_in_2d

if long_tests; then
    run vortex --scheme upwind1 --study
    is_first_order 400 800
    at_most angle 0.1
    run periodic --scheme upwind1 --study
    is_first_order 400 800
    run linear3d --scheme upwind1 --study
    has_errors 100 2.5e-2 3.4 "" 2.3e-2
    # The curvature changes by 0.03 within a cell along the contact line, so this is only a bound.
    verdict "curvature error at most 0.48" within 0 "$(error curvature 100)" 0.48
    is_first_order 100 200
fi
finish
