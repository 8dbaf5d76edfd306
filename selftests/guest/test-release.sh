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

its_examples_work() {
	use_panel 0
	for example in counter "$old/userspace-tools/examples/counter.sh"; do
		ctl screen linux
		wait-for-panel --idle
		if [ "$example" = counter ]; then counter "/dev/$device" & else "$example" "$device" & fi
		eventually prints 65535 sim pixel 220 115
		eventually eval 'tap 50 40; sleep 0.5; prints 65535 sim pixel 65 115'
		kill $!
		wait $! || true
	done
}

run_tests its_edipctl_works its_examples_work
