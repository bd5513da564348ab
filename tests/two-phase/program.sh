#!/usr/bin/env bash
# The command line and the files of the two-phase example.
# shellcheck source=../examples/common.sh
source "$(dirname "$0")/../examples/common.sh"

program=$programs/two-phase/two-phase

# refused WORDS [OPTION]... expects status 1, and one line that has the words.
refused() {
    local status=0
    "$program" "${@:2}" >printed 2>message || status=$?
    verdict "${*:2} is refused: $(cat message)" test \
        "$status $(wc -l <message) $(grep -cF -e "$1" message) $(wc -c <printed)" = "1 1 1 0"
}

refused "expected one of" --case drop
refused "between 0 and 180" --case wetting --angle 180
refused "no contact angle" --angle 60
refused "no gravity" --case rest --tilt 10
refused "from 1 to 2" --growth 0.9
refused "ellipse" --case dam-break --aspect 2
refused "give 40 or 40x80" --cells 40x40
refused "2D" --cells 40x80x40
refused "at most" --cells 2000000000
refused "cells" --cells 3
refused "cells" --case wetting --cells 1
refused "decimal point" --end 0,5
verdict "a refused run writes nothing" test ! -e out
refused "steps" --cells 16 --end 1e30 --out endless
touch file
refused "cannot create the folder" --cells 16 --out file/below

folder="a folder/é"
"$program" --cells=16x32 --end 5e-1 --frames 2 --out "$folder" >printed
verdict "a short run is not compared with the whole" test "$(grep -c % printed)" = 0
verdict "the series has three frames" test "$(grep -c '<DataSet' "$folder/bubble.pvd")" = 3
verdict "the history ends at the end" grep -q '^0\.5,' <(tail -n 1 "$folder/bubble-history.csv")
verdict "the velocity has every cell" test "$(wc -l <"$folder/bubble-velocity.csv")" = 513
# shellcheck disable=SC2016 # awk's own fields
verdict "the first interface is the circle" awk -F, '
    $1 == "0" { points++; if ((sqrt(($2 - 0.5)^2 + ($3 - 0.5)^2) - 0.25)^2 > 0.003^2) wrong = 1 }
    END { exit wrong || points < 32 }' "$folder/bubble-interface.csv"

OMP_NUM_THREADS=2 "$program" --cells 16 --end 0.5 --frames 0 --out threads >printed
verdict "neither threads nor frames change the numbers" \
    cmp "$folder/bubble-history.csv" threads/bubble-history.csv
finish
