#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Loading and unloading, on a UART.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"

children=(edip_drm edip_backlight edip_touch edip_gpio edip_adc edip_buzzer edip_control)

modules_load_by_modalias() {
	wait-for-panel
	for module in edip_serdev "${children[@]}"; do
		eventually test -d "/sys/module/$module"
	done
	grep -q '^data_bytes [1-9]' /sys/kernel/debug/edip/*/link
}

modules_unload_and_load_again() {
	local alias

	echo 0 >/sys/class/vtconsole/vtcon1/bind
	eventually rmmod edip_drm
	# shellcheck disable=SC2046
	rmmod $(awk '/^edip/ && !/^edip_(core|uart|test)/ { print $1 }' /proc/modules) edip_uart edip_core
	[[ ! -e /dev/fb0 && ! -e /sys/class/edip ]]
	read -r alias </sys/bus/serial/devices/serial0-0/modalias
	modprobe "$alias"
	test-fbdev written_pixels_appear >/dev/null
}

shortcuts_are_checked_and_can_be_overridden() {
	local parameter=/sys/module/edip_drm/parameters/shortcuts

	logged 'shortcuts that failed their check: none'
	fails 1 'Invalid argument' tee "$parameter" <<<'warp'
	echo 'up, zoom' >"$parameter"
	prints up,zoom cat "$parameter"
	test-fbdev written_pixels_appear >/dev/null
	grep -qx 'shortcuts up,zoom' /sys/kernel/debug/edip/*/display
	echo auto >"$parameter"
}

run_tests modules_load_by_modalias modules_unload_and_load_again \
	shortcuts_are_checked_and_can_be_overridden
