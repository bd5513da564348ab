# shellcheck shell=bash
# What build-aux/quickstart and the stages of .ci/run share. Source it from the top of the tree.

root=$PWD
jobs=${JOBS:-$(getconf _NPROCESSORS_ONLN)}

# Debian's names for what each job needs.
# shellcheck disable=SC2034 # the scripts that source this file use them
{
    build_packages=(gcc libc6-dev make autoconf automake libtool autoconf-archive pkg-config)
    demo_packages=("${build_packages[@]}" gnuplot-nox libsuitesparse-dev)
    test_packages=("${demo_packages[@]}" check python3-vtk9 locales g++ gfortran cmake
        libopenmpi-dev openmpi-bin libhypre-dev)
    openvdb_packages=(libopenvdb-dev libboost-dev libtbb-dev libimath-dev)
}

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# Prints those of the packages that are not installed, under their own name or as another's alias.
missing_packages() {
    local installed package
    installed=$(dpkg-query -W -f='${db:Status-Status} ${Package} ${Provides}\n' |
        sed -n 's/^installed //p' | tr -s ', ' '\n')
    for package in "$@"; do
        grep -qxF -- "$package" <<<"$installed" || echo "$package"
    done
}

require_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get, so nothing is installed for you. You need its"
        echo "equivalents of these Debian packages: $*"
        return
    fi
    # The lock makes stages of CI that run side by side take turns.
    local missing answer apt=(flock -o "$root/build-aux" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 -o Dpkg::Use-Pty=0)
    read -ra missing <<<"$(missing_packages "$@" | tr '\n' ' ')"
    ((${#missing[@]})) || return 0

    echo "Missing packages: ${missing[*]}"
    local by_hand="as root, run: apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "cannot install without sudo; $by_hand"
        apt=(sudo "${apt[@]}")
    fi
    if [[ -t 0 ]]; then
        read -rp "Install them with apt-get? [Y/n] " answer || answer=no
        [[ $answer == "" || $answer == [Yy]* ]] || die "nothing was installed; $by_hand"
    fi
    echo "Installing them"
    # One unreachable source need not be the one that has our packages.
    "${apt[@]}" update || echo "apt-get update failed; trying the lists at hand" >&2
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
        die "the installation failed; $by_hand"
}

# logged LOG COMMAND...: keeps a command's output in a file, and shows its end on failure.
logged() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 && return
    tail -n 40 "$log" >&2
    die "$1 failed; all its output is in $(realpath "$log")"
}

# A release archive comes with a configure that is up to date. Left to make, builds that run side by
# side would all regenerate it at once.
generate_configure() {
    if [[ -x $root/configure && -f $root/Makefile.in &&
        -z $(find "$root/configure.ac" "$root/build-aux/m4" -name '*.*' -newer "$root/configure") &&
        -z $(find "$root" -name '_build*' -prune -o -name '*.am' -newer "$root/Makefile.in" -print) ]]
    then
        return
    fi
    echo "Generating configure"
    mkdir -p "$root/_build"
    (cd "$root" && logged _build/autoreconf.log autoreconf --install)
}

# configure_in NAME OPTION...: enters _build/NAME, and configures there.
configure_in() {
    local name=$1
    shift
    [[ ! -f $root/config.status ]] ||
        die "the tree is configured in place, which rules out other builds; run 'make distclean'"
    generate_configure
    mkdir -p "$root/_build/$name"
    cd "$root/_build/$name" || exit
    echo "Configuring in _build/$name"
    # libtool is a long script that starts anew for each file, and dash reads it faster than bash.
    CONFIG_SHELL=${CONFIG_SHELL:-$(command -v dash || true)} logged configure.log ../../configure "$@"
}

configure_for_check() {
    require_packages "${test_packages[@]}"
    # shellcheck disable=SC2086 # a list of options
    configure_in check --disable-static ${CONFIGURE_FLAGS-} --prefix="$root/_build/check/prefix"
}

build() {
    make -s -j"$jobs" LIBTOOLFLAGS=--silent "$@"
}

# Prints the numbers of tests that passed, failed and were skipped in this build folder. A Check
# program counts as the tests in it, any other program as one.
count_tests() {
    local result
    find . -name '*.trs' | while read -r result; do
        cat "${result%.trs}.log"
        echo
        grep '^:global-test-result:' "$result"
    done | awk '
        /^[0-9]+%: Checks: / { checks += $3; faults += $5 + $7 }
        /^:global-test-result:/ {
            if ($2 == "SKIP") skipped++
            else if ($2 == "PASS") passed += checks ? checks - faults : 1
            else { passed += checks - faults; failed += faults ? faults : 1 }
            checks = faults = 0
        }
        END { print passed + 0, failed + 0, skipped + 0 }'
}

# Installs into the folder `prefix` of this build, and runs the tests of the installed files.
check_installed() {
    if [[ $PWD == *[[:space:]]* ]]; then
        echo "SKIP: make installcheck, since libtool cannot install to a path with a space"
        echo "0 0 1" >>counts
        return
    fi
    rm -rf prefix
    logged install.log build install
    TEST_COUNTS=$PWD/counts build installcheck
}

# run_tests [COMMAND]: runs `make check` and the command, then prints the counts, which also go to
# the file $TEST_COUNTS, if set. That is CI, which installs every tool, so there a skip is a failure.
# If $only_tests lists some tests, no others are built or run.
# shellcheck disable=SC2120 # the command is optional
run_tests() {
    local status=0 passed failed skipped
    echo "Building"
    local some=()
    if [[ -n ${only_tests-} ]]; then some=(check_PROGRAMS= check_LTLIBRARIES= TESTS="$only_tests"); fi
    logged make.log build check "${some[@]}" TESTS=
    find . -name '*.trs' -delete
    build check "${some[@]}" VERBOSE=1 || status=1
    count_tests >counts
    "${1:-true}" || status=1
    read -r passed failed skipped < <(
        awk '{ p += $1; f += $2; s += $3 } END { print p, f, s }' counts)
    if [[ -n ${TEST_COUNTS-} ]] && ((skipped)); then
        echo "CI does not allow the tests marked SKIP above"
        failed=$((failed + skipped)) skipped=0
    fi
    if ((failed == 0 && (status != 0 || passed == 0))); then failed=1; fi
    echo "$passed $failed" >>"${TEST_COUNTS:-/dev/null}"
    echo "$passed passed, $failed failed, $skipped skipped"
    ((failed == 0))
}
