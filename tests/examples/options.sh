#!/usr/bin/env bash
# The command line and the files of the example programs.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

prints() {
    verdict "prints '$1'" grep -q -e "$1" printed
}

# refused WORDS PROGRAM [OPTION]... expects status 1, and one line that has the words.
refused() {
    local status=0
    "$programs/$2" "${@:3}" >printed 2>message || status=$?
    verdict "${*:2} is refused: $(cat message)" test \
        "$status $(wc -l <message) $(grep -cF -e "$1" message) $(wc -c <printed)" = "1 1 1 0"
}

for program in vortex periodic linear3d standard; do
    run "$program" --help
    for option in cells stretch scheme source cutoff cfl end band threads out study; do
        prints "^  --$option"
    done
done

quick=(--scheme upwind1 --end 0.01)
run vortex "${quick[@]}" --cells 200x100
prints " 200x100 "
run vortex "${quick[@]}" --cells=200
prints " 200x100 "
run vortex "${quick[@]}" --cells 60X40
prints " 60x40 "
run linear3d "${quick[@]}" --cells 40
prints " 40x12x40 "
run vortex --cells 40 --end 1e0
prints "t = 1: weno5, restoring source$"
run vortex --cells 40 --scheme upwind1
prints "upwind1, basic source, cut-off 0.05:0.15, CFL 0.5$"
run vortex --cells 40 --source basic --cutoff none --cfl .4 --band 8
prints "weno5, basic source, CFL 0.4, band of 8 cells$"
run vortex --cells 40 --cutoff 0.1,0.3
prints "cut-off 0.1:0.3$"

# dt = CFL h / max|v| = 0.25 * 0.01 / 0.2, so 80 steps reach t = 1.
run vortex --cells 100 --scheme upwind1 --cfl 0.25
verdict "the published time step" test "$(error steps)" = 80

run periodic --cells 40 --end 0.2 --threads 1
mv out/contact.csv one-thread.csv
run periodic --cells 40 --end 0.2 --threads 2
verdict "two threads give the same numbers" cmp one-thread.csv out/contact.csv

run vortex --cells 80 --scheme upwind1 --study
verdict "a study halves the cells" test "$(cut -d, -f1 out/errors.csv | xargs)" = "cells 20 40 80"
prints "80x40 .* $(printf '%.2e *%.2f' "$(error angle)" "$(order angle 40 80)")"

folder="new/a folder é"
run vortex --cells 40 --every 10 --out "$folder"
for file in {errors,contact,exact,interface-{00,10,20},field-{00,10,20}}.csv; do
    verdict "writes $file" test -s "$folder/$file"
done
verdict "writes three frames" test "$(grep -c '<DataSet' "$folder/phi.pvd")" = 3

# The drawn interface of the start is the sphere, to a fifth of a cell.
run standard --case deformation --cells 20 --end 0.01 --every 20
distance=$(awk -F, 'NR > 1 && NF { d = sqrt(($1 - .35)^2 + ($2 - .35)^2 + ($3 - .35)^2) - .15
    if (d * d > most) most = d * d } END { print sqrt(most) }' out/interface-00.csv)
verdict "the drawn sphere is off by $distance" within 1e-9 "$distance" 0.2/20

refused "decimal point" vortex --cfl 0,5
refused "unexpected 'O'" vortex --cells 20O
refused "unexpected 's'" vortex --end 1s
refused "a whole number" vortex --cells -5
refused "a whole number" vortex --cells 200x
refused "a whole number" vortex --cells ""
refused "unexpected '.5'" vortex --threads 1.5
refused "too large" vortex --cells 99999999999999999999
refused "0 cells" vortex --cells 0
refused "2D" vortex --cells 20x20x20
refused "3D" linear3d --cells 20x20
refused "finite" vortex --end nan
refused "finite" vortex --end 1e999
refused "above 0" vortex --end 0
refused "unstable" vortex --cfl 1.5
refused "upwind1|weno5" vortex --scheme weno
refused "vortex|zalesak|deformation" standard --case disk
refused "W1 < W2" vortex --cutoff 0.2:0.1
refused "two numbers" vortex --cutoff 0,05
refused "--source is none" vortex --source none --cutoff 0.1:0.2
refused "at least 1" vortex --stretch 0.5
refused "too abrupt" vortex --cells 40x8 --stretch 1e6
refused "band" vortex --band 1
refused "threads" vortex --threads 5000
refused "at least 16" vortex --study --cells 20
refused "steps" vortex --cells 40 --end 1e12
refused "left the box" linear3d --cells 20 --scheme upwind1 --end 60
refused "needs a value" vortex --cells
refused "takes no value" vortex --study=yes
refused "'--colour'" vortex --colour
refused "'-x'" vortex -x
refused "'200'" vortex 200
refused "empty" vortex --out ""
refused "cannot create the folder" vortex --out one-thread.csv/below
finish
