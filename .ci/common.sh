# shellcheck shell=bash
# What the stages share. They start at the top of the tree.
set -euo pipefail
source build-aux/common.sh

export CONFIGURE_FLAGS="--with-everything --enable-werror"

# Enters the build of `quickstart check`, which most stages can use as it is.
enter_check_build() {
    if [[ -f $root/_build/check/Makefile ]]; then
        cd "$root/_build/check"
    else
        configure_for_check
    fi
}

# value_of NAME prints a variable of this build's Makefile.
value_of() {
    make -s --eval="print-value: ; @echo \$($1)" print-value
}

# Only the widest kernels that this processor has will run. The others are compiled unoptimised,
# which is ten times as fast and still shows what a compiler lacks.
use_one_instruction_set() {
    local widest=baseline isa warnings
    warnings=$(value_of CFLAGS | grep -oE -- '(^| )-W[a-z]+' | xargs) || true
    if grep -qw avx2 /proc/cpuinfo; then widest=avx2; fi
    if grep -qw avx512vl /proc/cpuinfo; then widest=avx512; fi
    for isa in $(value_of noinst_LTLIBRARIES | grep -oP '(?<=libkernels-)\w+'); do
        [[ $isa == "$widest" ]] || logged make.log build "libkernels-$isa.la" CFLAGS="-O0 $warnings"
    done
    export SDPLS_TEST_ONE_ISA=1
}

# These tests measure errors in long runs. That takes much of the time, and depends little on how
# the library was built.
studies='/(default|published|accuracy|violent)\.sh$|sustained/check_(flows|long_runs)$'

# run_brief_tests [COMMAND] is run_tests without them.
# shellcheck disable=SC2120 # the command is optional
run_brief_tests() {
    local all
    read -ra all < <(value_of TESTS)
    logged make.log build check TESTS=
    RANKS=${RANKS:-2 3} only_tests=$(printf '%s\n' "${all[@]}" | grep -Ev "$studies" | xargs) \
        run_tests "$@"
}

skip() {
    echo "SKIP: $*"
    exit 77
}
