#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Makes build/kernel/KERNEL/base.cpio: busybox, our modules and those they need.
set -euo pipefail
shopt -s nullglob
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$CACHE/$1
dir=$BUILD/kernel/$1${EDIP_VARIANT:+-$EDIP_VARIANT}
release=$(cat "$kernel/release")
root=$dir/initramfs
modules=$root/lib/modules/$release
needed=(virtio_pci virtio_console 9pnet_virtio 9p overlay evdev xhci-pci ftdi_sio gpio-keys leds-gpio
	fixed iio-trig-hrtimer vgem bochs 8250_pci)

[ ! -e "$dir/base.cpio" ] ||
	[ -n "$(find "$dir"/*.ko "$RIG/init.sh" "$0" -newer "$dir/base.cpio")" ] || exit 0
rm -rf "$root"
mkdir -p "$root/bin" "$modules"
cp "$kernel/busybox" "$root/bin"
cp "$RIG/init.sh" "$root/init"
cp "$kernel/root/lib/modules/$release"/modules.{order,builtin,builtin.modinfo} "$modules"
select_arch "$1"
for module in "$dir"/*.ko; do
	"${CROSS_COMPILE}objcopy" --strip-debug "$module" "$modules/${module##*/}"
	mapfile -t -O "${#needed[@]}" needed < <(modinfo -F depends "$module" | tr , '\n' | sed '/^edip/d;/^$/d')
done

for name in "${needed[@]}"; do
	modprobe -d "$kernel/root" -S "$release" -C /dev/null --show-depends "$name" 2>/dev/null || true
done | awk '$1 == "insmod" { print $2 }' | sort -u | while read -r module; do
	xz -dcf "$module" >"$modules/$(basename "$module" .xz)"
done
depmod -b "$root" "$release"
(cd "$root" && find . | cpio --quiet -o -H newc) >"$dir/base.cpio"
