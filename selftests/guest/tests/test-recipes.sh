#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs each "# command" of Documentation/recipes.rst. The lines below a command
# must appear in its output; "..." in them stands for anything. A block
# for the other version of libgpiod is left out.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"

# The hand that the recipes wait for
stimulate() {
	while sleep 0.2; do
		tap 100 50
		sim inputs 0xfd
		sim key 1
		sim inputs 0xff
	done
}

check_output() {
	local line

	for line in "${expected[@]}"; do
		# shellcheck disable=SC2053
		[[ $(cat /run/output) == *${line//.../*}* ]] ||
			{ echo "# '$command' does not print '$line':" && sed 's/^/#   /' /run/output && return 1; }
	done
}

the_recipes_work() {
	local line command='' expected=() count=0 skipping='' gpiod=2

	! command -v gpiofind >/dev/null || gpiod=1
	sim set analog1 1250
	stimulate &
	trap 'kill $!' EXIT
	while IFS= read -r line <&3; do
		if [[ $line == '   :class: libgpiod'* ]]; then
			[[ $line == *"$gpiod" ]] || skipping=1
		elif [[ $line == [!\ ]* ]]; then
			skipping=''
		elif [ -n "$skipping" ]; then
			continue
		elif [[ $line == '   # '* ]]; then
			check_output
			command=${line#   # } expected=() count=$((count + 1))
			eval "$command" >/run/output 2>&1 || { sed "s/^/# $count: /" /run/output && false; }
		elif [[ $line == '   '?* ]]; then
			expected+=("${line#   }")
		fi
	done 3<"$TOP/Documentation/recipes.rst"
	check_output
	[ "$count" -gt 20 ]
}

they_have_reached_the_module() {
	prints 40 sim get brightness
	prints 40 sim get saved_brightness
	prints 3 sim get outputs
	[ "$(sim get beeps)" -gt 0 ]
}

start_udev
run_tests the_recipes_work they_have_reached_the_module
