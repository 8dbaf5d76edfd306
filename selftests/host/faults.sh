#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs the link's fault test on each bus, with seeds that it has not had before. A quarter as
# many again go to an RS-485 line that echoes, adds bytes, hums and delays.
#
#   faults.sh [FAULTS IN ALL] [FIRST SEED]
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

faults=${1:-1000000} seed=${2:-$((RANDOM * 32768 + RANDOM))}

soak() {
	EDIP_SOAK_BUS=$1 EDIP_SOAK_SEED=$2 EDIP_SOAK_FAULTS=$((faults / 4)) "$BUILD/soak-link" 2>&1 |
		grep -vE '^(TAP|1\.\.|# Totals)' | sed "s/ 1 soak/ - $((faults / 4)) faults on $1, with seed $2/"
	[ "${PIPESTATUS[0]}" = 0 ] || echo "not ok - $1 with seed $2"
}

{
	for bus in uart spi i2c rs485 rs485-habits; do
		soak $bus "$seed" &
		seed=$((seed + 1))
		[ "$(jobs -rp | wc -l)" -lt "$(nproc)" ] || wait -n
	done
	wait
} | tee "$BUILD/faults.log"
"$TOP/selftests/count.sh" "$BUILD/faults.log"
