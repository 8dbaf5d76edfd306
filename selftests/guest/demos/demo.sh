#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's side of "make demo": demo.sh CLIENT window|picture|film
set -e
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
# shellcheck source=selftests/guest/lib/desktop.sh
. "$(dirname "$0")/../lib/desktop.sh"
export PS1='$ ' HOME=/run TERM=linux
cd /run

# Shows some commands and their output, as if they had been typed.
script() {
	local commands=('uname -r' 'edipctl info | head -n 6' 'ls --color /dev/{fb*,edip*,dri,iio*}')
	local command

	[ "$(cat /sys/class/edip/*/model)" != eLABEL20 ] || commands=('uname -r')
	for command in "${commands[@]}"; do
		printf '\033[1;32m$\033[0m %s\n' "$command"
		eval "$command"
	done
	printf '\033[1;32m$\033[0m '
}

unchanged_for_a_while() {
	local sum

	sum=$(sim sum)
	sleep 3
	wait-for-panel --idle
	prints "$sum" sim sum && [ -e /run/script-done ]
}

# The median of the three pages. The time is the line's, since the emulated processor is slow.
report_page_changes() {
	local page bytes=()

	for page in 1 2 0; do bytes+=("$(bytes_for_page $page)"); done
	printf '%s\n' "${bytes[@]}" | sort -n | awk -v what="$1" -v baud="$EDIP_BAUD" \
		'NR == 2 { printf "demo: a page change %s: %d bytes, %.2f s at %d baud\n", what, $1, $1 * 10 / baud, baud }'
}

compare_dashboards() {
	start_dashboard
	edipctl record run >/dev/null &
	echo 'demo: recording the pages'
	visit_pages 2
	kill $!
	wait $!
	report_page_changes 'without a dictionary'
	edipctl learn -o learned.DF run.*.xz >/dev/null 2>&1
	echo "demo: flashing a dictionary of $(($(stat -c %s learned.DF) / 1024)) KB"
	edipctl flash learned.DF >/dev/null 2>&1
	eventually grep -q '^edip/' /sys/class/edip/*/dictionary
	wait_for_page
	report_page_changes 'with it'
	sim png "$EDIP_HOST_OUT/demo.png"
}

film_page_changes() {
	local page

	while sim png "$EDIP_HOST_OUT/at-$((${EPOCHREALTIME/./} / 10000)).png"; do sleep 0.03; done &
	for page in 1 2 0 1 2 0; do
		sleep 1.2
		press_tab $page
	done
	sleep 1.2
	kill $!
}

tell() {
	echo "demo: $1"
	printf '\n%s\n' "$1" >/dev/tty1
	sleep 1
}

# The console echoes the keypad's keys. The window's strip shows OUT1.
hold_a_key_and_pull_the_cable() {
	printf '\033[2J\033[H' >/dev/tty1
	exec 3</dev/tty1
	hold-line 0 &
	wait-for-panel --idle
	tell 'OUT1 is on. Holding key 1 for two seconds:'
	sim hold 1
	sleep 2
	sim release
	tell 'Pulling the cable...'
	sim set plugged 0
	eventually prints 0 sim get outputs
	sleep 3
	sim png "$EDIP_HOST_OUT/failsafe.png"
	sim set plugged 1
	eventually logged 'not switched on again'
	tell "The picture is back, and the outputs are $(sim get outputs)."
	kill $!
	exec 3<&-
}

if [ "$EDIP_BUS" = usb ]; then
	eventually test -e /dev/ttyUSB0
	edipctl attach /dev/ttyUSB0 &
fi
wait-for-panel
echo 0 >/sys/class/graphics/fbcon/cursor_blink

if [ "$2" = window ]; then
	printf '#!/bin/sh\nbash --norc -i\ntouch /run/script-done\n' >shell
else
	printf '#!/bin/bash\n%s\nscript\ntouch /run/script-done\nsleep 1000\n' "$(declare -f script)" >shell
fi
chmod +x shell

case $1 in
dashboard)
	start_udev
	use_panel 0
	compare_dashboards
	[ "$2" != film ] || film_page_changes
	[ "$2" = window ] || exit 0
	kill %+
	dashboard >/dev/null 2>&1
	;;
console)
	printf '\033[2J\033[H' >/dev/tty1
	setsid -c ./shell <>/dev/tty1 >&0 2>&0 &
	;;
failsafe)
	hold_a_key_and_pull_the_cable
	if [ "$2" = window ]; then setsid -c ./shell <>/dev/tty1 >&0 2>&0 & else touch script-done; fi
	;;
x)
	start_udev
	start_x modesetting
	xclock -geometry 90x90-6+6 2>/dev/null &
	xterm -geometry 56x16+6+6 -fn fixed -e ./shell 2>/dev/null &
	;;
weston)
	start_udev
	start_weston ''
	weston-terminal --maximized --font-size=11 --shell=/run/shell 2>/dev/null &
	;;
esac

if [ "$2" = window ]; then
	until [ -e /run/script-done ]; do sleep 1; done
else
	eventually unchanged_for_a_while
	sim png "$EDIP_HOST_OUT/demo.png"
fi
