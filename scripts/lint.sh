#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317
# All the static checks. The arguments are the compiler flags for the tools.
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../selftests/vm/common.sh"
cd "$TOP" || exit 1

flags=("$@")
status=0

files() {
	find "$@" ! -name '*.mod.c' | sort
}

# A check passes if it succeeds and says nothing.
check() {
	local output

	echo "lint: $1"
	output=$("$1" 2>&1) && [ -z "$output" ] && return
	echo "$output"
	status=1
}

run_checkpatch() {
	xargs -P "$(nproc)" -n 12 "$CACHE/scripts/scripts/checkpatch.pl" --no-tree --strict --terse \
		--show-types --no-summary --quiet "$@" -f
}

# One header tests the kernel's version, and gpiolib insists on ENOTSUPP.
checkpatch_driver() {
	{ files driver uapi -name '*.[ch]' ! -name compat.h ! -name gpio.c && echo Kconfig selftests/vm/relay.c; } |
		run_checkpatch &&
		echo driver/io/gpio.c | run_checkpatch --ignore ENOTSUPP &&
		echo driver/compat.h |
		run_checkpatch --ignore LINUX_VERSION_CODE,CONSTANT_COMPARISON,COMPLEX_MACRO,MACRO_ARG_UNUSED
}

# The rules that are left out ask for what only the kernel has, or forbid what a shim must do.
checkpatch_user_space() {
	local kernel_only=PREFER_KERNEL_TYPES,PREFER_DEFINED_ATTRIBUTE_MACRO,CAMELCASE,BIT_MACRO,VOLATILE
	local shim=NEW_TYPEDEFS,MACRO_ARG_REUSE,MACRO_ARG_PRECEDENCE,MACRO_ARG_UNUSED,IS_ENABLED_CONFIG,EXPORT_SYMBOL

	shim+=,MEMORY_BARRIER,COMPLEX_MACRO,ENOTSUPP
	kernel_only+=,SSCANF_TO_KSTRTO,NAKED_SSCANF,STRCPY,ARRAY_SIZE,TRACING_LOGGING
	files userspace-tools selftests -name '*.[ch]' ! -path selftests/vm/relay.c ! -name kernel-shim.h \
		! -path 'selftests/host/kernel/*.h' |
		run_checkpatch --ignore "$kernel_only" &&
		echo userspace-tools/kernel-shim/kernel-shim.h selftests/host/kernel/*.h |
		run_checkpatch --ignore "$kernel_only,$shim"
}

sparse_and_w1() {
	EDIP_VARIANT=lint "$RIG/modules.sh" 6.12-amd64 W=1 C=2 CONFIG_EDIP_TEST_RELAY=n
}

# tsort fails if files call each other in a circle. It reads the objects of sparse_and_w1.
no_call_cycles() {
	(cd "$BUILD/kernel/6.12-amd64-lint" && find driver -name '*.o' -exec nm -A {} +) | awk '
		{ sub(/:.*/, "", $1) }
		$2 ~ /^[TDRB]$/ { home[$3] = $1 }
		$2 == "U" { uses[$1 " " $3] }
		END { for (use in uses) { split(use, part); if (part[2] in home) print part[1], home[part[2]] } }
	' | tsort | grep -c 'core/thread.o' >/dev/null
}

kernel_doc() {
	files driver uapi -name '*.[ch]' | xargs "$CACHE/scripts/scripts/kernel-doc" -none -Wall
}

clang_tidy() {
	files userspace-tools -name '*.c' |
		xargs -P "$(nproc)" -I{} clang-tidy --quiet {} -- "${flags[@]}" 2>&1 |
		sed '/warnings\? generated\.$/d'
}

shell_check() {
	{ files . -name build -prune -false -o -name '*.sh' -o -name '*.bash' && echo .ci/run packaging/edip.init; } |
		xargs shellcheck -x
}

manual() {
	make -s docs && LC_ALL=C.UTF-8 man --warnings -l userspace-tools/*/*.1 >/dev/null
}

"$RIG/fetch.sh" 6.12-amd64 || exit 1
for name in ${LINT:-checkpatch_driver checkpatch_user_space sparse_and_w1 no_call_cycles kernel_doc \
	clang_tidy shell_check manual}; do
	check "$name"
done
exit $status
