#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The arguments name what the panels' probes are to do; suite.sh sets the panels up for it.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"

no_module_is_reported_in_seconds_and_holds_up_nothing() {
	local message='no answer from the module.*check its power, RxD and TxD.*230400 baud' idle start

	eventually logged "$message"
	test ! -e /dev/edip0
	modprobe vgem
	rmmod edip_serdev vgem
	read_idle
	start=$idle
	modprobe -a edip_serdev vgem
	eventually prints 2 eval "dmesg | grep -c 'no answer'"
	read_idle
	[ $((idle - start)) -le 6 ]
}

selftest_names_the_silence() {
	only_cause 'the module does not answer'
}

only_cause() {
	fails 3 "cause: $1" edipctl selftest
	prints 1 eval "edipctl selftest 2>&1 | grep -c '^cause: '"
}

# The module is on ttyS1. The kernel takes one console of a kind, so the list is forged.
selftest_blames_the_console_only_on_the_modules_own_port() {
	echo 'tty0 ttyS1' >/run/consoles
	mount --bind /run/consoles /sys/class/tty/console/active
	fails 3 "cause: the kernel's console is on ttyS1" edipctl selftest
	umount /sys/class/tty/console/active
}

selftest_names_the_other_model() {
	only_cause 'a module of another model answers'
}

# There is no node, so each cause is laid over the last.
selftest_finds_what_keeps_the_driver_from_binding() {
	local tree=/sys/firmware/devicetree/base known

	modprobe edip-core
	touch /dev/ttyUSB0
	only_cause 'a module on a USB adapter needs'
	rm /dev/ttyUSB0

	mount -t tmpfs none /sys/firmware
	mkdir -p $tree/serial@0/{display,bluetooth} $tree/serial@1
	printf 'brcm,bcm43438-bt\0' >$tree/serial@0/bluetooth/compatible
	only_cause 'the overlay is missing'
	printf 'displayvisions,ediptft43\0' >$tree/serial@0/display/compatible
	only_cause 'Bluetooth has the same UART'
	mv $tree/serial@0/bluetooth $tree/serial@1

	rmmod edip_core
	only_cause 'the kernel module edip-core is installed but not loaded'
	known=/lib/modules/$(uname -r)/modules.dep
	mount --bind /dev/null "$known"
	only_cause 'the kernel modules are not installed'
	umount "$known" /sys/firmware
}

selftest_misses_the_control_device() {
	wait-for-panel
	rmmod edip_control
	only_cause 'the kernel module edip-control is not loaded'
}

selftest_names_a_busy_module() {
	eventually logged 'answers but runs no commands yet'
	only_cause 'the module answers but runs no commands'
}

a_line_discipline_that_is_taken_is_named() {
	fails 1 'Invalid argument' modprobe edip-tty ldisc=0
	logged_once 'cannot be line discipline 0'
}

the_faults_of_a_shared_line_are_named() {
	logged_once 'avoid address 7'
	logged_once "'compatible' names no eDIP model"
	logged_once 'the eLABEL20 has no strap for 230400 baud'
	never_logged "a 'reg' of its own"
}

one_address_twice_is_named() {
	logged_once "needs a 'reg' of its own"
	never_logged 'avoid address 7'
}

too_low_a_speed_is_named() {
	logged_once 'current-speed is below 1200 baud'
}

an_smbus_adapter_is_named() {
	logged_once 'the adapter speaks only SMBus'
}

a_module_that_is_switched_on_later_is_found() {
	sleep "${EDIP_LATE:-3}"
	sim set boot_ms 2000
	sim set plugged 1
	sim reset
	test-fbdev written_pixels_appear >/dev/null
	prints 2 grep -c 'no answer' <(dmesg)
}

# For two panels, the second with a reset line
a_long_power_on_macro_is_waited_for() {
	local driver=/sys/bus/spi/drivers/edip names=()

	for panel in 0 1; do
		use_panel $panel
		names+=("$(basename "$(realpath "/sys/class/edip/$device/device/..")")")
		echo "${names[panel]}" >"$driver/unbind"
		sim set macros "$TOP/selftests/guest/tests/slow-start.kmc"
	done
	for panel in 0 1; do
		export EDIP_PANEL=$panel
		sim reset
		sim set resets 0
		sim set printed 0
		echo "${names[panel]}" >"$driver/bind" &
	done
	wait
	for panel in 0 1; do
		use_panel $panel
		prints 0 sim get printed
		prints 0 sim get resets
		prints 1 sim get outputs
	done
	prints 2 grep -c 'answers but runs no commands yet' <(dmesg)
}

another_model_is_named() {
	eventually logged "check 'compatible': expected an eDIPTFT43, found \"EA eDIPTFT32-A"
}

a_wrong_spi_mode_is_rejected() {
	export EDIP_PANEL=1
	eventually logged 'no answer from the module.*CPOL, CPHA and DORD'
	[[ $(sim get last_error) == 'wrong SPI mode'* ]]
	# The driver goes on trying.
	sim set plugged 0
	sim set errors 0
}

a_label_needs_its_bus_to_state_the_clock() {
	eventually logged 'the bus does not state its clock, and the module takes only 38000 Hz'
	prints 0 sim get request_bytes
}

the_log_says_nothing_of_the_clock() {
	wait-for-panel
	never_logged 'edip.*(stretch|needs a pause)'
}

stretching_is_relied_on() {
	logged_once 'above 83333 Hz the module must stretch the clock'
}

a_label_needs_a_slow_bus() {
	logged_once 'the bus runs at 100000 Hz and the module takes 38000'
}

a_fast_bus_that_cannot_wait_is_named() {
	logged_once 'the adapter cannot wait for a stretched clock, so reads may fail above 83333 Hz'
	logged_once 'at 400000 Hz each byte needs a pause'
}

a_clock_that_cannot_be_slow_enough_is_named() {
	logged_once 'raise spi-max-frequency to 400000 Hz'
	logged_once 'slowest clock is 400000 Hz, and the module takes only 38000'
}

bad_properties_are_named() {
	eventually logged 'rotation must be 0, 90, 180 or 270'
	eventually logged 'a keypad has 0 to 8 rows'
	eventually logged 'this model or firmware has no shift registers'
	eventually logged 'linux,keymap is missing'
}

a_half_sent_image_is_finished() {
	local driver=/sys/bus/spi/drivers/edip name

	use_panel 5
	name=$(basename "$(realpath "/sys/class/edip/$device/device/..")")
	echo "$name" >"$driver/unbind"
	sim feed 1b554c00000000473136100000000003000040004000400040001e000000
	sim set strict 0
	echo "$name" >"$driver/bind"
	test-fbdev written_pixels_appear >/dev/null
}

the_32_has_shift_registers() {
	use_panel 8
	eventually eval "gpioinfo 2>/dev/null | grep -q EXT7"
}

the_reset_line_frees_a_stuck_module() {
	use_panel 6
	logged 'EA eDIPTFT43-A V1.1'
	prints 1 sim get resets
}

the_screen_can_be_left_to_the_project() {
	use_panel 7
	eventually test -e "/sys/class/edip/$device/device/../edip-backlight."*/backlight
	prints native cat "/sys/class/edip/$device/screen"
	prints 1 sim get terminal
	prints 1 sim get processes
	prints 30 sim get brightness
	ctl screen linux
	test-fbdev written_pixels_appear >/dev/null
}

# Macro 10 of project.kmc draws nothing, and takes long.
a_macro_on_a_turned_panel_finds_its_images_upright() {
	local runs

	use_panel 1
	test-fbdev written_pixels_appear >/dev/null
	[ "$(sim get angle)" != 0 ]
	runs=$(sim get macros_run)
	ctl send '#MN 10' &
	eventually prints $((runs + 1)) sim get macros_run
	prints 0 sim get angle
	wait $!
}

# The module comes back selected. In the middle of a neighbour's turn it would hear the
# rest of that, which no host can prevent, so it comes back as a turn begins.
a_dead_neighbour_stalls_nobody() {
	local count

	use_panel 0
	sim cable pull
	eventually prints down cat "/sys/class/edip/$device/link"
	count=$(dmesg | grep -c 'the module ')
	EDIP_PANEL=1 test-drm --basic >/dev/null
	prints "$count" grep -c 'the module ' <(dmesg)
	sim cable plug
	eventually prints up cat "/sys/class/edip/$device/link"
	prints 0 sim get errors
}

run_tests "$@"
