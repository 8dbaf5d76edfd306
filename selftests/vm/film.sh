#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Films the dashboard demo on the simulated panel, in real time: film.sh KERNEL FILE.gif
set -euo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/common.sh"

out=$BUILD/vm/film
rm -rf "$out"
EDIP_CPUS=2 "$RIG/run.sh" -k "$1" -p -t 900 -o "$out" ediptft43 -- 'demo.sh dashboard film' | sed -un 's/^demo: /edip: /p'

# A picture is named after its time in hundredths of a second, and stands until the next that differs.
frames=() shown=''
for picture in "$out"/at-*.png; do
	time=${picture//*at-/} time=${time%.png}
	if [ -z "$shown" ]; then
		shown=$picture since=$time
	elif ! cmp -s "$shown" "$picture"; then
		frames+=(-delay $((time - since)) "$shown")
		shown=$picture since=$time
	fi
done
gm convert -loop 0 "${frames[@]}" -delay $((time - since)) "$shown" +dither -colors 128 -deconstruct "$2"
say "the film is in $2"
