#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs scenarios of scenarios.sh, and prints their KTAP. "quick", "more" and "slow" are its lists.
#
#   suite.sh KERNEL SCENARIO...
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=selftests/vm/scenarios.sh
. "$RIG/scenarios.sh"

kernel=$1
shift
scenarios=()
for name; do
	case $name in
	quick) scenarios+=("${quick[@]}") ;;
	more) scenarios+=("${more[@]}") ;;
	slow) scenarios+=("${slow[@]}") ;;
	*) scenarios+=("$name") ;;
	esac
done

# "t" runs a test and goes on if it fails. "last" runs one that suspends, from memory.
# shellcheck disable=SC2016
prelude='t() { "$@" || touch /dev/failed; }
finish() { [ ! -e /sys/kernel/debug/gcov ] || t debug-report.sh; [ ! -e /dev/failed ]; }
last() { finish && cp "$GUEST/$1" /dev && exec "/dev/$1"; }
last_with_libraries() {
	finish && cp "$GUEST/$1" $(ldd "$GUEST/$1" | grep -o "/lib[^ ]*") /dev &&
		exec /dev/ld-linux-x86-64.so.2 --library-path /dev "/dev/$1"
}'

# shellcheck disable=SC2317
vm() {
	"$RIG/run.sh" -k "$kernel" -o "$BUILD/vm/$kernel/$name" -t $((300 * ${EDIP_SLOW:-1})) "${@:1:$#-1}" \
		"$prelude; ${*: -1}; finish"
}

run_scenario() {
	local name=$1 log=$BUILD/vm/$kernel/$1.log start=$SECONDS verdict=ok

	"scenario_$name" >"$log" 2>&1 || verdict='not ok'
	{
		echo "# $name on $kernel, $((SECONDS - start)) s"
		if [ "$verdict" = ok ]; then
			grep -E '^(ok|not ok|# )' "$log" | grep -v '^# Totals'
		else
			grep -v 'name collision' "$log"
		fi
		echo "$verdict - $name ends with no kernel warning and no complaint from the simulator"
	} | flock "$0" cat
	[ "$verdict" = ok ]
}

mkdir -p "$BUILD/vm/$kernel"
status=0 running=0 started=0
# Scenarios spend much of their time waiting, so there is one more than there are cores.
for name in "${scenarios[@]}"; do
	declare -F "scenario_$name" >/dev/null || die "there is no scenario '$name'"
	# The arm64 scenarios bring their own kernel.
	[[ " $* " == *" $name "* || $name != arm64* || $kernel = 6.12-amd64 ]] || continue
	[ $((running++)) -lt "${EDIP_JOBS:-$(($(nproc) + 1))}" ] || { wait -n || status=1; running=$((running - 1)); }
	say "scenario $((++started)) of ${#scenarios[@]}: $name"
	run_scenario "$name" &
done
while [ $((running--)) -gt 0 ]; do
	wait -n || status=1
done
exit $status
