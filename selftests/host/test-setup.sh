#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# edipctl setup, on a made-up boot partition.
# shellcheck source=selftests/host/lib.sh
. "$(dirname "$0")/lib.sh"

# The program finds the overlays beside itself.
setup() {
	"$BUILD/edipctl" setup --boot boot "$@"
}

fresh() {
	rm -rf boot original
	mkdir -p boot/overlays
	printf 'dtparam=audio=on\r\n[cm4]\r\notg_mode=1' >boot/config.txt
	echo 'console=serial0,115200 console=tty1 root=/dev/mmcblk0p2 rootwait' >boot/cmdline.txt
	cp -r boot original
}

it_shows_the_changes_and_asks_first() {
	fresh
	fails 4 '+ dtoverlay=edip-rpi-uart' setup <<<n
	fails 4 '- console=serial0,115200 console=tty1' setup </dev/null
	diff -r original boot
}

it_sets_up_twice_and_undoes_exactly() {
	fresh
	setup --model ediptft57 --rotation 90 sbuf_pin=23 <<<y >/dev/null
	cmp boot/overlays/edip-rpi-uart.dtbo "$BUILD/overlays/edip-rpi-uart.dtbo"
	prints 'console=tty1 root=/dev/mmcblk0p2 rootwait' cat boot/cmdline.txt
	for line in '[all]' dtoverlay=disable-bt dtparam={model=ediptft57,rotation=90,sbuf_pin=23}; do
		grep -qxF "$line" boot/config.txt
	done
	setup -y spi >/dev/null
	prints dtoverlay=edip-rpi-spi grep edip-rpi boot/config.txt
	cmp original/cmdline.txt boot/cmdline.txt
	cmp original/config.txt boot/config.txt.edip-backup
	setup -y --undo >/dev/null
	diff -r original boot
	fails 2 'no changes of ours' setup -y --undo
}

undoing_keeps_later_edits() {
	fresh
	setup -y >/dev/null
	echo gpu_mem=64 >>boot/config.txt
	sed -i 's/rootwait/rootwait quiet/' boot/cmdline.txt
	setup -y --undo >/dev/null
	prints $'otg_mode=1\ngpu_mem=64' tail -n 2 boot/config.txt
	prints 'console=serial0,115200 console=tty1 root=/dev/mmcblk0p2 rootwait quiet' cat boot/cmdline.txt
}

bad_parameters_change_nothing() {
	fresh
	fails 2 "none of this overlay's parameters" setup -y spi addr=3
	fails 2 'a value is a number' setup -y $'speed=1\nkernel=evil'
	fails 2 'the bus is' setup -y can
	diff -r original boot
}

lists_become_the_overlays_parameters() {
	fresh
	setup -y safe_outputs=0:0,3:1 failsafe_macro=1 failsafe_ms=2000 keypad_columns=3 \
		keymap=0:0:103,0:1:108,0:2:28 key_release autorepeat >/dev/null
	for line in safe_a=0x000000000 safe_b=0x300000001 key_a=0x670001006c key_b=0x2001c0002001c key_release; do
		grep -qxF "dtparam=$line" boot/config.txt
	done
	setup -y rs485 safe_outputs2=7:1 >/dev/null
	grep -qxF dtparam=safe_a2=0x700000001 boot/config.txt
}

what_the_driver_would_refuse_is_refused_now() {
	fresh
	fails 2 'the line in LINE:LEVEL' setup -y safe_outputs=8:0
	fails 2 'the level in LINE:LEVEL' setup -y safe_outputs=0
	fails 2 'the level in LINE:LEVEL' setup -y $'safe_outputs=0:1\nkernel=evil'
	fails 2 'listed twice' setup -y safe_outputs=1:0,1:1
	fails 2 'failsafe_ms must be' setup -y failsafe_macro=1 failsafe_ms=2
	fails 2 'failsafe_macro2 needs failsafe_ms2' setup -y rs485 failsafe_macro2=1 failsafe_ms1=2000 failsafe_macro1=1
	fails 2 'key_release needs keypad_columns' setup -y uart key_release
	fails 2 'keypad_columns needs keymap' setup -y keypad_columns=2
	fails 2 "none of this overlay's" setup -y rs485 safe_outputs=0:0
	diff -r original boot
}

it_knows_every_parameter_of_every_overlay() {
	local overlay parameters

	for overlay in "$BUILD"/overlays/edip-rpi-*.dtbo; do
		fresh
		mapfile -t parameters < <(fdtget -p "$overlay" /__overrides__ | sed 's/$/=1/; /^failsafe_ms/s/$/000/')
		overlay=${overlay##*edip-rpi-}
		setup -y "${overlay%.dtbo}" "${parameters[@]}" >/dev/null
	done
}

run_tests it_shows_the_changes_and_asks_first it_sets_up_twice_and_undoes_exactly undoing_keeps_later_edits \
	bad_parameters_change_nothing lists_become_the_overlays_parameters what_the_driver_would_refuse_is_refused_now \
	it_knows_every_parameter_of_every_overlay
