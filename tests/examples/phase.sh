#!/usr/bin/env bash
# The crystal against its exact solution, and the STL reader on files as they are found.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# crystal_error CELLS prints the largest error of the radius at the end.
crystal_error() {
    "$programs/crystal/crystal" --cells "$1" --end 2 --out out >printed
    awk -F, 'END { print ($4 - $2 > $3 - $4 ? $4 - $2 : $3 - $4) }' out/history.csv
}

coarse=$(crystal_error 20)
fine=$(crystal_error 40)
verdict "the crystal's error $coarse is under 0.05 cells" within 0 "$coarse" "0.05 * 2.5 / 20"
verdict "and falls to $fine" within 0 "$fine" "$coarse / 2"

# The octahedron |x| + |y| + |z| = 1 has the volume 4/3.
octahedron() {
    local x y z
    for x in 1 -1; do for y in 1 -1; do for z in 1 -1; do
        "$1" "$x" 0 0 0 "$y" 0 0 0 "$z"
    done; done; done
}

ascii_facet() {
    printf ' facet normal nan nan nan\n  outer loop\n'
    printf '   vertex %.1e %.1e %.1e\n' "$@"
    printf '  endloop\n endfacet\n'
}

binary_facet() {
    local value
    for value in 0 0 0 "$@"; do
        case $value in
        0) printf '\0\0\0\0' ;;
        1) printf '\0\0\200\77' ;;
        *) printf '\0\0\200\277' ;;
        esac
    done
    printf '\0\0'
}

# binary COUNT writes the file with these four bytes for its count.
binary() {
    printf '%-80s%b' "solid, but binary" "$1"
    octahedron binary_facet
}

is_read() {
    "$programs/stl/stl" --file "$1" --cells 32 >printed &&
        within 1.32 "$(sed 's/.*volume \(.*\),.*/\1/' printed)" 1.34
}

is_refused() {
    ! "$programs/stl/stl" --file "$1" --out refused.vti 2>printed && grep -F "$2" printed &&
        [[ ! -e refused.vti ]]
}

{ echo "solid a facet of a solid" && octahedron ascii_facet && echo "endsolid"; } >plain.stl
sed 's/$/\r/' plain.stl | tr '[:lower:]' '[:upper:]' >windows.stl
tr '\n' ' ' <plain.stl >one-line.stl
tr . , <plain.stl >commas.stl
{ cat plain.stl && echo solid && ascii_facet 1 0 0 1 0 0 0 0 1 && tail -n +2 plain.stl; } >twice.stl
binary '\010\0\0\0' >binary.stl
for name in plain windows one-line commas twice binary; do
    verdict "$name.stl is read" is_read $name.stl
done
verdict "a distance is written" "$programs/stl/stl" --file plain.stl --cells 8 --out phi.vti
verdict "and has its name" grep -q 'Name="phi"' phi.vti

head -n -1 plain.stl >no-end.stl
head -c 400 binary.stl >cut.stl
binary '\377\377\377\177' >overcounted.stl
sed '4s/1.0e+00/one/' plain.stl >word.stl
sed 2,8d plain.stl >open.stl
verdict "a text without its end" is_refused no-end.stl "is truncated"
verdict "a cut binary file" is_refused cut.stl "counts 8 triangles, but its size holds 6"
verdict "a count beyond the size" is_refused overcounted.stl "counts 2147483647 triangles"
verdict "a word for a number" is_refused word.stl 'line 4: "one"'
verdict "a hole" is_refused open.stl "the mesh is open"
verdict "no file" is_refused missing.stl "No such file"
finish
