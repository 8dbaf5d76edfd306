#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Debian's own X, Weston and libdrm tools, beside another DRM device.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
# shellcheck source=selftests/guest/lib/desktop.sh
. "$(dirname "$0")/../lib/desktop.sh"
cd /run || exit 1

try_x() {
	local status=0

	start_x "$1"
	trap stop_server EXIT
	xmessage -geometry 200x60+40+40 -buttons 'press here:42' 'eDIP' 2>/dev/null &
	eventually x_matches
	grep -q "Using input driver 'libinput' for 'eDIP touchscreen'" "/run/out/xorg-$1.log"
	eventually eval "tap 70 88; ! kill -0 $! 2>/dev/null"
	wait $! || status=$?
	[ "$status" = 42 ]
}

xorg_modesetting_shows_and_takes_a_touch() {
	try_x modesetting
}

xorg_fbdev_shows_and_takes_a_touch() {
	try_x fbdev
}

weston_matches() {
	rm -f wayland-screenshot*.png
	weston-screenshooter 2>/dev/null && same-picture wayland-screenshot*.png
}

weston_shows_and_takes_a_touch() {
	start_weston $'[launcher]\nicon=/usr/share/weston/terminal.png\npath=/usr/bin/touch /run/pressed'
	trap stop_server EXIT
	eventually weston_matches
	eventually eval 'tap 18 16; sleep 0.5; test -e /run/pressed'
}

cage_shows_one_program_and_takes_a_touch() {
	start_seat
	: >pages
	# It refuses to run as root.
	chmod 1777 /dev/shm
	install -d -m 700 -o nobody /run/cage
	cp "$BUILD/dashboard" /run/cage
	setpriv --reuid nobody --regid nogroup --clear-groups \
		env -u DISPLAY -u WAYLAND_DISPLAY XDG_RUNTIME_DIR=/run/cage PATH=/usr/bin \
		WLR_DRM_DEVICES="$(realpath /dev/dri/edip)" WLR_RENDERER=pixman \
		NO_AT_BRIDGE=1 GDK_GL=disable HOME=/run/cage cage -- /run/cage/dashboard --still >>pages 2>/run/out/cage.log &
	server=$!
	trap stop_server EXIT
	eventually grep -q . pages
	eventually eval 'press_tab 1; sleep 0.5; prints 1 tail -n 1 pages'
	# The tab that has been chosen has the accent's colour.
	eventually prints $((0x3df)) sim pixel 170 270
}

modetest_and_drm_info_run_clean() {
	test -e /sys/bus/pci/drivers/bochs-drm/0000:*/drm
	modetest -M edip 2>errors | grep -q 'formats: RG16 XR24'
	drm_info "$(realpath /dev/dri/edip)" 2>>errors | grep -q 'Driver: edip'
	prints '' cat errors
}

# Prints the rates that "modetest -v" reports: one for every 60 flips.
flip_rates() {
	: >rates
	# shellcheck disable=SC2094
	eventually eval "[ \$(grep -c freq rates) -ge 4 ]" |
		modetest -M edip -s "$(modetest -M edip -c | awk '/SPI/ { print $1 }'):480x272" -v >/dev/null 2>rates
	sed -n 's/^freq: \(.*\)Hz/\1/p' rates | paste -sd' '
}

# The timer makes 60 Hz the most; the benchmark measures how steady it is.
flips_go_on_while_the_link_is_saturated_or_dead() {
	local rates

	for plugged in 1 0; do
		sim set plugged "$plugged"
		rates=$(flip_rates)
		echo "# plugged in: $plugged; flips per second: $rates"
		awk 'NF < 4 || $2 > 62 || $3 > 62 { exit 1 }' <<<"$rates"
	done
	sim set plugged 1
}

start_udev
[ $# -gt 0 ] || set -- modetest_and_drm_info_run_clean xorg_modesetting_shows_and_takes_a_touch \
	xorg_fbdev_shows_and_takes_a_touch weston_shows_and_takes_a_touch cage_shows_one_program_and_takes_a_touch \
	flips_go_on_while_the_link_is_saturated_or_dead
run_tests "$@"
