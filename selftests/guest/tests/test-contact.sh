#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# First contact with modules that are not as we guessed, through the whole driver.
#
#   test-contact.sh singles [PART PARTS] | pairs SEED COUNT | fatal | loop | selftest | SETTINGS...
#
# Each case changes the simulator, binds the driver afresh and draws a picture.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"

# The settings, and the one line of the log that names what is lost, if anything is
declare -A outcome=(
	[first_picture=1]='' [swap_hardcopy=1]='' [hardcopy_depth=8]=''
	[colour_rounding=1]='' [colour_rounding=2]='' [colour_rounding=3]=''
	[bare_empty_reply=1]='' [nak_run=40]='' [parser_timeout_ms=2000]='' [zeros_print=1]=''
	[nul_ignored=1]='' [boot_ms=6000]='' [reply_split=1]='' [receive_size=64]='' [send_size=64]=''
	[info_ms=7000]='' [info_extra=2]='' [info_extra=-3]='' [odd_version=1]=''
	[timeout_step=10]='' [fixed_settings=1]='' [ignore=AS]='' [ignore=YE]=''
	[no_uploads=1]="'uploads' has failed" [no_rle=1]="'rle' has failed"
	[no_depth_8=1]="'8-bit' has failed" [largest_image=200]="'large' has failed"
	[odd_hardcopy=1]="'decoding' has failed" [ignore=UH]="'hardcopy' has failed"
	[ignore=RC]="'copies' has failed" [unmarked_touch=1]='no touch panel'
	[drop_replies=1]="'overlaps' crashes or stalls"
	[invert_mono=1]='check: 1-bit' [swap_16=1]='check: 16-bit' [no_zoom=1]='check: zoom'
	[no_transparency=1]='check: transparency' [no_angle=1]='check: turning'
	[broken_overlap=2]='check: up$' [copy_chunk=256]='check: .*down'
	[crash=UH]='skip_trials=hardcopy ' [crash=UL]='skip_trials=uploads ' [crash=RC]='skip_trials=copies '
	[crash=UL:1]='skip_trials=1-bit ' [crash=UL:8]='skip_trials=8-bit ' [crash=UL:16]='skip_trials=16-bit '
	[crash=UL:rle]='skip_trials=rle ' [crash=UL:key]='skip_trials=transparency '
	[crash=RC:overlap]='skip_trials=overlaps ' [crash=UZ:set]='skip_trials=zoom '
	[crash=UW:set]='skip_trials=turning ' [swallow=UZ:set]='skip_trials=zoom '
	[even_copies=1]="'copies' has failed" [largest_copy=65536]="'copies' has failed"
	[largest_copy=131072]='check: overlaps'
	[crash=UL:16,quirk_times=1]='' [crash=UL,quirk_times=1]='' [crash=UT,quirk_times=1]=''
	[crash=UL:1,quirk_pixels=700]='skip_trials=1-bit '
)
case $EDIP_BUS in
spi) outcome=([idle_byte=85,ack_delay=3]='' [idle_byte=0,ack_delay=3]='' [no_sbuf=1]='') ;;
i2c) outcome=([whole_reads=1]='' [whole_reads=1,ack_delay=2]='' [idle_byte=85,ack_delay=3]='') ;;
esac
# On a turned panel every image depends on the way that the module turns.
[ -z "${EDIP_ROTATION:-}" ] || outcome=([clockwise=1]='')
losses="has failed|crashes|no touch panel|failed their check: ([^n]|n[^o])"

# Sets what is given, and prints what would undo it.
change() {
	local setting

	for setting in ${1//,/ }; do
		echo "${setting%=*}=$(sim get "${setting%=*}" 2>/dev/null || echo none)"
		sim set "${setting%=*}" "${setting#*=}" >/dev/null
	done
}

# meets SETTINGS [PATTERN]: without a pattern, each part of the settings may cost what it costs alone.
meets() {
	local undo crashes

	dmesg -C
	undo=$(change "$1")
	# shellcheck disable=SC2064
	trap "echo $name >$driver/unbind; change '${undo//$'\n'/,}' >/dev/null" EXIT
	sim set crashes 0
	sim set quirks 0
	sim reset
	echo "$name" >"$driver/bind"
	test-fbdev written_pixels_appear >/dev/null
	echo 0 >"/sys/class/edip/$(ls /sys/class/edip)/sync"

	[[ $1 != *ignore=YE* ]] || eventually gpioset --mode=exit "$(gpiofind EXT0 | cut -d' ' -f1)" 16=1
	# A case proves nothing unless the module has been sent that command.
	[[ $# = 1 || $1 != @(crash|ignore|swallow)=* ]] || eventually eval '! prints 0 sim get quirks'

	crashes=$(sim get crashes)
	[ "$crashes" -le 3 ]
	test-fbdev written_pixels_appear >/dev/null
	prints "$crashes" sim get crashes
	dmesg | grep -E "$losses" | sed 's/^[^]]*] */# /' | tee /run/lost
	if [ $# = 1 ]; then
		[ "$(wc -l </run/lost)" -le 2 ]
	elif [ -z "$2" ]; then
		[ ! -s /run/lost ]
	else
		[ "$(wc -l </run/lost)" = 1 ]
		grep -qE "$2" /run/lost
	fi
}

# No picture is possible, but the log must say why.
fails_with() {
	local undo

	dmesg -C
	undo=$(change "$1")
	# shellcheck disable=SC2064
	trap "echo $name >$driver/unbind; change '$undo' >/dev/null" EXIT
	sim reset
	echo "$name" >"$driver/bind"
	eventually logged "$2"
}

a_module_that_cannot_fill_is_named() {
	(fails_with ignore=RF 'or nothing if ESC RF fails')
	(fails_with crash=RF 'nothing can be drawn without ESC FP and ESC RF')
}

a_module_that_does_not_echo_is_named() {
	fails_with ignore=SB 'ESC SB'
}

a_module_that_crashes_on_an_echo_is_named() {
	fails_with crash=SB '4 times in a row, last during the first echo \(ESC SB\)'
}

load_driver_with() {
	local alias

	read -r alias <"$link/modalias"
	# shellcheck disable=SC2046
	eventually rmmod $(awk '/^edip/ && !/^edip_(core|uart|test)/ { print $1 }' /proc/modules) edip_uart edip_core
	modprobe edip-core "$@"
	modprobe "$alias"
}

# names_and_mends COMMAND
names_and_mends() {
	(fails_with "crash=$1" "4 times in a row, last during ESC.* $1.*edip_core.skip_commands")
	sim set crash "$1"
	sim set crashes 0
	sim reset
	load_driver_with "skip_commands=$1"
	test-fbdev written_pixels_appear >/dev/null
	prints 0 sim get crashes
	sim set crash none
	load_driver_with
	wait-for-panel
	echo "$name" >"$driver/unbind"
}

a_setting_that_crashes_the_module_is_named_and_can_be_skipped() {
	names_and_mends UX
}

so_are_those_of_the_search_and_of_the_children() {
	for command in SI YZ ML; do names_and_mends $command; done
}

# No trial copies from that column, where the selftest's list has its icons.
selftest_finds_what_the_trials_miss_and_names_the_remedy() {
	local parameter=/sys/module/edip_drm/parameters/skip_trials

	# shellcheck disable=SC2064
	trap "echo $name >$driver/unbind; echo >$parameter; sim set ignore none" EXIT
	sim set strict 0
	sim set ignore RC:32
	echo "$name" >"$driver/bind"
	test-fbdev written_pixels_appear >/dev/null
	cat /dev/fb0 >/run/before
	fails 1 $'pages: wrong\nremedy: edip_drm.skip_trials=copies\n' edipctl selftest
	prints '' cat $parameter
	cmp /dev/fb0 /run/before
	echo copies >$parameter
	edipctl selftest | grep -qx 'pages: right'
}

add_case() {
	local test=meets_${1//[^a-zA-Z0-9]/_}

	eval "$test() { meets $(printf '%q ' "$@"); }"
	tests+=("$test")
}

# The simulator has one setting of each name, and one count for all its quirks.
add_pair() {
	local one=${all[RANDOM % ${#all[@]}]} other=${all[RANDOM % ${#all[@]}]}

	[[ ${one%%=*} != "${other%%=*}" && $one$other != *,* ]] || return 0
	# Nothing can show how a module rounds its colours if it cannot upload or read back.
	[[ $one$other != *colour_rounding=3* || ${outcome[$one]}${outcome[$other]} != *@(hardcopy|uploads)* ]] ||
		return 0
	add_case "$one,$other"
}

# An earlier run has left the driver unbound.
for path in /sys/bus/serial/devices/*; do
	[[ ! -e $path || -e $path/driver ]] || echo "${path##*/}" >/sys/bus/serial/drivers/edip/bind
done
wait-for-panel
link=$(realpath /sys/class/edip/edip0/device/..)
name=${link##*/} driver=$(realpath "$link/driver") tests=()
echo "$name" >"$driver/unbind"
mapfile -t all < <(printf '%s\n' "${!outcome[@]}" | sort)
case $1 in
singles)
	for ((i = ${2:-0}; i < ${#all[@]}; i += ${3:-1})); do add_case "${all[i]}" "${outcome[${all[i]}]}"; done
	;;
fatal)
	tests=(a_module_that_{cannot_fill,does_not_echo,crashes_on_an_echo}_is_named
		so_are_those_of_the_search_and_of_the_children)
	;;
loop)
	tests=(a_setting_that_crashes_the_module_is_named_and_can_be_skipped)
	;;
selftest)
	tests=(selftest_finds_what_the_trials_miss_and_names_the_remedy)
	;;
pairs)
	RANDOM=$2
	until [ ${#tests[@]} = "$3" ]; do add_pair; done
	;;
*)
	for settings; do add_case "$settings" "${outcome[$settings]}"; done
	;;
esac
run_tests "${tests[@]}"
