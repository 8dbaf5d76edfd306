#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Boots the image of image.sh on QEMU's Orange Pi PC, with a module fresh from the factory on
# its second UART. The guest has no test program, so the tests type on its console. Each
# goes on from where the last has left off.
# shellcheck disable=SC2016
board=$(realpath "$(dirname "$0")")
# shellcheck source=selftests/board/lib.sh
. "$board/lib.sh"

out=$BUILD/vm/board
export EDIP_SIM=$PWD/control

# Prints the guest's output, and returns its status.
answer() {
	local line

	while IFS= read -r -t 3000 line <&8; do
		echo "$line" >>"$out/console.log"
		[[ $line != *'edip-guest: exit '* ]] || return "${line##* }"
		echo "$line"
	done
	return 99
}

guest() {
	echo "$1" >&7
	answer
}

# As "eventually", by the guest's own idle time
guest_until() {
	local idle='$(cut -d" " -f2 /proc/uptime | cut -d. -f1)'

	guest "end=\$(($idle + 60)); until $1; do [ $idle -lt \$end ]; sleep 0.1; done"
}

# The console gets the font of the recording that the dictionary was learned from.
boot() {
	mkfifo keys screen
	edip-sim --unpaced --socket uart --control control --png "$out/panel.png" ediptft43,strict \
		2>"$out/simulator.log" &
	sim_pid=$!
	eventually test -S control
	prlimit --cpu=900 qemu-system-arm -M orangepi-pc -nic none -display none -monitor none -no-reboot \
		-serial stdio -serial unix:uart -kernel "$out/zImage" -dtb "$out/board.dtb" -initrd "$out/root.cpio" \
		-append 'console=ttyS0 loglevel=1 panic=-1 maxcpus=1 fbcon=font:VGA8x16' <keys >screen &
	trap 'kill $! $sim_pid 2>/dev/null; rm -rf "$scratch"' EXIT
	exec 7>keys 8<screen
	answer >/dev/null
}

the_start_script_loads_the_driver_and_makes_the_names() {
	guest '/etc/init.d/S12edip start'
	guest_until '[ -c /dev/fb-edip -a -c /dev/dri/edip -a -c /dev/input/edip-touch ]'
	prints 'dw-apb-uart' guest 'basename $(realpath /sys/bus/platform/devices/1c28400.serial/driver)'
}

the_log_names_the_part_that_was_not_built() {
	prints 1 guest 'dmesg | grep -c "was not built"'
	guest 'dmesg | grep -q "edip-keypad was not built"'
}

the_update_flashes_once_and_the_logo_shows() {
	guest 'head -n 1 /update | sh' >said
	grep -qx 'flash_valid: yes' said
	fails 1 '' grep warning said
	eventually prints $((0xf800)) sim pixel 240 136
	guest 'sh /update' >said
	grep -qx 'sent: 0' said
}

# The cursor is off, so that the picture stands still.
shows_the_framebuffer() {
	guest 'edipctl sync'
	prints "$(sim screen | md5sum)" guest 'head -c $((480 * 272 * 2)) /dev/fb-edip | md5sum'
}

the_console_is_exact() {
	local blank

	guest 'printf "\033[?25l\033[H\033[J" >/dev/tty1'
	eventually shows_the_framebuffer
	blank=$(sim sum)
	guest '{ tr -d "\0" </proc/device-tree/model; echo; uname -sr; ls -l /dev/*edip*; } >/dev/tty1'
	eventually shows_the_framebuffer
	[ "$(sim sum)" != "$blank" ]
}

strings_drawn() {
	guest 'sed -n "s/^dictionary_strings //p" /sys/kernel/debug/edip/*/display'
}

the_dictionary_is_used() {
	local before

	guest_until '[ -f "/lib/firmware/$(cat /sys/class/edip/edip0/dictionary)" ]'
	before=$(strings_drawn)
	guest 'echo drawn from the flash >/dev/tty1'
	eventually shows_the_framebuffer
	[ "$(strings_drawn)" -gt "$before" ]
}

# An event is a time, and then a type and a code in one word, and a value.
a_touch_arrives() {
	local events='od -An -v -w16 -tu4 /tmp/events | cut -c 23- | xargs -n 2'

	guest 'exec 3</dev/input/edip-touch; cat <&3 >/tmp/events 2>&1 &'
	tap 100 50
	guest_until "$events | grep -qx '$((0x14a << 16 | 1)) 0'"
	guest "$events" >said
	grep -qx '3 100' said
	grep -qx "$((1 << 16 | 3)) 50" said
}

an_output_switches() {
	guest_until '[ -e /sys/class/leds/out1 ]'
	prints 0 sim get outputs
	guest 'echo 1 >/sys/class/leds/out1/brightness'
	eventually prints 1 sim get outputs
}

it_records_without_xz_and_reports_the_wiring() {
	guest 'edipctl record --count 1 /tmp/ui' >/dev/null
	prints "$(sim screen | md5sum)" guest 'md5sum </tmp/ui.480x272.rgb565'
	# Its selftest draws beyond the screen's edge on purpose.
	sim set strict 0
	guest 'edipctl report /tmp/report; grep -q "of_node/current-speed: 115200" /tmp/report' >/dev/null
	sim set strict 1
}

tune_leaves_a_packed_recording_as_it_is() {
	guest 'mkdir /tmp/tune; printf "\3757zXZ\0" >/tmp/tune/run-1.480x272.rgb565.xz'
	fails 2 'lacks liblzma' guest 'edipctl tune /tmp/tune'
	prints run-1.480x272.rgb565.xz guest 'ls /tmp/tune'
}

nothing_has_complained() {
	guest dmesg >"$out/kernel.log"
	fails 1 '' grep -E 'WARNING:|BUG:|Oops|\*ERROR\*' "$out/kernel.log"
	prints 0 sim get errors
}

rm -rf "$out"
mkdir -p "$out"
"$board/image.sh" "$out" || die 'the image does not build'
boot || die "the board does not start; see $out/console.log"
run_tests the_start_script_loads_the_driver_and_makes_the_names the_log_names_the_part_that_was_not_built \
	the_update_flashes_once_and_the_logo_shows the_console_is_exact the_dictionary_is_used a_touch_arrives \
	an_output_switches it_records_without_xz_and_reports_the_wiring tune_leaves_a_packed_recording_as_it_is \
	nothing_has_complained
