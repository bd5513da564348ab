#!/usr/bin/env bash
# Measures the tables of doc/results.md.
set -euo pipefail
export LC_ALL=C

tables=(default published long stretched standard conserving conserving_contact comparison)

usage() {
    cat <<END
Usage: $0 [--update PAGE] BUILD_DIR [TABLE]...
Runs the programs in BUILD_DIR/examples and prints tables of their errors, in Markdown.
The tables, all by default: ${tables[*]}
With the two-phase solver also: flow slopes

  --update PAGE  also replace the table below each line <!-- table: TABLE --> of that file
END
}

heading() {
    printf '| %s ' Command Cells "$@"
    printf '|\n|---|--:|%s\n' "$(printf -- '--:|%.0s' "$@")"
}

# rows PROGRAM [OPTION]... turns what the program prints into rows, with orders in brackets.
rows() {
    "$build/examples/$1" "${@:2}" | awk -v command="\`$*\`" '
        $1 ~ /^[0-9]+x/ {
            sub(/x/, "×", $1); sub(/x/, "×", $1)
            printf "| %s | %s", command, $1
            for (i = 3; i <= NF; i++)
                if ($i ~ /e|nan/) printf " | %s", $i
                else if ($i != "-") printf " (%.1f)", $i
            print " |"
            command = ""
        }' | sed 's/e\([-+]\)0/e\1/g; s/e+0//g; s/e+/e/g'
}

contact_heading() {
    heading Position 'Angle (°)' Curvature Gradient
}

default_table() {
    contact_heading
    rows vortex --study
    rows periodic --study
    rows linear3d --study
}

published_table() {
    contact_heading
    rows vortex --study --scheme upwind1
    rows periodic --study --scheme upwind1
    rows linear3d --study --scheme upwind1
    rows vortex --scheme upwind1 --source none
}

long_table() {
    contact_heading
    rows periodic --end 16.2
    rows periodic --end 16.2 --band 5 --cells 100x50
    rows periodic --end 16.2 --band 5
}

stretched_table() {
    contact_heading
    rows vortex --stretch 8 --study --cells 400
}

standard_table() {
    heading Shape Volume Gradient
    rows standard --study
    rows standard --band 8
    rows standard --case zalesak --study
}

conserving_table() {
    local case option
    heading Shape Volume Gradient
    for case in '--end 2' '--end 8 --cells 128' '--end 8' '--case zalesak' \
        '--case deformation --band 8' '--case deformation --cells 128 --band 5'; do
        for option in '' --conserve; do
            # shellcheck disable=SC2086 # options and their values
            rows standard $case $option
        done
    done
}

conserving_contact_table() {
    local program
    contact_heading
    for program in vortex periodic linear3d; do
        rows $program
        rows $program --conserve
    done
}

comparison_table() {
    local case source
    heading Shape Volume Gradient
    for case in '--end 2' '--end 8' '--case zalesak' '--case deformation'; do
        for source in restoring basic none; do
            # shellcheck disable=SC2086 # an option and its value
            rows standard $case --source $source
        done
    done
}

# solve [OPTION]... prints the two-phase solver's report.
solve() {
    "$build/examples/two-phase/two-phase" --frames 0 --out "$scratch" "$@"
}

# flow_rows CASE [OPTION]... has a row for each of the case's own measures.
flow_rows() {
    solve --case "$@" | awk -v command="\`$*\`" '
        match($0, /[0-9]+x[0-9]+ cells/) { cells = substr($0, RSTART, RLENGTH - 6) }
        /volume change/ { volume = $NF; next }
        NR > 3 && !/gradient error/ {
            name = substr($0, 1, 24); sub(/ +$/, "", name)
            split(substr($0, 25), value, " ")
            row[++rows] = name " | " value[1] " | " value[2] " | " value[3] (value[4] ? " %" : "")
        }
        END {
            sub(/x/, "×", cells)
            for (i = 1; i <= rows; i++) {
                print "| " command " | " cells " | " row[i] " | " volume " |"
                command = cells = volume = ""
            }
        }' | sed 's/e-0/e-/g'
}

# shellcheck disable=SC2016 # Markdown's backticks
flow_table() {
    local case
    echo '| `--case` | Cells | Measure | Result | Reference | Difference | Volume change |'
    echo '|---|--:|---|--:|--:|--:|--:|'
    for case in rest bubble 'skirted-bubble --cells 128' oscillation \
        'oscillation --aspect 1.04' 'oscillation --momentum advective' sphere \
        'sphere --momentum advective' 'sphere --cells 96' \
        'wetting --angle '{30,60,120,150} pendant jet dam-break rayleigh-taylor dense-drop \
        thrown-drop collision; do
        # shellcheck disable=SC2086 # a case and its options
        flow_rows $case
    done
}

# shellcheck disable=SC2016 # Markdown's backticks
slopes_table() {
    local case method
    echo '| `--case` | Whole grid | Band of 5 | Band of 8 | `--redistance` |'
    echo '|---|--:|--:|--:|--:|'
    for case in 'dam-break --cells '{48,64,96} rayleigh-taylor; do
        printf '| `%s` ' "$case"
        for method in --band={0,5,8} --redistance; do
            # shellcheck disable=SC2086 # a case and its options
            solve --case $case --momentum advective --no-conservation $method | awk '
                /volume change/ { volume = $NF }
                /^median/ { printf "| %.3f (%+.0f %%) ", $NF, 100 * volume }'
        done
        echo '|'
    done
}

# update_page NAME TEXT
update_page() {
    local text
    text=$(TABLE=$2 awk -v mark="<!-- table: $1 -->" '
        inside && /^\|/ { next }
        { print; inside = ($0 == mark) }
        inside { print ENVIRON["TABLE"] }' "$page")
    printf '%s\n' "$text" >"$page"
}

page=
case ${1-} in
--help) usage && exit ;;
--update) page=${2-} && shift $(($# < 2 ? 1 : 2)) ;;
esac
if [[ ! -x ${1-}/examples/standard || ! -f ${page:-$0} ]]; then
    usage >&2
    exit 2
fi
build=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
[[ ! -x $build/examples/two-phase/two-phase ]] || tables+=(flow slopes)
(($# == 1)) || tables=("${@:2}")

# So that a program that fails inside $(...) ends the script before the page changes.
shopt -s inherit_errexit
for name in "${tables[@]}"; do
    if ! declare -F "${name}_table" >/dev/null; then
        echo "results.sh: there is no table '$name'; try --help" >&2
        exit 2
    fi
    table=$("${name}_table")
    printf '<!-- table: %s -->\n%s\n\n' "$name" "$table"
    [[ -z $page ]] || update_page "$name" "$table"
done
