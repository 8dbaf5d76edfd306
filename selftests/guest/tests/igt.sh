#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Runs IGT programs, each named as PROGRAM or PROGRAM@SUBTESTS, and
# prints "igt: PROGRAM@SUBTEST RESULT" for each subtest.
set -f
export IGT_FORCE_DRIVER=edip

until [ -e /dev/fb0 ]; do sleep 0.2; done
for word; do
	program=${word%@*} subtests='*'
	[ "$program" = "$word" ] || subtests=${word#*@}
	set -- "/usr/libexec/igt-gpu-tools/$program"
	# The guest's root does not come back from a real suspend.
	! "$1" --list-subtests >/dev/null 2>&1 || set -- "$1" --run-subtest "$subtests,!*suspend*"
	timeout 900 "$@" >"/run/out/$program.log" 2>&1
	status=$?
	sed -n "s/^Subtest \([^:]*\): \([A-Z]*\).*/igt: $program@\1 \2/p" "/run/out/$program.log" | grep . ||
		case $status in
		0) echo "igt: $program SUCCESS" ;;
		77) echo "igt: $program SKIP" ;;
		*) echo "igt: $program FAIL" ;;
		esac
	[ "$status" != 124 ] || echo "igt: $program TIMEOUT"
done
