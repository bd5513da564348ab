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

# Builds targets ten times as fast as the optimiser would, with the same warnings.
build_unoptimised() {
    local warnings
    warnings=$(value_of CFLAGS | grep -oE -- '(^| )-W[a-z]+' | xargs) || true
    logged make.log build "$@" CFLAGS="-O0 $warnings" CXXFLAGS="-O0 $warnings"
}

# Only the widest kernels that this processor has will run. The others are just compiled.
use_one_instruction_set() {
    local widest=baseline isa
    if grep -qw avx2 /proc/cpuinfo; then widest=avx2; fi
    if grep -qw avx512dq /proc/cpuinfo; then widest=avx512; fi
    for isa in $(value_of noinst_LTLIBRARIES | grep -oP '(?<=libkernels-)\w+'); do
        [[ $isa == "$widest" ]] || build_unoptimised "libkernels-$isa.la"
    done
    export SDPLS_TEST_ONE_ISA=1
}

# tests_matching GREP_ARGUMENT...
tests_matching() {
    value_of TESTS | xargs -n 1 | grep -E "$@" | xargs
}

# All tests but the long studies of accuracy, which depend little on how the library was built.
run_brief_tests() {
    local studies='/(default|published|accuracy|violent)\.sh$|sustained/check_(flows|long_runs)$'
    use_one_instruction_set
    RANKS=${RANKS:-2 3} only_tests=$(tests_matching -v "$studies") run_tests
}

# run_compiler_tests [COMMAND] compiles everything, and runs the tests that would show a fault of
# the compiler: the kernels against their reference, every call on random scenes, floating-point
# traps and the other languages.
# shellcheck disable=SC2120 # the command is optional
run_compiler_tests() {
    use_one_instruction_set
    logged make.log build libsdpls.la
    build_unoptimised check TESTS=
    only_tests=$(tests_matching 'tests/(reference|properties|field-cases|hosts|abi)/') run_tests "$@"
}

skip() {
    echo "SKIP: $*"
    exit 77
}
