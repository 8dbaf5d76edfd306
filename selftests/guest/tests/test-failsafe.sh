#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A module that holds the example's safety.kmc, with macro 1 as its fail-safe.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1

# switch_on LINE holds it, in the background.
switch_on() {
	eventually compgen -G '/sys/bus/platform/devices/edip-gpio.*/outputs_on' >/dev/null
	hold-line "$1" &
	eventually grep -q "OUT$(($1 + 1))" /sys/bus/platform/devices/edip-gpio.*/outputs_on
}

# For a panel where OUT1 is safe when low, and OUT2 when high
flash_and_tune_warn_of_what_is_on_and_of_a_lost_macro() {
	use_panel 0
	switch_on 0
	trap 'kill $!' EXIT
	mkdir tuned
	cp "$TOP"/selftests/traces/console-typing.*.xz tuned
	ctl tune --seconds 1 tuned <<<n >/dev/null 2>said
	grep -q 'outputs are on: OUT1 OUT2' said
	grep -q 'lacks the fail-safe macro 1' said
	prints 3 sim get outputs

	ctl flash /run/out/safety.DF >/dev/null 2>said
	grep -q 'outputs are on: OUT1 OUT2' said
	fails 1 '' grep 'lacks the fail-safe' said
	eventually prints 2 sim get outputs
}

# With a fail-safe time of 2 s
a_pulled_cable_runs_it_and_the_picture_returns_without_the_output() {
	use_panel 0
	switch_on 0
	trap 'kill $!' EXIT
	sim set plugged 0
	eventually prints 0 sim get outputs
	sim set plugged 1
	eventually logged 'OUT1 is not switched on again'
	test-fbdev written_pixels_appear >/dev/null
	prints 0 sim get outputs
}

# With an output time-out. hold-line writes only once, as a program does that then hangs.
an_output_that_is_not_written_again_goes_off() {
	use_panel 0
	hold-line 2 &
	trap 'kill $!' EXIT
	eventually logged 'OUT3 has not been written'
	eventually prints 2 sim get output_changes
	prints 0 sim get outputs
}

# The recipe of outputs-and-keys.rst
the_module_cuts_an_output_at_its_limit_and_a_reset_leaves_it_off() {
	use_panel 0
	edipctl compile --unconfirmed "$TOP/userspace-tools/examples/project/limit.kmc" -o limit.DF &>/dev/null
	ctl flash --yes limit.DF &>/dev/null
	echo analog 6 >"/sys/class/edip/$device/macro_enable"
	for round in 1 2; do
		sim set analog1 2000
		switch_on 0
		trap 'kill $!' EXIT
		eventually prints 1 sim get outputs
		sim set analog1 3100
		eventually prints 0 sim get outputs
		sim reset
		eventually prints "$round" count_in_log 'OUT1 is not switched on again after the reset'
		eventually prints $((5 * 256 - 1)) sim get locked_macros
		prints 0 sim get outputs
		kill $!
		wait $! || true
	done
	trap - EXIT
}

count_in_log() {
	dmesg | grep -c "$1"
}

# run.sh kills the VM after this, while it is idle or sends pictures.
wait_to_be_killed() {
	use_panel 0
	switch_on 0
	wait-for-panel --idle
	echo 'edip-guest: kill me'
	while [ "$1" = busy ]; do
		head -c $((480 * 272 * 2)) /dev/urandom >/dev/fb0
		sleep 1
	done
	sleep 1000
}

if [ "$1" = wait_to_be_killed ]; then "$@"; else run_tests "$@"; fi
