#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs the built tests, and counts their results.
#
#   run.sh all KERNEL | run.sh host | run.sh vm KERNEL [SCENARIO...]
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

# A program can also fail without saying "not ok", as when a sanitiser stops it.
run() {
	local output status=0

	output=$("$@" 2>&1) || status=$?
	echo "# ${1##*/}"
	grep -vE '^(TAP version|1\.\.|# Totals)' <<<"$output"
	[[ $status = 0 || $output == *'not ok'* ]] || echo "not ok - ${1##*/} exits with $status"
}

run_host() {
	local test

	for test in "$TOP"/selftests/host/test-*; do
		[[ $test != *.c ]] || test=$BUILD/$(basename "$test" .c)
		run "$test" &
		[ "$(jobs -rp | wc -l)" -lt "$(nproc)" ] || wait -n
	done
	run "$TOP/selftests/fuzz/run.sh"
	wait
}

what=$1
shift
{
	[ "$what" = vm ] || run_host
	[ "$what" = host ] || "$RIG/suite.sh" "$@" || echo "not ok - the VM scenarios"
} | tee "$BUILD/test.log"

"$TOP/selftests/count.sh" "$BUILD/test.log"
