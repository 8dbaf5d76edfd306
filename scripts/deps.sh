#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs the Debian packages that some groups of targets need and the machine
# lacks. None of them touches /boot.
#
#   deps.sh GROUP...
set -euo pipefail

declare -A groups=(
	[tools]='make gcc libc6-dev pkg-config libpng-dev libstb-dev libsdl2-dev device-tree-compiler'
	[kernel]='gcc kmod xz-utils libelf1 libssl3 libdw1 debian-archive-keyring'
	[vm]='qemu-system-x86 acpica-tools cpio libdrm-dev liblzma-dev'
	[desktop]='udev xserver-xorg-core xserver-xorg-video-fbdev xserver-xorg-input-libinput xterm
		xfonts-base x11-apps x11-utils x11-xserver-utils weston fonts-dejavu-core'
	[bench]='liblz4-dev zlib1g-dev liblzma-dev'
	[cross]='gcc-aarch64-linux-gnu libc6-dev-arm64-cross'
	[test]='qemu-system-arm dt-schema clang libclang-rt-14-dev libdrm-tests drm-info evtest
		libinput-tools gpiod libiio-utils brightnessctl fbset libc6-dev-i386 lib32gcc-12-dev'
	[lint]='sparse shellcheck clang-tidy python3-sphinx perl man-db git'
	[debug]='bc bison flex patch libelf-dev libssl-dev gcc-arm-linux-gnueabihf'
	[deb]='debhelper dh-dkms dpkg-dev'
	[packages]='debootstrap git'
)

missing=()
for group; do
	for package in ${groups[$group]}; do
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
done
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
	echo "edip: this is not Debian; you need the equivalent of: ${missing[*]}" >&2
	exit 0
fi
echo "edip: installing with apt-get: ${missing[*]}" >&2
root=()
[ "$(id -u)" = 0 ] || root=(sudo)
"${root[@]}" apt-get -qq update || echo "edip: some package lists could not be read" >&2
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 install \
	--no-install-recommends "${missing[@]}" >/dev/null
