#!/usr/bin/env bash
# Compares shared libraries with their libabigail baselines in this folder, or renews those.
# Usage: baseline.sh check|renew LIBRARY.la...
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
mode=$1
shift
current=$(mktemp)
trap 'rm -f "$current"' EXIT

describe() {
    if ! readelf -S "$1" | grep debug_info >/dev/null; then
        echo "$1 has no debugging information, so its types are unknown; build it with -g" >&2
        exit 2
    fi
    abidw --suppressions "$here/private.abignore" --exported-interfaces-only --no-corpus-path \
        --no-comp-dir-path --no-show-locs --no-elf-needed --short-locs --type-id-style hash "$1"
}

# Removed or changed functions and types; not new functions, nor new values of an enumeration.
breaks_programs() {
    ! abidiff --no-default-suppression --no-added-syms "$1" "$current"
}

symbols() {
    sed -n "s/.*<elf-symbol name='\([^']*\)' version='\([^']*\)'.*/\1 \2/p" "$1"
}

# With such a function, a new program would start on an old library, and die at the first call.
extends_a_release() {
    awk 'NR == FNR { known[$1]; released[$2]; next }
         !($1 in known) && $2 in released { print $1 " is new in " $2; found = 1 }
         END { exit !found }' <(symbols "$1") <(symbols "$current")
}

status=0
refuse() {
    echo "FAIL: $name: $1; see doc/compatibility.md"
    status=1
}

for library in "$@"; do
    name=$(basename "$library" .la)
    baseline=$here/$name.abi
    describe "$(dirname "$library")/.libs/$name.so" >"$current"
    if [[ -f $baseline ]] && breaks_programs "$baseline"; then
        refuse "this change breaks existing programs"
    elif [[ -f $baseline ]] && extends_a_release "$baseline"; then
        refuse "a new function needs a new node in the version script"
    elif [[ $mode == renew ]]; then
        cat "$current" >"$baseline"
        echo "Wrote $baseline"
    elif [[ ! -f $baseline ]]; then
        refuse "there is no baseline; run 'make abi-baseline'"
    else
        echo "PASS: $name keeps the ABI of its baseline"
    fi
done
exit "$status"
