#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Follows Documentation/product.rst for an Orange Pi PC, and leaves zImage, board.dtb and
# root.cpio in a directory. The keypad is left out on purpose, although the node has one.
#
#   image.sh DIRECTORY
set -euo pipefail
out=$(realpath "$1")
# shellcheck source=selftests/board/lib.sh
. "$(dirname "$0")/lib.sh"
export ROOT=$PWD/root

# Prints a named block of the page.
block() {
	sed -n "/^   :name: $1\$/,/^[^ ]/s/^   \([^:]\)/\1/p" "$TOP/Documentation/product.rst" | grep .
}

make_device_tree() {
	{
		echo '#include "allwinner/sun8i-h3-orangepi-pc.dts"'
		block node
		echo '&panel { keypad,num-columns = <1>; linux,keymap = <28>; };
			/ { relays { compatible = "gpio-leds"; relay { label = "out1"; gpios = <&panel 0 0>; }; }; };'
	} | cpp -nostdinc -undef -x assembler-with-cpp -I "$CACHE/stable/arch/arm/boot/dts" \
		-I "$CACHE/stable/scripts/dtc/include-prefixes" | dtc -q -o "$out/board.dtb"
}

install_driver() {
	make_for_board modules "$kernel" modules &>said
	prints '' cat said
	rm modules/edip-keypad.ko
	make_for_board modules "$kernel" install-modules DESTDIR="$ROOT" CONFIG_EDIP_KEYPAD=n
	cp "$kernel"/modules.{order,builtin,builtin.modinfo} "$ROOT"/lib/modules/*/
	depmod -b "$ROOT" "$(ls "$ROOT/lib/modules")"
	make_with_musl armhf
	install -D armhf/build/minimal/edipctl "$ROOT/usr/bin/edipctl"
	install -D "$TOP/packaging/edip.init" "$ROOT/etc/init.d/S12edip"
}

install_artwork() {
	gm convert -size 100x60 xc:red logo.png
	ln -s "$TOP"/selftests/traces/console-typing.*.xz ui.480x272.rgb565.xz
	block artwork >artwork.sh
	sh -e artwork.sh >/dev/null
	block update >"$ROOT/update"
}

# The first process runs each line that arrives on the console.
install_busybox() {
	install -D "$CACHE/musl-armhf/busybox" "$ROOT/bin/busybox"
	mkdir -p "$ROOT"/{proc,sys,dev,sbin,tmp,usr/sbin}
	cat >"$ROOT/init" <<-'END'
		#!/bin/busybox sh
		/bin/busybox mount -t proc proc /proc
		/bin/busybox --install -s
		mount -t sysfs sys /sys
		mount -t devtmpfs dev /dev
		mount -t debugfs debug /sys/kernel/debug
		mount -o bind /lib /lib
		mount -o remount,bind,ro /lib
		stty -echo -onlcr
		echo 'edip-guest: exit 0'
		while read -r line; do
			sh -ec "$line" </dev/null >/tmp/said 2>&1
			status=$?
			cat /tmp/said
			echo "edip-guest: exit $status"
		done
	END
	chmod +x "$ROOT/init"
}

kernel=$(board_kernel stable sunxi zImage modules)
cp "$kernel/arch/arm/boot/zImage" "$out"
make_device_tree
install_driver
install_artwork
install_busybox
(cd "$ROOT" && find . | cpio --quiet -o -H newc -R 0:0) >"$out/root.cpio"
