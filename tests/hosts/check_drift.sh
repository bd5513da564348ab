#!/usr/bin/env bash
# Fails when the Fortran module and the C headers drift apart. Values and types cannot: the module
# takes them from the headers when it is built. This compares the functions and their arguments.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
module=$root/lib/fortran
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export LC_ALL=C

join_lines() {
    awk '{ sub(/^ +/, "") } /&$/ { printf "%s", substr($0, 1, length - 1); next } { print }' "$@"
}

# Prints "name(arguments)" for each procedure in the source on standard input.
signatures() {
    sed -nE 's/^[^!]*(function|subroutine) ([a-z0-9_]+) ?(\([^)]*\)).*/\2\3/p' | tr -d ' '
}

# The C functions, with the arguments that Fortran should have.
expected() {
    awk -f "$module/bindings.awk" "$1"/*.h | join_lines | signatures | sed -E '
        s/^c_//; s/_f(90|08)\(/(/; s/,user([,)])/\1/; s/,first,strides/,array/
        /^sdpls_field_set_mesh/s/,[a-z]+_count//g
        /^sdpls_field_(solid_)?contact_points/s/,(capacity|count)//g' | sort -u
}

# The public procedures of the module; a generic one has the arguments of each of its specifics.
# One section per axis stands for C's list of arrays.
offered() {
    awk -f "$module/bindings.awk" "$root"/include/sdpls/*.h | cat - "$module"/*.inc | join_lines |
        signatures >"$work/procedures"
    join_lines "$module/sdpls.f90" | tr -d , | awk '
        NR == FNR { split($0, part, "("); arguments[part[1]] = "(" part[2]; next }
        $1 == "public" { for (i = 3; i <= NF; i++) public[$i] }
        $1 == "interface" { generic = $2 }
        $1 == "end" { generic = "" }
        generic in public { for (i = 2; i <= NF; i++) if ($i in arguments) print generic arguments[$i] }
        END { for (name in public) if (name in arguments) print name arguments[name] }
    ' "$work/procedures" - | sed -E 's/,x,y(,z)?\)/,array)/' | sort -u
}

offered >"$work/offered"
if ! expected "$root/include/sdpls" | diff - "$work/offered"; then
    echo "The headers (<) and the module in lib/fortran (>) differ." >&2
    exit 1
fi

# The comparison must notice each kind of change.
for change in \
    's/^SDPLS_API void sdpls_source_destroy.*/& SDPLS_API int sdpls_source_new(int n);/' \
    '/^SDPLS_API void sdpls_source_destroy/d' \
    's/double w1, double w2/double w2, double w1/' \
    's/double w1, double w2/&, double w3/'; do
    rm -rf "$work/changed" && mkdir "$work/changed"
    for header in "$root"/include/sdpls/*.h; do
        sed "$change" "$header" >"$work/changed/${header##*/}"
    done
    if expected "$work/changed" | cmp -s - "$work/offered"; then
        echo "This change of a header went unnoticed: $change" >&2
        exit 1
    fi
done
echo "$(wc -l <"$work/offered") functions agree"
