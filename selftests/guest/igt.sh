#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Runs the IGT programs that are named, and prints "igt: PROGRAM@SUBTEST RESULT" for each subtest.
export IGT_FORCE_DRIVER=edip

until [ -e /dev/fb0 ]; do sleep 0.2; done
for program; do
	timeout 900 "/usr/libexec/igt-gpu-tools/$program" >"/run/out/$program.log" 2>&1
	status=$?
	sed -n "s/^Subtest \([^:]*\): \([A-Z]*\).*/igt: $program@\1 \2/p" "/run/out/$program.log" | grep . ||
		case $status in
		0) echo "igt: $program SUCCESS" ;;
		77) echo "igt: $program SKIP" ;;
		*) echo "igt: $program FAIL" ;;
		esac
	[ "$status" != 124 ] || echo "igt: $program TIMEOUT"
done
