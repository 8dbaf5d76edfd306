#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Configures a 32-bit ARM kernel as a user would: a stock defconfig, and then our fragment.
# It makes the targets in $CACHE/boards/SOURCE-DEFCONFIG, and prints that directory.
#
#   kernel.sh stable|newest DEFCONFIG TARGET...
#
# A DEFCONFIG that ends in "-stock" goes without the fragment.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

source=$CACHE/$1 dest=$CACHE/boards/$1-$2 fragment=$TOP/packaging/edip.config
[[ $2 != *-stock ]] || fragment=/dev/null
"$RIG/fetch.sh" "$1"
select_arch board-armhf
export ARCH CROSS_COMPILE
unset MAKEFLAGS CFLAGS

mkdir -p "$dest"
if ! cmp -s "$fragment" "$dest/fragment"; then
	make -s -C "$source" O="$dest" "${2%-stock}_defconfig"
	(cd "$dest" && "$source/scripts/kconfig/merge_config.sh" -m .config "$fragment" >/dev/null)
	make -s -C "$dest" olddefconfig
	cat "$fragment" >"$dest/fragment"
fi >&2
make -s -C "$dest" -j"$(nproc)" "${@:3}" >&2
echo "$dest"
