#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The programs of release 61588b7, which selftests/vm/release.sh has built, on today's driver.
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"
cd /run || exit 1
old=$BUILD/release-61588b7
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
	ctl selftest | grep -qx 'hardcopy: yes'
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

run_tests its_edipctl_works its_c_example_works its_shell_example_works
