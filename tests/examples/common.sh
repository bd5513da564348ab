# shellcheck shell=bash
# What the tests of the example programs share. They start in the build folder.
set -euo pipefail
export LC_ALL=C

programs=$PWD/examples
scratch=$(mktemp -d)
failures=0
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# verdict DESCRIPTION COMMAND... counts a failure unless the command succeeds.
verdict() {
    if "${@:2}"; then
        echo "ok: $1"
    else
        echo "FAILED: $1"
        failures=$((failures + 1))
    fi
}

finish() {
    ((failures == 0))
}

long_tests() {
    [[ ${SDPLS_LONG_TESTS-} == 1 ]]
}

# run PROGRAM [OPTION]... leaves its tables in out/ and its text in the file "printed".
run() {
    rm -rf out
    echo "${SDPLS_ISA:+SDPLS_ISA=$SDPLS_ISA }$*"
    "$programs/$1" --every 0 --out out "${@:2}" >printed
}

# error NAME [CELLS] prints an error of the last run, on its finest mesh unless one is named.
error() {
    awk -F, -v name="$1" -v cells="${2-}" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i; next }
        column && (cells == "" || $1 == cells) { value = $column }
        END { print value }' out/errors.csv
}

# order NAME COARSE FINE prints the observed order between two meshes of the last study.
order() {
    awk "BEGIN { print log($(error "$1" "$2") / $(error "$1" "$3")) / log($3 / $2) }"
}

# within LEAST VALUE MOST, where the bounds may be formulas. NaN and empty values fail.
within() {
    [[ $2 =~ ^-?[0-9] ]] && awk "BEGIN { exit !($1 <= $2 && $2 <= $3) }"
}

# at_most NAME BOUND [NAME BOUND]... checks errors of the last run.
at_most() {
    local value
    while (($#)); do
        value=$(error "$1")
        verdict "$1 error $value <= $2" within 0 "$value" "$2"
        shift 2
    done
}

# on_each_instruction_set COMMAND...
on_each_instruction_set() {
    local isa
    if [[ -n ${SDPLS_TEST_ONE_ISA-} ]]; then
        "$@"
        return
    fi
    for isa in baseline avx2 avx512; do
        if [[ $isa == baseline ]] ||
            SDPLS_ISA=$isa "$programs/vortex" --cells 40 --end 0.01 >/dev/null 2>&1; then
            SDPLS_ISA=$isa "$@"
        fi
    done
}
