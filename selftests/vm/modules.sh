#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Builds the modules for a cached kernel in build/kernel/KERNEL, through links
# to the sources, so that the checkout stays clean.
#
#   modules.sh KERNEL [MAKE ARGUMENT...]
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$1
shift
if [ "$kernel" = debug-amd64 ]; then
	"$RIG/debug-kernel.sh"
else
	"$RIG/fetch.sh" "$kernel"
fi
select_arch "$kernel"

dir=$BUILD/kernel/$kernel${EDIP_VARIANT:+-$EDIP_VARIANT}
[[ -d $dir || -n ${EDIP_VARIANT:-} ]] || say "building the modules for $kernel"
mkdir -p "$dir"
find "$dir" -xtype l -delete
(cd "$TOP" && find Kbuild driver uapi selftests/vm/relay.c userspace-tools/edip-sim/relay-wire.h \
	\( -name '*.[ch]' -o -name Kbuild -o -name '*.mk' \) ! -name '*.mod.c') | while read -r file; do
	[ -L "$dir/$file" ] || { mkdir -p "$(dirname "$dir/$file")" && ln -s "$TOP/$file" "$dir/$file"; }
done

# Debian's headers come without the vmlinux that BTF needs.
env -u MAKEFLAGS -u CFLAGS make -s -j"$(nproc)" -C "$CACHE/$kernel/build" M="$dir" ARCH="$ARCH" \
	CROSS_COMPILE="$CROSS_COMPILE" CONFIG_DEBUG_INFO_BTF_MODULES= CONFIG_EDIP_TEST_RELAY=m \
	KCFLAGS=-Werror "$@" "${EDIP_TARGET:-modules}"
