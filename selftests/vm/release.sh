#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds the programs and overlays of a release from the history, for the tests of what
# users were promised. Prints the directory.
#
#   release.sh COMMIT
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

old=$BUILD/release-$1
exec 9>"$old.lock"
flock 9
if [ ! -e "$old/.complete" ]; then
	mkdir -p "$old"
	git -C "$TOP" archive "$1" | tar -C "$old" -x --exclude=selftests/traces ||
		die "this needs the project's history; a shallow clone lacks it"
	env -u MAKEFLAGS make -s -j"$(nproc)" -C "$old" CFLAGS=-O0 WARNINGS=-w tools build/counter build/edip-sim >/dev/null
	touch "$old/.complete"
fi
echo "$old"
