#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs each fuzzer over its past findings, and then from a fixed seed: for the
# given seconds, keeping what it learns in build/, or else for a few inputs.
#
#   run.sh [SECONDS]
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

fuzz() {
	local name=$1 dir=$BUILD/fuzz-runs/$1 limit=-runs=20000 findings=() verdict=ok

	[[ $name != @(planner|check|flash) ]] || limit=-runs=500
	[[ $name != project ]] || limit=-runs=3000
	[[ $name != dictionary ]] || limit=-runs=60
	if [ -n "$seconds" ]; then limit=-max_total_time=$seconds; else rm -rf "$dir"; fi
	mkdir -p "$dir/corpus"
	[ ! -d "$TOP/selftests/fuzz/findings/$name" ] || findings=("$TOP/selftests/fuzz/findings/$name")
	"$BUILD/fuzz-$name" -seed=1 -timeout=60 -max_len=1024 "$limit" -dict="$TOP/selftests/fuzz/dictionary" \
		-artifact_prefix="$dir/" "$dir/corpus" "${findings[@]}" >"$dir/log" 2>&1 || verdict='not ok'
	[ "$verdict" = ok ] || tail -n 30 "$dir/log" | sed 's/^/# /'
	echo "$verdict - fuzz-$name: $(tail -n 1 "$dir/log")"
	[ "$verdict" = ok ]
}

seconds=${1:-} status=0
for source in "$TOP"/selftests/fuzz/fuzz-*.c; do
	name=${source##*/fuzz-}
	[[ ${EDIP_FUZZERS:-$name} != *"${name%.c}"* ]] || fuzz "${name%.c}" || status=1
done
exit $status
