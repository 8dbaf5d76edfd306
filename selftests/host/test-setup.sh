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
		keymap=0:0:103,0:1:108,0:2:28 key_release autorepeat output_timeout_ms=5000 >/dev/null
	for line in safe_a=0x000000000 safe_b=0x300000001 key_a=0x670001006c key_b=0x2001c0002001c key_release \
		output_timeout_ms=5000; do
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
	fails 2 'output_timeout_ms needs safe_outputs' setup -y output_timeout_ms=5000
	fails 2 'output_timeout_ms must be' setup -y safe_outputs=0:0 output_timeout_ms=0
	fails 2 'key_release needs keypad_columns' setup -y uart key_release
	fails 2 'keypad_columns needs keymap' setup -y keypad_columns=2
	fails 2 "none of this overlay's" setup -y rs485 safe_outputs=0:0
	diff -r original boot
}

# refused MESSAGE ARGUMENT...
refused() {
	fails 2 "$1" setup -y "${@:2}"
}

# gives LINE ARGUMENT...
gives() {
	setup -y "${@:2}" &>/dev/null
	grep -qxF "dtparam=$1" boot/config.txt
}

values_that_cannot_work_are_refused() {
	fresh
	refused "unknown model 'ediptft34'" model=ediptft34
	refused "unknown model ''" model=
	refused 'no strap for 23040 baud' speed=23040
	refused 'no strap for 230400 baud' rs485 model2=elabel20 speed=230400
	refused 'speed must be a number' spi speed
	refused 'rotation is 0, 90' rotation=45
	refused 'is addr=0x6f' i2c addr=0xde
	refused 'addr must be from' i2c addr=3
	refused 'GPIO 14 is taken' sbuf_pin=14
	refused 'GPIO 8 is taken' spi reset_pin=8
	refused 'GPIO 3 is taken' i2c-gpio sda_pin=3
	refused 'GPIO 5 is taken' sbuf_pin=5 reset_pin=5
	refused 'both have address 2' rs485 addr1=2 model2=ediptft32
	refused 'would run at 100000 Hz' i2c model=elabel20 speed=100000
	refused 'the column in' keypad_columns=2 keymap=0:2:28
	refused 'drives a row of the keypad' keypad_rows=1 keypad_columns=1 keymap=0:0:28 safe_outputs=7:0
	refused 'has no ports' model=elabel20 safe_outputs=0:0
	refused 'on or off' touch=maybe
	diff -r original boot
}

values_are_taken_as_people_write_them() {
	fresh
	gives addr=0x6f i2c addr=0x6F
	gives model=ediptft57 model=eDIPTFT57
	gives rotation=90 rotation=090
	gives touch touch
	fails 0 'addr2 does nothing without model2' setup -y rs485 addr2=9
}

a_label_gets_its_own_speed_on_every_bus() {
	fresh
	gives speed=38400 model=elabel20
	gives speed=38400 rs485 model2=elabel20
	gives speed=38000 spi --model elabel20
	gives speed=100000 spi model=elabel20 turbo
	gives speed=38000 i2c model=elabel20
	gives delay_us=14 i2c-gpio model=elabel20
	gives speed=9600 model=elabel20 speed=9600
	prints 1 grep -c speed boot/config.txt
}

only_the_console_leaves_the_command_line() {
	fresh
	printf 'console=serial0,115200\troot=/dev/sda2 init="sh console=ttyS0"\tconsole=ttyAMA0\r\n' |
		tee original/cmdline.txt >boot/cmdline.txt
	setup -y >/dev/null
	prints $'root=/dev/sda2 init="sh console=ttyS0"\t\r' cat boot/cmdline.txt
	setup -y --undo >/dev/null
	diff -r original boot
}

# laid_out CONFIG CMDLINE OVERLAYS: setup changes those files, and takes that back.
laid_out() {
	fresh
	printf %b "$1" >boot/config.txt
	install -D original/cmdline.txt "boot/$2"
	install -D /dev/null "boot/$3/README"
	echo 'cmdline=included.txt' >boot/more.txt
	rm -r original
	cp -r boot original
	setup -y &>/dev/null
	fails 1 '' grep serial0 "boot/$2"
	[ -e "boot/$3/edip-rpi-uart.dtbo" ]
	setup -y --undo >/dev/null
	diff -r original boot
}

it_changes_the_files_that_the_firmware_reads() {
	laid_out '[all]\r\nos_prefix=now/\r\n[tryboot]\r\nos_prefix=new/\r\n[all]\r\n' now/cmdline.txt now/overlays
	laid_out 'os_prefix=slot-A/\ncmdline=/cmdline.txt\n' cmdline.txt slot-A/overlays
	laid_out 'os_prefix=shared/\n' shared/cmdline.txt overlays
	laid_out '#cmdline=no.txt\ncmdline=other.txt\n' other.txt overlays
	laid_out 'overlay_prefix=mine/\ninclude more.txt\n' included.txt mine
}

# in_the_way CONFIG MESSAGE ARGUMENT...
in_the_way() {
	fresh
	printf %b "$1" | tee original/config.txt >boot/config.txt
	refused "${@:2}"
	diff -r original boot
}

what_stands_in_the_way_is_named() {
	in_the_way '# Do not modify this file!\n# It is automatically generated.\n' 'is generated'
	in_the_way 'upstream_kernel=1\n' "lacks our overlays' labels"
	in_the_way '[pi4]\ncmdline=four.txt\n' "'cmdline=four.txt' holds only on some boards"
	in_the_way 'cmdline=gone.txt\n' 'gone.txt is missing'
	in_the_way 'dtoverlay=piscreen,rotate=90\n' 'piscreen,rotate=90 has SPI0 CE0' spi
	in_the_way 'dtoverlay=fbtft,spi0-0,ili9341\n' 'has SPI0 CE0' spi
	in_the_way 'dtoverlay=edip-rpi-rs485\n' 'has the UART already'

	printf 'dtoverlay=mipi-dbi-spi,spi0-1\ndtoverlay=unheard-of\n[none]\ndtoverlay=piscreen\n' >boot/config.txt
	cp "$BUILD/overlays/edip-rpi-spi.dtbo" boot/overlays/unheard-of.dtbo
	fails 0 'unheard-of may use SPI0 CE0' setup -y spi
}

a_pi_5_keeps_its_bluetooth() {
	fresh
	setup -y >/dev/null
	prints '[pi0w] [pi3] [pi4] [all]' paste -sd' ' \
		<(awk '/^\[/ { section = $0 } /disable-bt|edip-rpi/ { print section }' boot/config.txt)
}

it_knows_every_parameter_of_every_overlay() {
	local overlay parameters

	for overlay in "$BUILD"/overlays/edip-rpi-*.dtbo; do
		fresh
		mapfile -t parameters < <(fdtget -p "$overlay" /__overrides__ | sed -E 's/$/=1/; /^failsafe_ms/s/$/000/
			/^model/s/1$/ediptft32/; /^rotation/s/1$/90/; /^speed/s/1$/9600/; /^delay_us/s/$/0/
			s/^addr(.?)=1/&1\1/; /^sbuf_pin/s/1$/5/; /^reset_pin/s/1$/6/; /^sda_pin/s/$/2/')
		overlay=${overlay##*edip-rpi-}
		setup -y "${overlay%.dtbo}" "${parameters[@]}" >/dev/null
	done
}

run_tests it_shows_the_changes_and_asks_first it_sets_up_twice_and_undoes_exactly undoing_keeps_later_edits \
	bad_parameters_change_nothing lists_become_the_overlays_parameters what_the_driver_would_refuse_is_refused_now \
	values_that_cannot_work_are_refused values_are_taken_as_people_write_them \
	a_label_gets_its_own_speed_on_every_bus only_the_console_leaves_the_command_line \
	it_changes_the_files_that_the_firmware_reads what_stands_in_the_way_is_named a_pi_5_keeps_its_bluetooth \
	it_knows_every_parameter_of_every_overlay
