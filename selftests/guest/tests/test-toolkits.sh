#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Debian's Qt, SDL, pygame and tslib, started with the lines of Documentation/toolkits.rst.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
# shellcheck source=selftests/guest/lib/desktop.sh
. "$(dirname "$0")/../lib/desktop.sh"
cd /run || exit 1
export HOME=/run XDG_RUNTIME_DIR=/run
here=$TOP/selftests/guest/demos

# recipe NAME [PROGRAM] runs the manual's block of that name.
recipe() {
	sed -n "/^   :name: $1\$/,/^[^ ]/s/^   \([^:]\)/\1/p" "$TOP/Documentation/toolkits.rst" |
		sed "s|\./program|exec ${2:-}|; s|/usr/share/edip|$TOP/packaging|" >recipe.sh
	test -s recipe.sh
	exec sh -e recipe.sh
}

# finger ACTION X Y, as clients see the place
finger() {
	case ${EDIP_ROTATION:-0} in
	0) sim touch "$1" "$2" "$3" ;;
	90) sim touch "$1" $((479 - $3)) "$2" ;;
	esac
}

# Toolkits scale the place, and may round it.
saw() {
	awk -v what="$1" -v x="$2" -v y="$3" '$1 == what && ($2 - x) ^ 2 + ($3 - y) ^ 2 <= 8 { found = 1 }
		END { exit !found }' seen
}

# takes_a_drag RECIPE PROGRAM
takes_a_drag() {
	head -c $((480 * 272 * 2)) /dev/zero >/dev/fb-edip
	eventually prints 0 sim pixel 100 100
	(recipe "$@") >seen 2>errors &
	program=$!
	trap 'kill -KILL $program; wait $program 2>/dev/null || true; saw up 200 150 || sed "s/^/# /" seen errors' EXIT
	eventually prints $((0xf800)) sim pixel 100 100
	eventually eval 'finger down 20 20; sleep 0.1; finger up 20 20; sleep 0.3; saw up 20 20'
	finger down 50 60
	eventually saw down 50 60
	for x in 100 150 200; do
		finger drag $x 150
		eventually saw move $x 150
	done
	finger up 200 150
	eventually saw up 200 150
}

qt_takes_a_drag_through_its_own_handler() {
	takes_a_drag qt-evdev "/usr/bin/python3 $here/qt-drag.py"
}

qt_takes_a_drag_through_libinput() {
	takes_a_drag qt "/usr/bin/python3 $here/qt-drag.py"
}

sdl_takes_a_drag() {
	takes_a_drag sdl sdl-drag
}

pygame_takes_a_drag() {
	takes_a_drag sdl "/usr/bin/python3 $here/pygame-drag.py"
}

tslib_takes_a_tap() {
	echo 'module_raw input' >ts.conf
	TSLIB_CONFFILE=ts.conf TSLIB_TSDEVICE=/dev/input/edip-touch stdbuf -oL ts_print >seen &
	trap 'kill $!' EXIT
	eventually eval "tap 9 9; tap 70 88; sleep 0.2; grep -qE ' 70 +88 +[1-9]' seen"
}

a_splash_stays_until_the_program_has_drawn() {
	cp "$TOP/Documentation/images/console.png" splash.png
	(recipe splash)
	head -c $((480 * 272 * 2)) /dev/zero >/dev/fb-edip
	same-picture splash.png
	(recipe end-of-splash)
	eventually prints 0 sim pixel 0 0
	test-fbdev written_pixels_appear >/dev/null
}

the_console_can_be_taken_off() {
	echo 1 >/sys/class/vtconsole/vtcon1/bind
	(recipe no-console)
	prints 0 cat /sys/class/vtconsole/vtcon1/bind
}

# X gets the current terminal. The killed toolkits have left that in graphics mode, in
# which the kernel switches to no other, and X would wait for the switch for ever.
x_on_another_display_leaves_the_panel_alone() {
	(recipe seat)
	udevadm settle
	udevadm info /sys/class/backlight/* | grep -x 'E: ID_SEAT=seat-edip' >/dev/null
	Xorg :0 vt1 -logfile /run/out/xorg-other.log -noreset -s 0 -extension GLX 2>/dev/null &
	server=$!
	eventually env DISPLAY=:0 xsetroot -solid blue 2>/dev/null
	fails 1 '' grep -E "eDIP|$(realpath /dev/dri/edip)" /run/out/xorg-other.log
	(qt_takes_a_drag_through_its_own_handler)
	stop_server
}

start_udev
(recipe no-console)
[ $# -gt 0 ] || set -- qt_takes_a_drag_through_its_own_handler qt_takes_a_drag_through_libinput \
	sdl_takes_a_drag pygame_takes_a_drag tslib_takes_a_tap a_splash_stays_until_the_program_has_drawn \
	the_console_can_be_taken_off x_on_another_display_leaves_the_panel_alone
run_tests "$@"
