# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the host's shell tests, which run in a scratch directory.
# shellcheck source=selftests/vm/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../vm/common.sh"
# shellcheck source=selftests/guest/lib.sh
. "$TOP/selftests/guest/lib.sh"

PATH=$BUILD:$BUILD/guest-x86:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
