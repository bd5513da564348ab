#!/usr/bin/env bash
# Angle functions in the two-phase example, against theory.
# shellcheck source=../two-phase/common.sh
source "$(dirname "$0")/../two-phase/common.sh"

# late_speed prints the drop's mean speed along the floor in the second half of the last run.
late_speed() {
    awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "drift_velocity") column = i; next }
        { time[NR] = $1; way[NR] = way[NR - 1] + $column * ($1 - time[NR - 1]) }
        END { half = int(NR / 2); print (way[NR] - way[half]) / (time[NR] - time[half]) }' \
        out/*-history.csv
}

# The sines of these slopes are 0.9 and 1.1 times that of the critical one.
holds_and_slides() {
    conserves --case slope --tilt 26.74 "$@"
    verdict "under the critical force the drop stays: $(late_speed)" within -5e-4 "$(late_speed)" 5e-4
    conserves --case slope --tilt 33.37 "$@"
    verdict "over it the drop slides: $(late_speed)" within 5e-3 "$(late_speed)" 1
}

holds_and_slides --cells 64 --end 4

# The cap of 60 degrees with the half disc's area has a base of 0.6925.
conserves --case pattern --cells 48 --end 5
near last base 0.6925 4

# A fixed angle lets the base overshoot that by 10 %. The Cox-Voinov law brakes the contact line.
conserves --case spreading --cells 64 --end 1
near greatest base 0.6925 4
near last base 0.6925 3

if long_tests; then
    holds_and_slides --end 4
fi
finish
