#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The host's side of "make demo": demo.sh KERNEL MODEL BUS CLIENT
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$1 panel=$2 bus=$3 client=$4 out=$BUILD/vm/demo
mkdir -p "$out"
case $client in
console | x | weston) ;;
dashboard) [ "$panel" = ediptft43 ] || die "the dashboard is made for the ediptft43" ;;
failsafe)
	[[ $panel == ediptft* && $bus != usb ]] || die "the fail-safe needs a TFT with a firmware node, so no USB"
	compile_safety "${panel%%,*}" "$out/safety.DF"
	panel+=,df=$out/safety.DF+displayvisions,failsafe-macro=1:2000+displayvisions,key-release+autorepeat
	panel+=+keypad,num-columns=2+linux,keymap=0x2:0x10003
	;;
*) die "unknown client '$client': use console, x, weston, dashboard or failsafe" ;;
esac
case $bus in
spi) panel+=+displayvisions,lsb-first ;;
i2c) [[ $panel != elabel20* ]] || panel=${panel/elabel20/elabel20,turbo}+displayvisions,turbo ;;
esac
options=(-k "$kernel" -b "$bus" -p -o "$out")

show_progress() {
	tee "$out/run.log" | sed -un 's/^demo: /edip: /p'
}

if [ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ]; then
	say "booting; type into the panel's window, and close it or leave the shell to stop"
	EDIP_CPUS=2 "$RIG/run.sh" "${options[@]}" -w -t 1000000 "$panel" -- "demo.sh $client window" \
		2>&1 | show_progress || grep -q 'terminating on signal' "$out/run.log" || die "$(cat "$out/run.log")"
else
	say "booting; there is no display, so a script types for you"
	"$RIG/run.sh" "${options[@]}" -t 900 "$panel" -- "demo.sh $client picture" 2>&1 | show_progress ||
		die "$(cat "$out/run.log")"
	cp "$out/demo.png" "$BUILD/demo.png"
	say "the panel's picture is in $BUILD/demo.png"
	if [ "$client" = failsafe ]; then
		cp "$out/failsafe.png" "$BUILD/demo-failsafe.png"
		say "the fail-safe screen is in $BUILD/demo-failsafe.png"
	fi
fi
