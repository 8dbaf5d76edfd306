#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# edipctl flash, on an eDIPTFT43.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1
example=$TOP/userspace-tools/examples/project

# Prints the pixels of the screen's top left corner that have the text's colour.
ink() {
	for y in {0..5}; do for x in {0..3}; do
		if [ "$(sim pixel "$x" "$y")" = 65535 ]; then printf '#'; else printf .; fi
	done; done
}

bad_files_are_refused_before_a_byte_is_sent() {
	use_panel 0
	edipctl compile "$example/hello.kmc" hello.DF >/dev/null 2>&1
	echo 'eDIPTFT32-A "other"' | edipctl compile - other.DF >/dev/null 2>&1
	head -c 3000 hello.DF >short.DF
	cp hello.DF bad.DF
	printf X | dd of=bad.DF bs=1 seek=2500 conv=notrunc status=none
	fails 2 'takes .df files' ctl flash "$example/hello.kmc"
	fails 2 'cut short' ctl flash short.DF
	fails 2 'its CRC is wrong' ctl flash bad.DF
	fails 2 'it is for the eDIPTFT32' ctl flash other.DF
	prints 0 sim get flash_bytes
}

flashing_without_the_privilege_names_it() {
	use_panel 0
	fails 4 'needs CAP_SYS_RAWIO' setpriv --bounding-set -sys_rawio edipctl flash hello.DF
	prints 0 sim get flash_bytes
}

a_protected_module_is_noticed() {
	use_panel 0
	echo 'eDIPTFT43-A "empty"' | edipctl compile - empty.DF >/dev/null
	sim set write_protect 1
	fails 1 'write-protect pin' ctl flash empty.DF
	sim set write_protect 0
	test ! -e /lib/firmware/edip
}

a_wrong_crc_in_the_module_is_noticed() {
	use_panel 0
	sim set bad_flash 1
	fails 1 'the flash has CRC' ctl flash empty.DF
	sim set bad_flash 0
}

an_upload_carries_on_after_naks_and_lost_acks() {
	use_panel 0
	sim set nak_run 200
	sim faults 8 3
	ctl flash hello.DF >report
	sim faults 0 0
	grep -qx 'flash_valid: yes' report
	grep -q '^blocks_repeated: ' report
	ctl info | grep -qx 'project: Hello'
	cmp hello.DF /lib/firmware/edip/*.df
	prints 0 sim get output_changes
	prints 0 sim get errors
}

another_layout_needs_force() {
	use_panel 0
	# One more pause before the closing restart
	{ head -c -13 empty.DF && printf '\033X\1' && tail -c 13 empty.DF; } >paused.DF
	fails 2 'but --force sends it' ctl flash paused.DF
	ctl flash --force paused.DF &>/dev/null
	ctl info | grep -qx 'project: empty'
}

a_terminal_gets_a_countdown_that_ctrl_c_ends() {
	local stored

	use_panel 0
	stored=$(sim get flash_bytes)
	: >seen
	{ eventually grep -q 'Starting in' seen && printf '\003'; } |
		script -qfc "edipctl flash hello.DF" seen >/dev/null || true
	grep -q "replaces the module's project \"empty\"" seen
	prints "$stored" sim get flash_bytes
	script -qefc "edipctl flash --yes empty.DF" seen >/dev/null </dev/null
	fails 1 '' grep 'Starting in' seen
}

# The module refuses data, so the signal finds edipctl inside a write.
an_interrupted_upload_says_at_once_that_the_flash_is_incomplete() {
	local status=0

	use_panel 0
	ctl flash empty.DF &>said
	fails 1 '' grep incomplete said
	sim set flash_bytes 0
	sim line delay_ms=50
	env --default-signal=INT edipctl flash hello.DF &>said &
	eventually eval '! prints 0 sim get flash_bytes'
	sim set nak_run 1000000
	sim line none
	kill -INT $!
	eventually grep -q 'the flash is now incomplete' said
	[ "$(sim get nak_run)" -gt 0 ]
	sim set nak_run 0
	wait $! || status=$?
	[ $status = 130 ]
	eventually ctl flash empty.DF &>/dev/null
}

a_full_disk_is_named_in_tune_and_record() {
	use_panel 0
	mkdir -p full
	mount -t tmpfs -o size=16k none full
	head -c 100000 /dev/urandom >/dev/fb0
	fails 2 'No space left on device' ctl tune --count 1 full
	ctl record --count 1 full/more 2>said || true
	prints 1 grep -c '' said
	grep -q 'No space left on device' said
	umount full
	head -c 100000 /dev/zero >/dev/fb0
}

the_module_is_asked_for_a_numbered_macro() {
	use_panel 0
	printf 'eDIPTFT43-A "macros"\nMacro 1: #DL\n' | edipctl compile --unconfirmed - macros.DF &>/dev/null
	ctl flash macros.DF 2>/dev/null | grep -x 'numbered_macros: yes' >/dev/null
	sim set no_numbered_macros 1
	ctl flash macros.DF 2>said | grep -x 'numbered_macros: no' >/dev/null
	grep -q 'please send us' said
}

# The module has address 200 only until its next start.
a_software_address_is_kept() {
	use_panel 2
	sim set address 0
	echo 'eDIPTFT32-A "moved"' | edipctl compile - moved.DF &>/dev/null
	ctl flash moved.DF >/dev/null 2>said
	grep -q "adding '#KA 200'" said
	sim reset
	test-fbdev written_pixels_appear >/dev/null
}

# After the test above. The power fails once the start macros' new table has been written.
a_power_cut_does_not_strand_it() {
	use_panel 2
	sim feed "1b264450000006000057000700040000"
	sim reset
	eventually logged 'was at address 0 with an incomplete flash'
	wait-for-panel
	eventually ctl flash --if-different moved.DF >/dev/null 2>&1
	sim reset
	test-fbdev written_pixels_appear >/dev/null
}

# flash_real PROJECT NAME
flash_real() {
	use_panel 0
	ctl flash "$EDIP_PROJECTS_DIR/$1/uxv-cs.DF" 2>/dev/null | grep -qx 'flash_valid: yes'
	ctl info | grep -qx "project: $2"
	ctl send '#DF BLACK #ZF 1 #FZ WHITE,BLACK'
	ctl text 0 0 '!'
	prints "$(tr -d '\r' <"$EDIP_PROJECTS_DIR/fonts/4X6.FXT" | grep -a -A6 '^33 ' | tail -n 6 | tr -d '\n')" ink
	ctl screen linux
	eventually grep -q '^edip/' "/sys/class/edip/$device/dictionary"
	prints 0 sim get errors
}

the_vendors_compass_project_arrives() {
	flash_real compass 'UxV COntrol Station'
}

the_vendors_hsi_project_arrives() {
	flash_real hsi 'UxV Control Station'
}

if [ ! -d "$EDIP_PROJECTS_DIR" ]; then
	for test in the_vendors_{compass,hsi}_project_arrives; do
		skip_reasons[$test]='the real projects are not in EDIP_PROJECTS_DIR'
	done
fi
[ $# -gt 0 ] || set -- bad_files_are_refused_before_a_byte_is_sent \
	flashing_without_the_privilege_names_it a_protected_module_is_noticed \
	a_wrong_crc_in_the_module_is_noticed an_upload_carries_on_after_naks_and_lost_acks \
	another_layout_needs_force a_terminal_gets_a_countdown_that_ctrl_c_ends \
	an_interrupted_upload_says_at_once_that_the_flash_is_incomplete \
	a_full_disk_is_named_in_tune_and_record the_module_is_asked_for_a_numbered_macro
run_tests "$@"
