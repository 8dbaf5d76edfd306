#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Line coverage of driver/: the counts that the debug kernel's scenarios have
# left, joined with those of the host's C tests. It fails below 90%.
# "make test-debug" builds both.
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"
cd "$TOP"

objects=$BUILD/kernel/debug-amd64
find "$BUILD/gcov" -name '*.gcda' -delete 2>/dev/null || true
for test in selftests/host/test-*.c; do
	"$BUILD/gcov/$(basename "$test" .c)" >/dev/null
done

{
	find "$BUILD/gcov/driver" -name '*.gcda' -exec gcov -t {} +
	cd "$objects"
	for counts in "$BUILD"/vm/debug-amd64/*/gcov-*.tar; do
		find driver -name '*.gcda' -delete
		tar -xf "$counts"
		find driver -name '*.gcda' -exec gcov -t {} +
	done
} 2>/dev/null | awk -F: '
	$3 == "Source" { file = $4; sub(/.*driver\//, "driver/", file); gsub(/[a-z]+\/\.\.\//, "", file); next }
	file ~ /^driver\// && $1 ~ /[0-9#]/ && $2 > 0 { hit[file, $2 + 0] += $1 !~ /#/ }
	END {
		for (key in hit) {
			split(key, part, SUBSEP)
			lines[part[1]]++; run[part[1]] += hit[key] > 0; all++; covered += hit[key] > 0
		}
		for (file in lines)
			printf "%-32s %4d of %4d\n", file, run[file], lines[file] | "sort"
		close("sort")
		printf "Line coverage of driver/: %.1f%% (%d of %d)\n", 100 * covered / all, covered, all
		exit covered < 0.9 * all
	}'
