#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A module behind QEMU's FTDI adapter.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"

attach() {
	eventually compgen -G '/dev/ttyUSB*' >/dev/null
	rm -f /run/attach.log
	edipctl attach /dev/ttyUSB* "$@" >/run/attach.log 2>&1 &
	eventually test -s /run/attach.log
	cat /run/attach.log
	grep -qx "attached=/dev/ttyUSB[0-9]* baud=$EDIP_BAUD" /run/attach.log
	wait-for-panel
}

attach_finds_the_rate_and_model_and_lets_go() {
	attach --rotation 90
	fails 4 'attached already' edipctl attach /dev/ttyUSB0
	prints eDIPTFT43 cat /sys/class/edip/edip0/model
	EDIP_ROTATION=90 test-fbdev written_pixels_appear >/dev/null
	kill $!
	wait $!
	[ ! -e /dev/edip0 ]

	sim set unmarked_touch 1
	attach --native --touch
	eventually grep -q 'eDIP touchscreen' /proc/bus/input/devices
	sim set unmarked_touch 0
	prints native cat /sys/class/edip/edip0/screen
	kill $!
	wait $!
}

a_port_that_another_program_has_locked_is_refused() {
	fails 4 'in use by another program' flock /dev/ttyUSB0 edipctl attach /dev/ttyUSB0
	[ ! -e /dev/edip0 ]
}

attach_works_through_an_adapter_that_echoes_and_adds_bytes() {
	sim line echo,before,after,delay_ms=16
	attach
	test-fbdev written_pixels_appear >/dev/null
	kill $!
	wait $!
	sim line none
}

# ioctl_as_nobody NUMBER [WORD...]
ioctl_as_nobody() {
	# shellcheck disable=SC2016
	setpriv --reuid=65534 perl -e '$n = hex shift; ioctl(STDIN, $n, $w = pack "L*", @ARGV) or die $!' \
		"$@" </dev/ttyUSB0
}

only_the_line_discipline_needs_privilege() {
	local set_discipline=0x5423 attach=0x4010ed40 detach=0xed41

	fails 1 'not permitted' ioctl_as_nobody $set_discipline 29
	attach
	ioctl_as_nobody $detach
	[ ! -e /dev/edip0 ]
	ioctl_as_nobody $attach 0 0 0 0
	wait-for-panel
	kill $!
	wait $!
}

pulling_the_adapter_in_mid_frame_is_safe() {
	local status=0

	attach
	exec 3<>/dev/fb0 4<>/dev/edip0
	head -c 200000 /dev/urandom >&3
	sleep 1
	grep -qx 'busy 1' /sys/kernel/debug/edip/*/display
	echo 'device_del adapter' >/dev/qemu-monitor
	wait $! || status=$?
	[[ $status = 3 && ! -e /dev/edip0 ]]
	exec 3>&- 4>&-

	# The module was left in mid-image.
	echo 'chardev-remove ftdi' >/dev/qemu-monitor
	echo "chardev-add serial,id=again,path=$EDIP_PTY" >/dev/qemu-monitor
	echo 'device_add usb-serial,id=adapter,chardev=again' >/dev/qemu-monitor
	attach
	sim set errors 0
	test-fbdev written_pixels_appear >/dev/null
}

# Under Linux 7.3, QEMU's adapter is deaf at every second opening, with or without our modules.
eventually test -e /dev/ttyUSB0
exec 5</dev/ttyUSB0
run_tests attach_finds_the_rate_and_model_and_lets_go only_the_line_discipline_needs_privilege \
	a_port_that_another_program_has_locked_is_refused \
	attach_works_through_an_adapter_that_echoes_and_adds_bytes pulling_the_adapter_in_mid_frame_is_safe
