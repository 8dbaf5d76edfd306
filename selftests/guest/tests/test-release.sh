#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The programs of a release, which selftests/vm/release.sh has built, on today's driver.
#
#   test-release.sh COMMIT [FURTHER TEST...]
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1
release=$1 old=$BUILD/release-$1
PATH=$old/build:$PATH

its_edipctl_works() {
	use_panel 0
	prints "$old/build/edipctl" command -v edipctl
	ctl info | grep -qx 'model: eDIPTFT43'
	ctl send -f "$TOP/selftests/release/commands.kmc"
	ctl show "$old/Documentation/images/console.png"
	same-picture "$old/Documentation/images/console.png"
	ctl screenshot shot.png
	same-picture shot.png
	# It draws beyond the screen's edge on purpose.
	sim set strict 0
	ctl selftest | grep -x 'hardcopy: yes' >/dev/null
	sim set strict 1
	ctl screen linux
}

its_c_example_works() {
	use_panel 0
	counter "/dev/$device" &
	eventually prints 65535 sim pixel 220 115
	eventually eval 'tap 50 40; sleep 0.5; prints 65535 sim pixel 65 115'
	kill -KILL $!
}

# It ends at the fourth press.
its_shell_example_works() {
	use_panel 0
	"$old/userspace-tools/examples/counter.sh" "$device" 2>/dev/null &
	eventually prints native cat "/sys/class/edip/$device/screen"
	eventually eval "tap 50 40; sleep 0.5; ! kill -0 $! 2>/dev/null"
	wait $!
}

its_recordings_and_dictionaries_serve() {
	use_panel 0
	ctl screen linux
	test-fbdev written_pixels_appear >/dev/null
	ctl record --count 1 "$release" >/dev/null
	"$BUILD/edipctl" estimate "$release".*.xz | grep -q '^first_frame_ms: [1-9]'
	ctl flash "/run/out/$release.DF" &>/dev/null
	eventually grep -q '^edip/' "/sys/class/edip/$device/dictionary"
	"$BUILD/edipctl" flash "/run/out/$release.DF" &>/dev/null
	eventually grep -q '^edip/' "/sys/class/edip/$device/dictionary"
	xz -dc "$TOP"/selftests/traces/console-typing.*.xz | tail -c $((480 * 272 * 2)) >/dev/fb0
	eventually grep -q '^dictionary_strings [1-9]' /sys/kernel/debug/edip/*/display
}

# Today's edipctl adds a run to the directory, and learns from both.
its_tuning_goes_on() {
	use_panel 0
	ctl tune --count 1 tuned <<<n &>/dev/null
	cp tuned/run-1.*.xz first.xz
	test-fbdev written_pixels_appear >/dev/null
	"$BUILD/edipctl" tune --count 1 tuned <<<n 2>/dev/null | grep -x 'recordings: 2' >/dev/null
	cmp tuned/run-1.*.xz first.xz
}

run_tests its_edipctl_works its_c_example_works its_shell_example_works "${@:2}"
