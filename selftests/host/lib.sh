# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the host's shell tests, which run in a scratch directory.
# shellcheck source=selftests/vm/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../vm/common.sh"
# shellcheck source=selftests/guest/lib/lib.sh
. "$TOP/selftests/guest/lib/lib.sh"

PATH=$BUILD/checked:$BUILD:$BUILD/guest-x86:$PATH
# edipctl leaves its memory to the end of the process.
export ASAN_OPTIONS=detect_leaks=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
