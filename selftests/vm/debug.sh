#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs the scenarios, failing allocations and the soak on the debug kernel, and
# measures the driver's line coverage over those and the host's tests.
#
#   debug.sh [SCENARIO...]
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

# These guests never rest, and on a shared core their timers and polls take nearly all of it.
export EDIP_SLOW=5 EDIP_MEMORY=2048 EDIP_JOBS=${EDIP_JOBS:-$(nproc)}
"$RIG/modules.sh" debug-amd64 GCOV_PROFILE=y
"$RIG/initramfs.sh" debug-amd64
if [ $# -gt 0 ]; then
	exec "$TOP/selftests/run.sh" vm debug-amd64 "$@"
fi

rm -rf "$BUILD/vm/debug-amd64"
status=0
"$TOP/selftests/run.sh" vm debug-amd64 soak allocations more quick slow || status=1
"$TOP/selftests/coverage.sh" || status=1
exit $status
