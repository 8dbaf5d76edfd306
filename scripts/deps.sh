#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs the Debian packages that some groups of targets need and the machine
# lacks. None of them touches /boot. Of a|b, the first that exists is taken.
#
#   deps.sh GROUP...
set -euo pipefail

declare -A groups=(
	[tools]='make gcc libc6-dev pkgconf|pkg-config libpng-dev libsdl2-dev device-tree-compiler
		libgraphicsmagick1-dev libfreetype-dev libfontconfig-dev liblzma-dev zlib1g-dev
		fonts-dejavu-core'
	[kernel]='gcc kmod xz-utils libelf1t64|libelf1 libssl3t64|libssl3 libdw1t64|libdw1
		debian-archive-keyring'
	[vm]='qemu-system-x86 acpica-tools cpio libdrm-dev'
	[desktop]='udev xserver-xorg-core xserver-xorg-video-fbdev xserver-xorg-input-libinput xterm
		xfonts-base x11-apps x11-utils x11-xserver-utils weston seatd libgtk-3-dev'
	[bench]='liblz4-dev console-setup-linux perl xz-utils valgrind'
	[cross]='gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-i686-linux-gnu libc6-dev-i386-cross'
	[armhf]='gcc-arm-linux-gnueabihf libc6-dev-armhf-cross'
	[test]='graphicsmagick console-setup-linux'
	[more]='qemu-system-arm clang libclang-rt-dev libdrm-tests drm-info evtest libinput-tools gpiod
		libiio-utils brightnessctl fbset cage xwayland git libstb-dev bsdutils
		dt-schema|python3-libfdt python3-ruamel.yaml python3-rfc3987 python3-attr'
	[toolkits]='python3-pyqt5 python3-pygame libts-bin libgl1-mesa-dri libegl1 libgbm1 libgles2 libgl1'
	[lint]='sparse shellcheck clang-tidy python3-sphinx perl man-db git valgrind liblz4-dev'
	[debug]='bc bison flex patch libelf-dev libssl-dev'
	[board]='qemu-system-arm'
	[deb]='build-essential debhelper dh-dkms dpkg-dev'
	[packages]='debootstrap git'
)

installed() {
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

exists() {
	grep -qxF "$1:" <<<"$offered"
}

# first TEST CHOICES
first() {
	local package

	for package in ${2//|/ }; do
		! "$1" "$package" || { echo "$package" && return; }
	done
	return 1
}

wanted=()
for group; do
	for choices in ${groups[$group]}; do
		first installed "$choices" >/dev/null || wanted+=("$choices")
	done
done
[ ${#wanted[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
	echo "edip: this is not Debian; you need the equivalent of: ${wanted[*]}" >&2
	exit 0
fi
export LC_ALL=C
root=()
[ "$(id -u)" = 0 ] || root=(sudo)
"${root[@]}" apt-get -qq update || echo "edip: some package lists could not be read" >&2

# One call asks about every package, since a call can take half a second.
read -ra names <<<"${wanted[*]//|/ }"
offered=$(apt-cache policy "${names[@]}" 2>/dev/null | awk '/^[^ ]/ { name = $0 } /Candidate: [^(]/ { print name }')

missing=() absent=()
for choices in "${wanted[@]}"; do
	if package=$(first exists "$choices"); then missing+=("$package"); else absent+=("$choices"); fi
done
[ ${#absent[@]} = 0 ] || echo "edip: this system offers no package for: ${absent[*]}" >&2
[ ${#missing[@]} -gt 0 ] || exit 0
echo "edip: installing with apt-get: ${missing[*]}" >&2
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 install \
	--no-install-recommends "${missing[@]}" >/dev/null
