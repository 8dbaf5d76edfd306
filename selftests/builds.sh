#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds the driver for each kernel and architecture: out of tree, and in tree
# with each Kconfig option off in turn.
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

tree=$CACHE/in-tree
mapfile -t options < <(sed -n 's/^config \(EDIP_.*\)/\1/p' "$TOP/Kconfig" | grep -v EDIP_UART)

# Newer kernels remark on this machine's pahole, which these builds do not use.
has_warned() {
	grep -v '^warning: pahole version differs' "$BUILD/builds.out" | grep -i warning >/dev/null
}

try() {
	if "${@:2}" >"$BUILD/builds.out" 2>&1 && ! has_warned; then
		echo "ok - $1"
	else
		tail -n 20 "$BUILD/builds.out" | sed 's/^/# /'
		echo "not ok - $1"
	fi
}

# A copy of the newest source, made of hard links, with the driver in drivers/mfd/edip
graft() {
	"$RIG/fetch.sh" newest
	if [ ! -d "$tree/source" ]; then
		mkdir -p "$tree"
		cp -al "$CACHE/newest" "$tree/source"
		sed -i '$a obj-y += edip/' "$tree/source/drivers/mfd/Makefile"
		sed -i '$a source "drivers/mfd/edip/Kconfig"' "$tree/source/drivers/mfd/Kconfig"
	fi
	rm -rf "$tree/source/drivers/mfd/edip"
	mkdir "$tree/source/drivers/mfd/edip"
	cp -a "$TOP"/{Kbuild,Kconfig,driver,uapi} "$tree/source/drivers/mfd/edip"
}

# in_tree KERNEL TARGET [OPTION TO LEAVE OUT]: built in, on top of allnoconfig
in_tree() {
	local out=$tree/$1 option needs_it=0

	[ "${3:-}" != EDIP_DRM ] || needs_it=1

	select_arch "$1"
	mkdir -p "$out"
	for option in 64BIT MMU OF TTY SERIAL_DEV_BUS SPI I2C DRM INPUT INPUT_TOUCHSCREEN GPIOLIB IIO \
		BACKLIGHT_CLASS_DEVICE ARCH_MULTI_V7 EDIP "${options[@]}"; do
		[ "$option" = "${3:-}" ] && echo "CONFIG_$option=n" || echo "CONFIG_$option=y"
	done >"$out/wanted.config"
	for target in allnoconfig "$2"; do
		env -u MAKEFLAGS make -s -j"$(nproc)" -C "$tree/source" O="$out" ARCH="$ARCH" \
			CROSS_COMPILE="$CROSS_COMPILE" KCONFIG_ALLCONFIG="$out/wanted.config" "$target" || return
	done
	[ "$(grep -c '^CONFIG_EDIP_.*=y' "$out/.config")" = $((${#options[@]} + 1 - ($# > 2) - needs_it)) ]
}

mkdir -p "$BUILD"
{
	# A suite's build tools need its C library, so the newer ones are tried on newer systems.
	kernels=(6.1-amd64 6.12-amd64 6.12-arm64 6.1-armhf)
	[ "$(debian_release)" = bookworm ] || kernels+=(trixie-backports-amd64)
	[[ $(debian_release) == @(bookworm|trixie) ]] || kernels+=(testing-amd64)
	for kernel in "${kernels[@]}"; do
		try "out of tree for $kernel" env EDIP_VARIANT=w1 "$RIG/modules.sh" "$kernel" W=1
	done
	for option in "${options[@]}"; do
		try "out of tree without $option" env EDIP_VARIANT=w1 "$RIG/modules.sh" 6.12-amd64 W=1 \
			"CONFIG_$option=n"
	done

	graft
	try "in the newest tree for x86-64, linked" in_tree newest-amd64 vmlinux
	for option in "${options[@]}"; do
		try "in the newest tree without $option" in_tree newest-amd64 drivers/mfd/edip/ "$option"
	done
	for kernel in newest-arm64 newest-armhf; do
		try "in the newest tree for ${kernel#*-}" in_tree "$kernel" drivers/mfd/edip/
	done
} | tee "$BUILD/builds.log"
"$TOP/selftests/count.sh" "$BUILD/builds.log"
