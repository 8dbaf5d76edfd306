#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs the driver in a clean Debian system, from the .debs and from a clone of
# the last commit, and boots that system in a VM. Installing and removing happen
# in a chroot, since compiling takes 30 times as long under emulation. Needs root.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$CACHE/6.12-amd64
release=$(cat "$kernel/release")
suite=$(debian_release)
clean=$CACHE/clean-$suite-$release
root=$clean-in-use
out=$BUILD/vm/packages

inside_clean() {
	unshare --pid --fork --mount-proc --root="$clean" env DEBIAN_FRONTEND=noninteractive "$@"
}

make_clean_system() {
	local left_out=(--exclude=./boot --exclude='*bin/busybox')

	# Where Debian keeps the modules in /usr/lib, lib has only the rig's own link to them.
	[ ! -L "$kernel/root/lib/modules" ] || left_out+=(--exclude=./lib)
	say "making a clean Debian system in $clean"
	rm -rf "$clean"
	# The kernel's headers are unpacked, not installed, so nothing brings their compiler along.
	debootstrap --variant=minbase \
		--include=gcc,make,dkms,pahole,udev,git,pkg-config,libc6-dev,libpng-dev,device-tree-compiler,libelf-dev,libdw-dev,xz-utils \
		"$suite" "$clean" "$(debian_mirror)" >"$BUILD/debootstrap.log"
	inside_clean apt-get -qq install --no-install-recommends libgraphicsmagick1-dev libfontconfig-dev \
		libsdl2-2.0-0 >>"$BUILD/debootstrap.log"
	tar -C "$kernel/root" -c "${left_out[@]}" . | tar -C "$clean" -x --keep-directory-symlink
	sed -i "s|$kernel/root||g" "$clean"/usr/src/*-amd64/Makefile
	touch "$clean/.complete"
}

# The chroot has no /sys, so udev's and systemd's tools leave this machine alone.
inside() {
	unshare --pid --fork --mount-proc --root="$root" --wd=/root \
		env -i HOME=/root PATH=/usr/sbin:/usr/bin KDIR="/lib/modules/$release/build" sh -ec "$1"
}

# dpkg and depmod rewrite their own records.
list_files() {
	inside "find /etc /usr /var/lib -path /var/lib/dpkg -prune -o ! -type d ! -name 'modules.*' -print -o \\
		-path '*edip*' -print | sort"
}

# try NAME INSTALL REMOVE
try() {
	local verdict=ok

	{
		inside "$2" &&
			EDIP_VARIANT=bare EDIP_ROOT=$root "$RIG/run.sh" -o "$out" ediptft43 -- /run/out/test-install.sh &&
			inside "$3" && list_files | diff "$out/before" -
	} >"$out/step.log" 2>&1 || verdict='not ok'
	[ "$verdict" = ok ] || tail -n 40 "$out/step.log" | sed 's/^/# /'
	echo "$verdict - $1"
}

[ -e "$clean/.complete" ] || make_clean_system
rm -rf "$out" "$root"
trap 'rm -rf "$root"' EXIT
cp -a "$clean" "$root"
cp "$BUILD"/deb/edip-{dkms,tools,sim}_*.deb "$root/root"
git clone -q --bare "$TOP" "$root/root/edip.git"
mkdir -p "$out"
cp "$BUILD"/guest-x86/test-fbdev "$TOP/selftests/guest/tests/test-install.sh" "$out"
list_files >"$out/before"

# An initramfs without our modules
mkdir -p "$BUILD/kernel/6.12-amd64-bare"
EDIP_VARIANT=bare "$RIG/initramfs.sh" 6.12-amd64

{
	try 'the packages give a picture, and leave nothing behind' 'dpkg -i ./*.deb' 'dpkg -P edip-dkms edip-tools edip-sim'
	try 'make install gives a picture, and make uninstall leaves nothing behind' \
		"git clone -q file:///root/edip.git && make -j$(nproc) -C edip && make -C edip install" \
		'make -C edip uninstall'
} | tee "$out/test.log"
"$TOP/selftests/count.sh" "$out/test.log"
