#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds the newest kernel with debug.config, as the kernel named debug-amd64.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

dest=$CACHE/debug-amd64
recipe=("$RIG/debug.config" "$RIG/gpiolib-labels.patch")
! cat "${recipe[@]}" | cmp -s - "$dest/.complete" || exit 0
"$RIG/fetch.sh" newest
"$RIG/fetch.sh" 6.12-amd64

say "building the debug kernel in $dest, which takes about 40 CPU-minutes"
mkdir -p "$dest/build"
patch -stN -p1 -r - -d "$CACHE/newest" <"$RIG/gpiolib-labels.patch" >/dev/null ||
	say "gpiolib-labels.patch is applied already, or no longer fits"
kmake() {
	env -u MAKEFLAGS make -s -C "$CACHE/newest" O="$dest/build" -j"$(nproc)" "$@"
}
kmake KCONFIG_ALLCONFIG="$RIG/debug.config" allnoconfig
kmake bzImage modules
kmake INSTALL_MOD_PATH="$dest/root" modules_install
kmake kernelrelease >"$dest/release"
ln -sf build/arch/x86/boot/bzImage "$dest/vmlinuz"
ln -sf ../6.12-amd64/busybox "$dest/busybox"
cat "${recipe[@]}" >"$dest/.complete"
