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

it_knows_every_parameter_of_every_overlay() {
	local overlay parameters

	for overlay in "$BUILD"/overlays/edip-rpi-*.dtbo; do
		fresh
		mapfile -t parameters < <(fdtget -p "$overlay" /__overrides__ | sed 's/$/=1/')
		overlay=${overlay##*edip-rpi-}
		setup -y "${overlay%.dtbo}" "${parameters[@]}" >/dev/null
	done
}

run_tests it_shows_the_changes_and_asks_first it_sets_up_twice_and_undoes_exactly undoing_keeps_later_edits \
	bad_parameters_change_nothing it_knows_every_parameter_of_every_overlay
