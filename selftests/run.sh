#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs the built tests, and counts their results.
#
#   run.sh quick|more KERNEL | run.sh host | run.sh board | run.sh vm KERNEL SCENARIO...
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

# These need other compilers, further packages or the project's history.
is_quick() {
	[[ ${1##*/} != @(test-devicetree.sh|test-make.sh|test-releases.sh|run.sh) ]]
}

run_host() {
	local test list

	for test in "$TOP"/selftests/host/test-* "$TOP/selftests/fuzz/run.sh"; do
		if is_quick "$test"; then list='quick'; else list='more'; fi
		[[ $what = host || $what = "$list" ]] || continue
		[[ $test != *.c ]] || test=$BUILD/$(basename "$test" .c)
		run "$test" &
		[ "$(jobs -rp | wc -l)" -lt "$(nproc)" ] || wait -n
	done
	wait
}

what=$1
shift
[[ $what != @(quick|more) ]] || set -- "$1" "$what"
{
	run_host
	case $what in
	host) ;;
	board) for test in "$TOP"/selftests/board/test-*; do run "$test"; done ;;
	*) "$RIG/suite.sh" "$@" || echo "not ok - the VM scenarios" ;;
	esac
} | tee "$BUILD/test.log"
"$TOP/selftests/count.sh" "$BUILD/test.log"
