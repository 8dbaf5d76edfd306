#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The benchmark: run.sh KERNEL [TRACE...]. Given traces, it uses those and no VM.
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

kernel=$1 traces=$TOP/selftests/traces status=0
shift
[ $# -eq 0 ] || exec "$BUILD/edip-bench" "$@"

in_vm() {
	echo
	EDIP_CPUS=2 "$RIG/run.sh" -k "$kernel" -o "$BUILD/vm/bench" "$@" | grep -vE '^(\[|edip-guest)' || status=1
}

"$BUILD/edip-bench" --pages "$traces/qt-pages.640x480.rgb565.xz" "$traces"/*.xz |
	tee "$BUILD/bench.log" || status=1

bytes=$(awk '$1 == "x-desktop.480x272" { print $2 }' "$BUILD/bench.log")
in_vm ediptft43 -- "measure bytes $traces/x-desktop.480x272.rgb565.xz $bytes"
in_vm -p -r 230400 ediptft43 -- "echo 'In the VM at 230400 baud, without SBUF:' &&
	measure feel $traces/photo.480x272.rgb565.xz"
in_vm -p -r 115200 ediptft43 -- "echo 'In the VM at 115200 baud, without SBUF:' &&
	measure io $traces/photo.480x272.rgb565.xz"
exit $status
