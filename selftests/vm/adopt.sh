#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Enters an x86-64 kernel that is already built into the cache, and prints its name there.
# The directory is a build tree, or the headers of an installed kernel. debug.config lists
# the options that the tests need.
#
#   adopt.sh DIRECTORY
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

tree=$(realpath "$1")
[ -f "$tree/Module.symvers" ] || die "$1 is no built kernel: it has no Module.symvers"
release=$(sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' "$tree/include/generated/utsrelease.h")
image=$tree/arch/x86/boot/bzImage
[ -f "$image" ] || image=/boot/vmlinuz-$release
[ -r "$image" ] || die "found neither arch/x86/boot/bzImage in $1 nor $image"
for option in VIRTIO_PCI VIRTIO_CONSOLE NET_9P_VIRTIO 9P_FS OVERLAY_FS SERIAL_DEV_CTRL_TTYPORT DRM \
	DRM_FBDEV_EMULATION DEBUG_FS DEVTMPFS; do
	grep -q "^CONFIG_$option=[ym]" "$tree/.config" || die "the tests need CONFIG_$option, which $1 lacks"
done

name=own-$release-amd64
dest=$CACHE/$name
if [[ ! $dest/.complete -nt $image || $(readlink "$dest/build") != "$tree" ]]; then
	"$RIG/fetch.sh" 6.12-amd64
	rm -rf "$dest"
	mkdir -p "$dest/root/lib/modules"
	if [ -f "$tree/modules.order" ]; then
		env -u MAKEFLAGS make -s -C "$tree" INSTALL_MOD_PATH="$dest/root" modules_install >&2
	else
		ln -s "/lib/modules/$release" "$dest/root/lib/modules"
	fi
	ln -s "$tree" "$dest/build"
	ln -s "$image" "$dest/vmlinuz"
	ln -s ../6.12-amd64/busybox "$dest/busybox"
	echo "$release" >"$dest/release"
	touch "$dest/.complete"
fi
echo "$name"
