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

skip() {
    echo "SKIP: $*"
    exit 77
}
