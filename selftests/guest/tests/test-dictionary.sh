#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Record, learn and flash with the dashboard under X, and what the driver then makes of its copy.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
# shellcheck source=selftests/guest/lib/desktop.sh
. "$(dirname "$0")/../lib/desktop.sh"
cd /run || exit 1
width=480
[ $((${EDIP_ROTATION:-0} % 180)) = 0 ] || width=272

dictionary() {
	cat "/sys/class/edip/$device/dictionary"
}

in_use() {
	[[ $(dictionary) == edip/* ]]
}

# with_copy CONTENT WHY: the driver draws exactly, without the dictionary, and says why once.
with_copy() {
	cat "$1" >"$copy"
	dmesg -C
	echo reload >"/sys/class/edip/$device/dictionary"
	eventually logged "drawing without the dictionary .*: $2"
	prints none dictionary
	show_page 2
	x_matches
	prints 1 grep -c 'drawing without' <(dmesg)
}

a_recording_becomes_a_dictionary_that_makes_pages_cheap() {
	local before after

	edipctl record run >recorded &
	visit_pages 1
	kill $!
	wait $!
	grep -q "^file: run.${width}x" recorded
	before=$(bytes_for_page 1)
	edipctl learn --rotation "${EDIP_ROTATION:-0}" -o /run/out/learned.DF run.*.xz >/dev/null 2>&1
	ctl flash /run/out/learned.DF >/dev/null 2>&1
	eventually in_use
	show_page 0
	after=$(bytes_for_page 1)
	x_matches
	echo "# a page change: $before bytes without the dictionary, $after with it"
	[ $((3 * after)) -lt "$before" ]
	grep -q '^dictionary_saved_bytes [1-9]' /sys/kernel/debug/edip/*/display
}

has_flashed() {
	[ "$(sim get flash_bytes)" -gt "$1" ]
}

# tune_until SIGNAL ANSWER: the pages are visited while it records.
tune_until() {
	local pid

	edipctl tune /run/out/tuned <<<"$2" >tuned 2>said &
	pid=$!
	eventually grep -q recording: said
	visit_pages 1
	kill "-$1" $pid
	wait $pid
}

tune_goes_from_nothing_to_the_flash_and_loses_no_recording() {
	local before

	before=$(bytes_for_page 1)
	tune_until KILL y 2>/dev/null || true
	tune_until TERM n
	grep -q 'run-1.* was cut short; its [1-9][0-9]* frames are kept' said
	grep -qx 'recordings: 2' tuned
	prints 0 sim get flash_bytes

	# It is stopped in the middle of flashing.
	edipctl tune --count 1 --yes /run/out/tuned &>/dev/null &
	eventually has_flashed 20000
	kill $!
	wait $! || true
	show_page 2
	eventually x_matches

	edipctl tune --count 1 /run/out/tuned <<<y >tuned 2>said
	grep -qx 'recordings: 4' tuned
	eventually in_use
	show_page 0
	[ $((3 * $(bytes_for_page 1))) -lt "$before" ]
	x_matches
}

it_is_used_after_a_reboot() {
	eventually in_use
	show_page 1
	x_matches
	grep -q '^dictionary_strings [1-9]' /sys/kernel/debug/edip/*/display
}

it_survives_faults_and_a_reset() {
	sim faults 8 5
	visit_pages 1
	sim faults 0 0
	sim reset
	eventually logged 'the module has reset'
	show_page 1
	eventually x_matches
	in_use
	prints 0 sim get output_changes
}

a_bad_copy_is_not_used() {
	local copy

	copy=/lib/firmware/$(dictionary)
	head -c 20000 /run/out/learned.DF >short
	with_copy short 'it is cut short'
	{ head -c 9000 /run/out/learned.DF && head -c 99 /dev/zero | tr '\0' x && tail -c +9100 /run/out/learned.DF; } >hostile
	with_copy hostile 'it is damaged'
	edipctl compile "$TOP/userspace-tools/examples/project/hello.kmc" stale.DF >/dev/null 2>&1
	with_copy stale.DF "the module's flash holds something else"
	rm "$copy"
	echo reload >"/sys/class/edip/$device/dictionary"
	eventually logged 'there is no such firmware file'
	cp /run/out/learned.DF "$copy"
	eventually in_use
}

a_swapped_module_is_noticed() {
	sim set plugged 0
	eventually prints down cat "/sys/class/edip/$device/link"
	sim set df "$EDIP_HOST_OUT/other.DF"
	sim set plugged 1
	eventually prints none dictionary
	show_page 0
	eventually x_matches
}

start_udev
use_panel 0
edipctl compile "$TOP/userspace-tools/examples/project/hello.kmc" /run/out/other.DF >/dev/null 2>&1
start_dashboard
run_tests "$@"
