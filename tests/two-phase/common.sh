# shellcheck shell=bash
# Runs the two-phase example and measures it, from its history and not from its own report.
# shellcheck source=../examples/common.sh
source "$(dirname "$0")/../examples/common.sh"

solve() {
    rm -rf out
    echo "two-phase $*"
    "$programs/two-phase/two-phase" --frames 0 --out out "$@" >printed
}

# measure last|least|greatest|peak|period|median COLUMN, of the last run. The peak is the first, and
# the median is over time. It prints nothing after a NaN.
measure() {
    awk -F, -v what="$1" -v name="$2" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i; next }
        !column || $column !~ /^-?[0-9]/ { broken = 1 }
        NR == 2 || $column < m["least"] { m["least"] = $column }
        NR == 2 || $column > m["greatest"] { m["greatest"] = $column }
        NR > 2 && m["last"] < 0 && $column >= 0 {
            rise = t + ($1 - t) * m["last"] / (m["last"] - $column)
            if (rises++) m["period"] = (rise - first) / (rises - 1); else first = rise
        }
        m["peak"] == "" && $column < 0.99 * m["greatest"] { m["peak"] = m["greatest"] }
        { value[NR] = $column + 0; lasted[NR] = $1 - t; t = $1; m["last"] = $column }
        END {
            low = m["least"]; high = m["greatest"]
            for (halving = 0; halving < 40; halving++) {
                m["median"] = (low + high) / 2
                under = 0
                for (i in value) if (value[i] <= m["median"]) under += lasted[i]
                if (under < t / 2) low = m["median"]; else high = m["median"]
            }
            if (!broken) print m[what]
        }' out/*-history.csv
}

# near WHAT COLUMN REFERENCE PERCENT
near() {
    local value
    value=$(measure "$1" "$2")
    verdict "$1 $2 $value is within $4 % of $3" \
        within "$3 * (1 - $4 / 100)" "$value" "$3 * (1 + $4 / 100)"
}

# small WHAT COLUMN BOUND
small() {
    local value
    value=$(measure "$1" "$2")
    verdict "$1 $2 $value is within $3 of 0" within "-$3" "$value" "$3"
}

# conserves [OPTION]... solves, and expects the volume to be kept.
conserves() {
    solve "$@"
    small least volume_change 1e-9
    small greatest volume_change 1e-9
}
