#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds the programs and overlays of release 61588b7 from the history, for the tests of
# what users were promised. Prints the directory.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

old=$BUILD/release-61588b7
exec 9>"$BUILD/release.lock"
flock 9
if [ ! -e "$old/.complete" ]; then
	mkdir -p "$old"
	git -C "$TOP" archive 61588b7 | tar -C "$old" -x --exclude=selftests/traces ||
		die "this needs the project's history; a shallow clone lacks it"
	env -u MAKEFLAGS make -s -C "$old" CFLAGS=-O0 WARNINGS=-w tools build/counter >/dev/null
	touch "$old/.complete"
fi
echo "$old"
