#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Two panels at the addresses 2 and 26 of an RS-485 line: their names, and the line's troubles.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1

# Each link leads to the device that edipctl names, and that belongs to this module.
check_names() {
	local name pair links

	name=$(field name)
	links=/dev/by-edip/$name
	[[ $name == 00:0?@$1 ]]
	edipctl -d "$name" info | grep -qx "project: $(sim project)"
	edipctl -d "$links/control" info | grep -qx "project: $(sim project)"
	edipctl list --all | grep -q "^device=/dev/$device .* name=$name framebuffer="
	for pair in fb=framebuffer card=card touch=touchscreen buzzer=buzzer gpiochip=gpiochip; do
		eventually prints "$(field "${pair#*=}")" readlink -e "$links/${pair%=*}"
	done
	eventually prints "$(realpath "$(field backlight)")" readlink -e "$links/backlight"
	eventually prints "/dev/$(basename "$(field iio)")" readlink -e "$links/iio"
	echo $((40 + EDIP_PANEL)) >"$links/backlight/brightness"
	eventually prints $((40 + EDIP_PANEL)) sim get brightness
	prints "$2" cat "/sys/class/graphics/$(basename "$(realpath "$links/fb")")/virtual_size"
}

names_follow_the_address_whatever_the_order_of_probing() {
	local driver=/sys/bus/platform/drivers/edip-uart modules=() first

	for panel in 0 1; do
		use_panel $panel
		modules+=("$(basename "$(realpath "/sys/class/edip/$device/device/..")")")
	done
	start_udev
	for first in 0 1; do
		for module in "${modules[@]}"; do echo "$module" >$driver/unbind; done
		eventually eval '! compgen -G "/dev/by-edip/*/*" >/dev/null'
		for panel in $first $((1 - first)); do
			echo "${modules[panel]}" >$driver/bind
			use_panel "$panel"
		done
		use_panel $first
		[ "$device" = edip0 ]
		use_panel 0
		check_names 2 320,240
		use_panel 1
		check_names 1a 480,272
	done
	udevadm control --exit
}

a_name_that_two_modules_share_picks_neither() {
	local name file

	use_panel 0
	name=$(field name)
	echo "$name" >name
	use_panel 1
	file=/sys/class/edip/$device/device/../edip_name
	mount --bind name "$file"
	fails 2 "several modules are named $name" edipctl -d "$name" info
	umount "$file"
	edipctl -d "$name" info >/dev/null
}

plug() {
	EDIP_PANEL=0 sim set plugged "$1"
	EDIP_PANEL=1 sim set plugged "$1"
}

finger_is_down() {
	! evtest --query "$(field touchscreen)" EV_KEY BTN_TOUCH
}

# The host's tests time this; here a busy machine could not.
hum_is_an_outage_that_lifts_the_finger() {
	use_panel 0
	dmesg -C
	sim touch down 10 10
	eventually finger_is_down
	sim line hum_us=20000
	plug 0
	eventually prints down cat "/sys/class/edip/$device/link"
	eventually eval '! finger_is_down'
	eventually logged 'the line hums'
	eventually fails 1 'the line hums' ctl beep
	never_logged 'has reset|garbled|first byte'
	sim line echo,before,after
	plug 1
	sim touch up 10 10
	test-fbdev written_pixels_appear >/dev/null
}

# names_trouble HABITS WORDS: selftest finds that cause for both panels, and no other.
names_trouble() {
	local driver=/sys/bus/serial/drivers/edip

	echo serial0-0 >$driver/unbind
	dmesg -C
	sim line "$1"
	echo serial0-0 >$driver/bind
	eventually prints 2 eval "edipctl selftest 2>&1 | grep -c '^cause: .*$2' || true"
	# The log waits for a second garbled attempt, so it can come after selftest.
	eventually logged "$2"
	prints '' eval "edipctl selftest 2>&1 | grep '^cause: ' | grep -E 'console|overlay|USB|loaded' || true"
}

selftest_names_what_the_line_does() {
	names_trouble clip 'lose their first byte'
	names_trouble clip,clip_bytes=2 'answers are garbled'
	names_trouble delay_ms=200 'come too late'
	sim line none
	use_panel 0
	use_panel 1
}

run_tests "$@"
