#!/usr/bin/env bash
# The programs' own solutions of the contact point's ODEs, against an independent integration.
data=$(cd "$(dirname "$0")/../data" && pwd)
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# The reference has every tenth row.
agrees_with() {
    awk 'NR == 1 || NR % 10 == 2' out/exact.csv | paste -d, - <(tr -d '\r' <"$1") | awk -F, '
        { for (i = 1; i <= NF / 2; i++) {
              ours = $i; theirs = $(i + NF / 2)
              if (NR == 1 ? ours != theirs : ours !~ /^-?[0-9]/ || (ours - theirs)^2 > 1e-18) {
                  print "row " NR ", column " i ": " ours " is not " theirs
                  wrong = 1
              } } }
        END { exit wrong || NR != 22 || NF < 12 }'
}

for case in vortex:vortex2d periodic:periodic2d linear3d:linear3d; do
    run "${case%:*}" --cells 40 --scheme upwind1
    verdict "exact values to 1e-9" agrees_with "$data/${case#*:}-exact.csv"
done
finish
