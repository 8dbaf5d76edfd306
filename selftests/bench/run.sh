#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The benchmark: run.sh KERNEL [TRACE...]. Given traces, it uses those and no VM, and
# also the dictionary that DICTIONARY names.
set -uo pipefail
# shellcheck source=selftests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

kernel=$1 traces=$TOP/selftests/traces learned=$BUILD/learned lvgl=${EDIP_LVGL_DIR:-} status=0
shift
bauds='230400 115200'
EDIP_COUNTS=$(mktemp -d)
export EDIP_COUNTS
trap 'rm -rf "$EDIP_COUNTS"' EXIT

# Each line of the input has the arguments for one row, between tabs.
rows() {
	tr '\t\n' '\0\0' | xargs -0 -n "$2" -P "$(nproc)" "$BUILD/edip-bench" --board "$1" | sort
}

board_heading() {
	printf '\nOn a board of 1 GHz: millions of instructions, and ms as median, 95th percentile and worst\n'
	printf '%-24s %-4s %6s %7s %8s  %17s  %17s\n' Trace Dict Baud Bytes Planning 'Until readable' 'Until exact'
}

if [ $# -gt 0 ]; then
	[ -z "${DICTIONARY:-}" ] || "$BUILD/edip-bench" --dictionary "$DICTIONARY" "$@" || exit
	"$BUILD/edip-bench" "$@" || exit
	board_heading
	for trace; do
		for baud in $bauds; do
			"$BUILD/edip-bench" --board "$baud" "$trace" ${DICTIONARY:+"$DICTIONARY"} || exit
		done
	done
	exit
fi

in_vm() {
	echo
	EDIP_CPUS=2 "$RIG/run.sh" -k "$kernel" -o "$BUILD/vm/bench" "$@" | grep -vE '^(\[|edip-guest)'
}

learn() {
	"$BUILD/edipctl" learn -o "$learned/$1.DF" "${@:2}" >"$learned/$1.log" 2>&1 || die "$(cat "$learned/$1.log")"
}

# The console traces show the kernel's own 8x16 font, which is in its source.
write_console_font() {
	printf '\x36\x04\x00\x10'
	printf '%b' "$(sed -n 's/^\t0x\(..\), .*/\\x\1/p' "$CACHE/scripts/lib/fonts/font_8x16.c" | tr -d '\n')"
}

learn_all() {
	local name

	mkdir -p "$learned"
	for name in web-kiosk smooth-terminal gtk-demo gtk-plant quick-heating; do
		learn $name "$traces/training/$name".*.xz
	done
	[ ! -d "$lvgl" ] || learn lvgl "$lvgl"/lvgl-widgets-training.*.xz
	write_console_font >"$learned/console.psf"
	learn console-font --model ediptft43 "$learned/console.psf"
	learn console-trace "$traces"/console-scroll.*.xz
	learn photo "$traces"/photo.*.xz
	learn unsuited-32 --model ediptft32 "$TOP"/Documentation/images/{x,weston}.png /usr/share/consolefonts/Lat15-Fixed15.psf.gz
	learn unsuited-57 --model ediptft57 "$TOP"/Documentation/images/{x,weston}.png /usr/share/consolefonts/Lat15-Fixed15.psf.gz
	# Noise fills what room the traces leave.
	head -c $((480 * 272 * 2 * 8)) /dev/urandom >"$learned/noise.480x272.rgb565"
	learn full "$traces"/{,training/}*.480x272.*.xz "$learned/noise.480x272.rgb565"
}

# The time to learn from so many frames. Each round of the traces has other colours.
time_learning() {
	local round start

	for ((round = 0; round * 150 < $1; round++)); do
		xz -dc "$traces"/{web-kiosk,hmi-dashboard,list-scroll,x-desktop,weston-terminal}.*.xz |
			perl -pe "BEGIN { \$/ = \\65536 } \$_ ^= chr($round) x length"
	done | head -c $((480 * 272 * 2 * $1)) >"$learned/long.480x272.rgb565"
	start=$(date +%s%N)
	learn long "$learned/long.480x272.rgb565"
	echo $((($(date +%s%N) - start) / 1000000))
	rm "$learned/long.480x272.rgb565"
}

judge_learning() {
	awk -v short="$(time_learning 250)" -v long="$(time_learning 1000)" 'BEGIN {
		printf "%-56s %8.1f s  (at most 60) %s\n", "Learning from 1,000 frames", long / 1000,
			long <= 60000 ? "ok" : "MISSED"
		printf "%-56s %8.1f    (at most 4.4) %s\n", "That against 250 frames", long / short,
			long <= 4.4 * short ? "ok" : "MISSED"
	}'
}

on_board() {
	local name

	printf '%s\n' "${all[@]}" | rows "$1" 1 || exit
	{
		for name in web-kiosk smooth-terminal gtk-demo gtk-plant quick-heating; do
			printf '%s\t%s\n' "$traces/$name".*.xz "$learned/$name.DF"
		done
		for name in console-{typing,scroll,monitor}; do
			printf '%s\t%s\n' "$traces/$name".*.xz "$learned/console-font.DF"
		done
		[ ! -d "$lvgl" ] || printf '%s\t%s\n' "$lvgl"/lvgl-widgets.*.xz "$learned/lvgl.DF"
	} | rows "$1" 2 || exit
}

AWK_JUDGE='function judge(what, figure, unit, most) {
	printf "%-56s %8.1f %-2s (at most %.0f) %s\n", what, figure, unit, most, figure <= most ? "ok" : "MISSED"
	missed += figure > most
}'

judge_board() {
	awk "$AWK_JUDGE"'
	NR == FNR { most_ms[$1, $2] = $3; most_work[$1, $2] = $4; next }
	{ print }
	$3 == 230400 && ($1, $2) in most_ms { row[rows++] = $0 }
	END {
		print ""
		for (i = 0; i < rows; i++) {
			$0 = row[i]
			judge("Readable: " $1 "; dictionary: " $2, $7, "ms", most_ms[$1, $2])
			judge("Its planning", $5, "M", most_work[$1, $2])
			if ($2 == "no") { sum += log($7); plain++ }
		}
		# The limit is for all five.
		if (plain == 5) judge("Readable without a dictionary, geometric mean", exp(sum / plain), "ms", 241)
		exit missed > 0
	}' "$traces/board-budgets" -
}

# animate ALL RESTS DICTIONARY
animate() {
	"$BUILD/edip-bench" --animation "$1" "$2" &
	"$BUILD/edip-bench" --animation "$@" >"$BUILD/animated" && wait $! && cat "$BUILD/animated"
}

animations() {
	printf '\nAnimations at 30 frames a second, on the board. Times are in ms.\n'
	printf '%-24s %-4s %6s %6s %7s %6s %8s %6s %6s\n' Trace Dict Frames Rests Bytes Torn Readable Exact Still
	animate "$traces"/{animated/,}quick-heating.*.xz "$learned/quick-heating.DF" || return
	animate "$traces"/{animated/,}gtk-plant.*.xz "$learned/gtk-plant.DF" || return
	[ ! -d "$lvgl" ] || animate "$lvgl"/lvgl-widgets{-animated,}.*.xz "$learned/lvgl.DF"
}

judge_animations() {
	awk "$AWK_JUDGE"'
	NR == FNR { most_torn[$1, $2] = $3; most_wait[$1, $2] = $4; next }
	{ print }
	($1, $2) in most_torn {
		torn[$2] += $6; may_tear[$2] += most_torn[$1, $2]
		rests[$2] += $4; wait[$2] += $4 * $7; may_wait[$2] += $4 * most_wait[$1, $2]
		if ($9 > still) still = $9
	}
	END {
		for (with in torn) {
			judge("Torn in all; dictionary: " with, torn[with], "ms", may_tear[with])
			judge("From a rest until readable, mean; dictionary: " with, wait[with] / rests[with], "ms", may_wait[with] / rests[with])
		}
		judge("Longest standstill of a wrong picture", still, "ms", 500)
		exit missed > 0
	}' "$traces/animated/budgets" -
}

share() {
	in_vm -p "$@" | sed -n 's/^share: //p'
}

# An emulator's turn-round drifts with the host's load, so the two take turns, three times.
judge_line() {
	local round bare ours

	for round in 1 2 3; do
		bare=$(share -b none ediptft43 -- bare-sender) || break
		ours=$(share ediptft43 -- "measure line $photos") || break
		echo "$round $bare $ours"
	done | awk 'NF == 3 { bare += $2 / 3; ours += $3 / 3; rounds++ } END {
		if (rounds != 3) exit 1
		printf "\nPayload fills %.1f%% of the UART during an upload, and %.1f%% with a bare sender\n", ours, bare
		printf "%-56s %8.1f %%  (at least 95) %s\n", "The one against the other", 100 * ours / bare,
			(ours >= 0.95 * bare ? "ok" : "MISSED")
	}' || return
	ours=$(share -b spi ediptft43,lsb_first=0 -- "measure line $photos") || return
	echo "Payload fills $ours% of SPI"
	ours=$(share -b i2c ediptft43 -- "measure line $photos") || return
	echo "Payload fills $ours% of I2C"
}

all=("$traces"/*.xz)
if [ -d "$lvgl" ]; then
	all+=("$lvgl"/lvgl-widgets.*.xz)
else
	say "LVGL's traces are not in EDIP_LVGL_DIR, so their rows are left out"
fi
"$BUILD/edip-bench" --pages "$traces/qt-pages.640x480.rgb565.xz" "${all[@]}" |
	tee "$BUILD/bench.log" || status=1
"$BUILD/edip-bench" --times "$traces"/*.xz || status=1
learn_all
"$BUILD/edip-bench" --learned "$traces" "$learned" || status=1
judge_learning
board_heading
for baud in $bauds; do on_board "$baud"; done | judge_board || status=1
animations | judge_animations || status=1
"$BUILD/edip-bench" --limits "$traces"/x-desktop.*.xz "$learned/full.DF" || status=1

photos=$traces/photo.480x272.rgb565.xz
bytes=$(awk '$1 == "x-desktop.480x272" { print $3 }' "$BUILD/bench.log")
in_vm ediptft43,pixel_ns=0 -- "measure bytes $traces/x-desktop.480x272.rgb565.xz $bytes" || status=1
in_vm -p -r 230400 ediptft43 -- "echo 'In the VM at 230400 baud, without SBUF:' &&
	measure feel $photos" || status=1
in_vm -p -r 115200 ediptft43 -- "echo 'In the VM at 115200 baud, without SBUF:' &&
	measure io $photos" || status=1
in_vm -p -r 230400 "ediptft43,df=$learned/full.DF" -- "echo 'Beside other programs, at 230400 baud:' &&
	measure beside $learned/full.DF" || status=1
judge_line || status=1
exit $status
