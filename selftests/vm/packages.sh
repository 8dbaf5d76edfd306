#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs the driver in a clean Debian system in a VM, from the .debs and from
# a clone of the last commit. Making that system needs root.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$CACHE/6.12-amd64
root=$CACHE/clean-$(cat "$kernel/release")
out=$BUILD/vm/packages

if [ ! -e "$root/.complete" ]; then
	say "making a clean Debian system in $root"
	rm -rf "$root"
	debootstrap --variant=minbase \
		--include=dkms,pahole,udev,git,pkg-config,libc6-dev,libpng-dev,libstb-dev,device-tree-compiler,libelf1,libdw1,xz-utils \
		bookworm "$root" "$(debian_mirror)" >"$BUILD/debootstrap.log"
	tar -C "$kernel/root" -c --exclude=./boot --exclude='*bin/busybox' . |
		tar -C "$root" -x --keep-directory-symlink
	sed -i "s|$kernel/root||g" "$root"/usr/src/*-amd64/Makefile
	touch "$root/.complete"
fi

rm -rf "$out"
mkdir -p "$out"
cp "$BUILD"/deb/edip-{dkms,tools}_*.deb "$BUILD"/guest-x86/test-fbdev "$TOP/selftests/guest/test-install.sh" "$out"
git clone -q --bare "$TOP" "$out/edip.git"

# An initramfs without our modules
mkdir -p "$BUILD/kernel/6.12-amd64-bare"
EDIP_VARIANT=bare "$RIG/initramfs.sh" 6.12-amd64
EDIP_VARIANT=bare EDIP_ROOT=$root EDIP_CPUS=2 EDIP_MEMORY=3072 "$RIG/run.sh" -t 3600 -o "$out" ediptft43 \
	-- /run/out/test-install.sh | tee "$out/test.log"
"$TOP/selftests/count.sh" "$out/test.log"
