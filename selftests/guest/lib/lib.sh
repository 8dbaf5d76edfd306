# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC1091
# For the guest's shell tests. A test is a function, which fails at its first failing command.
. "$CACHE/scripts/tools/testing/selftests/kselftest/ktap_helpers.sh"
export LC_ALL=C.UTF-8

# The seconds in which the guest had nothing to do. A slow host does not add to them.
read_idle() {
	read -r _ idle </proc/uptime
	idle=${idle%.*}
}

eventually() {
	local idle deadline
	read_idle
	deadline=$((idle + 60 * ${EDIP_SLOW:-1}))
	until "$@"; do
		read_idle
		[ "$idle" -lt "$deadline" ] || { echo "never true: $*" >&2 && return 1; }
		sleep 0.1
	done
}

prints() {
	[ "$("${@:2}")" = "$1" ]
}

# fails STATUS MESSAGE COMMAND...
fails() {
	local output status=0

	output=$("${@:3}" 2>&1) || status=$?
	[[ $status = "$1" && $output == *"$2"* ]] || { echo "status $status: $output" >&2 && return 1; }
}

logged() {
	dmesg | grep -qE "$1"
}

never_logged() {
	if logged "$1"; then return 1; fi
}

# Of all the panels, only one has given cause for it.
logged_once() {
	eventually logged "$1"
	prints 1 grep -cE "$1" <(dmesg)
}

# Makes panel number $1 the one that "sim" and "ctl" mean.
use_panel() {
	export EDIP_PANEL=$1
	wait-for-panel
	device=$(basename "$(dirname "$(grep -lxF "$(sim project)" /sys/class/edip/*/project)")")
}

ctl() {
	edipctl -d "$device" "$@"
}

# field KEY [COMMAND...]: a value in the report of that command, or of "info"
field() {
	if [ $# -gt 1 ]; then "${@:2}"; else ctl info; fi | sed -n "s/^$1: //p"
}

tap() {
	sim touch down "$1" "$2"
	sleep 0.1
	sim touch up "$1" "$2"
}

start_udev() {
	export SYSTEMD_IGNORE_CHROOT=1
	wait-for-panel
	mkdir -p /run/udev/rules.d
	cp "$TOP/packaging/60-edip.rules" /run/udev/rules.d
	/lib/systemd/systemd-udevd --daemon --resolve-names=never 2>/dev/null
	udevadm trigger -c add -s input -s drm -s graphics -s edip -s gpio -s iio -s backlight
	udevadm settle
}

# Tests that cannot run here, and why
declare -A skip_reasons=()

run_tests() {
	local test

	ktap_print_header
	ktap_set_plan $#
	for test; do
		[ -z "${skip_reasons[$test]:-}" ] || { ktap_test_skip "$test: ${skip_reasons[$test]}" && continue; }
		(
			set -eE
			trap 'echo "# line ${BASH_LINENO[0]}, $LINENO failed: $BASH_COMMAND"' ERR
			# What a failed test has started would keep the output open, and the run would never end.
			trap '[ $? = 0 ] || jobs -p | xargs -r kill 2>/dev/null || true' EXIT
			"$test"
		)
		# shellcheck disable=SC2181
		if [ $? -eq 0 ]; then ktap_test_pass "$test"; else ktap_test_fail "$test"; fi
	done
	ktap_finished
}
