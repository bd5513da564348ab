# shellcheck shell=bash
# Runs and counts the tests of an installation, in the current folder.

passed=0 failed=0
expect() {
    if "$@" >log 2>&1; then
        echo "PASS: $*" && passed=$((passed + 1))
    else
        echo "FAIL: $*" && cat log && failed=$((failed + 1))
    fi
}

report() {
    echo "$passed $failed" >>"${TEST_COUNTS:-/dev/null}"
    ((failed == 0))
}
