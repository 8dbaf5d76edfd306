#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The modules, for the stock defconfigs of three families of boards, with and without our fragment.
# shellcheck source=selftests/board/lib.sh
. "$(dirname "$0")/lib.sh"

# Prints what the build says, without compiling anything but one small file.
verdict() {
	local kernel

	kernel=$(board_kernel stable "$1" modules_prepare)
	make_in source help >/dev/null
	env -u MAKEFLAGS make -s -C "$kernel" M="$PWD/source" ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- \
		"${@:2}" driver/commands/model.o
}

a_stock_kernel_is_told_what_it_lacks() {
	local helper='CONFIG_DRM_GEM_SHMEM_HELPER (no prompt; CONFIG_DRM_VKMS=m selects it). Merge'

	fails 0 "leaving out the display: the kernel lacks $helper" verdict imx_v6_v7-stock
	fails 0 "leaving out the display: the kernel lacks $helper" verdict omap2plus-stock
	verdict sunxi-stock 2>said
	prints 1 grep -c 'leaving out the UART and RS-485: the kernel lacks CONFIG_SERIAL_DEV_BUS' said
	grep -q 'leaving out the ports: the kernel lacks CONFIG_GPIOLIB_IRQCHIP (no prompt' said
	fails 0 'leaving out the keypad' verdict sunxi CONFIG_INPUT_MATRIXKMAP=
}

a_part_that_is_out_of_reach_is_named_too() {
	fails 0 'leaving out /dev/fb0: the kernel lacks CONFIG_FB_DEVICE' verdict sunxi CONFIG_FB_DEVICE=
	fails 0 "leaving out the board's UARTs" verdict sunxi CONFIG_SERIAL_DEV_CTRL_TTYPORT=
	fails 2 'nothing can be built: the kernel lacks CONFIG_MFD_CORE' verdict sunxi CONFIG_MFD_CORE=
	verdict sunxi CONFIG_IIO= CONFIG_EDIP_ADC=n &>said
	prints '' cat said
}

# builds_every_part SOURCE DEFCONFIG. These kernels are not built, so no symbol is checked.
builds_every_part() {
	local kernel

	kernel=$(board_kernel "$@" modules_prepare)
	fails 1 '' grep -vxFf "$kernel/.config" <(grep ^CONFIG "$TOP/packaging/edip.config")
	make_for_board "$1-$2" "$kernel" modules KBUILD_MODPOST_WARN=1 &>said
	fails 1 '' grep 'leaving out' said
	prints "$(sed -n 's/^obj-.* += \(edip-[a-z0-9]*\)\.o$/\1.ko/p' "$TOP/Kbuild" | sort)" \
		env -C "$1-$2" sh -c 'ls edip-*.ko | sort'
}

the_fragment_gives_i_mx_every_part() {
	builds_every_part stable imx_v6_v7
}

the_fragment_gives_omap_every_part() {
	builds_every_part stable omap2plus
}

the_fragment_fits_the_newest_kernel() {
	builds_every_part newest sunxi
}

run_tests a_stock_kernel_is_told_what_it_lacks a_part_that_is_out_of_reach_is_named_too \
	the_fragment_gives_i_mx_every_part the_fragment_gives_omap_every_part the_fragment_fits_the_newest_kernel
