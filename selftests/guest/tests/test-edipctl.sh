#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# edipctl, on one panel of each model: 32, 43, 57, 70 and the eLABEL.
# shellcheck source=selftests/guest/lib/lib.sh
. "$(dirname "$0")/../lib/lib.sh"
cd /run || exit 1

log_commands() {
	sim set log "$EDIP_HOST_OUT/commands.log"
}

# Without the driver's echoes, and its powering down of an idle eLABEL
logged_commands() {
	grep -vx -e 'SB 9' -e 'PD 4' /run/out/commands.log
}

file_size() {
	od -An -tu2 --endian=big -j18 -N6 "$1" | awk '{ print $1 "x" $3 }'
}

lists_and_describes() {
	for i in 4 3 2 1 0; do use_panel $i; done
	prints 5 grep -c '^device=/dev/edip. model=.* link=up screen=linux project="project .*"$' <(edipctl list)
	[[ $(ctl --json info) == '{"device": "/dev/'*'"model": "eDIPTFT32", '*'"width": 320, '*'"touch": true'*'}' ]]
	fails 2 'several modules' edipctl info
	fails 3 'No such file' edipctl -d edip9 info
}

# Presses the key until the bar has grown $1 times. The shell example ends at the fourth.
press_example() {
	eventually prints 65535 sim pixel 220 115
	for ((i = 1; i <= $1; i++)); do
		eventually eval "tap 50 40; sleep 0.5; prints 65535 sim pixel $((20 + 50 * i - 5)) 115 ||
			prints linux cat /sys/class/edip/$device/screen"
	done
}

the_c_example_reacts_and_killing_it_brings_the_console_back() {
	use_panel 0
	echo 1 >/sys/class/vtconsole/vtcon1/bind
	con2fbmap 1 "$(basename "/sys/class/edip/$device/device/../"edip-drm.*/graphics/fb* | tr -d fb)"
	printf '\033[?25lconsole\n' >/dev/tty1
	wait-for-panel --idle
	sum=$(sim sum)
	counter "/dev/$device" &
	press_example 1
	kill -KILL $!
	eventually prints "$sum" sim sum
	eventually prints 1 sim get area_count
	echo 0 >/sys/class/vtconsole/vtcon1/bind
}

the_shell_example_reacts() {
	use_panel 1
	"$TOP/userspace-tools/examples/counter.sh" "$device" &
	press_example 4
	wait $!
	prints linux cat "/sys/class/edip/$device/screen"
}

text_stays_text_and_errors_send_nothing() {
	use_panel 1
	ctl screen native
	log_commands
	ctl text 5 5 $'#YW1,1|\033YW\001\001 Grüße'
	fails 2 'argument 2:1:9: X is not defined' ctl send '#DL' '#GD 0,0,x,1'
	prints $'ST 4\nZL 27' logged_commands
	prints 0 sim get output_changes
	fails 4 'GPIO' ctl send '#YW 1,1'
	fails 4 'break the link' ctl send '#KA 1'
	ctl screen linux
}

a_shown_image_and_its_screenshot_equal_the_screen() {
	use_panel 1
	ctl show "$TOP/Documentation/images/console.png"
	same-picture "$TOP/Documentation/images/console.png"
	ctl screenshot shot.png
	same-picture shot.png
	use_panel 0
	ctl show shot.png
	edipctl convert --fit --model ediptft32 shot.png small.png
	prints 0 sim pixel 0 0
	[ "$(file_size small.png)" = 320x181 ]

	use_panel 4
	ctl show --dither "$TOP/Documentation/images/epaper.png"
	same-picture "$TOP/Documentation/images/epaper.png"
	ctl screenshot shot.blg 2>/dev/null
	prints $((5 + 172 * 72)) stat -c %s shot.blg
}

it_beeps_plays_calibrates_and_runs_macros() {
	use_panel 2
	log_commands
	ctl beep 300
	ctl play '4C#DE'
	ctl play 60 61
	ctl calibrate analog 1 3000
	ctl calibrate touch 2>/dev/null
	ctl macro touch 3
	prints 'YS 4,YT 9,YQ 6,V@ 6,A@ 3,MT 4' paste -sd, <(logged_commands | grep -E '^(Y[STQ]|.@|MT)')
	use_panel 1
	fails 2 'no speaker' ctl play C
}

selftest_reports_what_the_module_lacks() {
	local report

	use_panel 1
	sim set no_zoom 1
	sim set clockwise 1
	# It draws beyond the screen's edge on purpose.
	for i in 1 3 4; do EDIP_PANEL=$i sim set strict 0; done
	ctl screen native
	report=$(ctl selftest)
	for line in "pages: not tried: run 'edipctl screen linux' first" 'zoom: no' 'overlap_up: yes' 'rle_16_bit: yes' 'orientation_1: clockwise'; do
		grep -qx "$line" <<<"$report"
	done
	ctl screen linux
	use_panel 3
	ctl screen native
	ctl selftest --json | grep -q '"layer": true.*"menu_answers_n": true'
	use_panel 4
	ctl selftest | grep -qx 'echo: yes'
}

every_response_reaches_a_reader() {
	use_panel 2
	ctl screen native
	ctl monitor >events &
	eventually eval "ctl send '#SV' && test -s events"
	ctl send '#AT 0,0,50,50,7,0,"C" #AR 1 #AK 60,0,90,50,8,0,"C" #BR 2,0,60,100,80,0,100,0 #AB 2
		#IP 1,0,100,0,0,0,40 #A+ 1 #AH 200,0,300,50 #KB 1,"ab" #KP 200,100,300,150,0 #KS 1,0
		#EL 3,0,400,0,500,20,"Grüße" #AM 400,100,500,120,0,0,30,"UCm|a|b" #NT 0'
	for point in '9 9' '70 9' '50 70' '20 120' '210 9' '290 120' '410 110'; do
		# shellcheck disable=SC2086
		tap $point
	done
	sim inputs 0x7e
	sim inject 1b4d0105
	sim set analog2 1250
	ctl send '#AX 8 #AG 1 #EG 3 #YR 1 #VD 2 #VS 2 #SJ #SI #ND 0,200,2,"a|b" #NS #UH 0,0,0,0 #SB "hi"'
	for event in 'touch-key code=7' 'bargraph number=2 value=50' 'instrument number=1 value=20' \
		'touch action=down x=210 y=9' 'keyboard code=98' menu-request 'port-change value=126' \
		'keypad key=5' 'switch code=8 value=1' 'radio-group number=1 code=8' \
		'edit-box number=3 text=Grüße' 'port number=1 value=0' 'analog input=2 millivolts=1250' \
		'analog-text input=2 text=1.25' 'project text="project 3"' 'info data=8002e001' \
		'version text="EA' 'menu code=2' 'hardcopy data=1b554c' 'raw data=6869'; do
		eventually grep -q "^event=$event" events
	done
	kill %
}

every_command_has_the_length_that_the_simulator_parses() {
	rmmod edip_gpio edip_adc edip_backlight
	for i in 0 1 2 3 4; do
		use_panel $i
		every-command "$(cat "/sys/class/edip/$device/firmware")" | grep -v '^#ZT' >commands.kmc
		[ "$(wc -l <commands.kmc)" -gt 50 ]
		ctl screen native
		log_commands
		ctl send -f commands.kmc
		# The driver unwraps #ZT, and repeats #UR and #UH for each strip of a hardcopy.
		diff <(cut -d';' -f2 commands.kmc | grep -vx 'UR 3') \
			<(logged_commands | grep -vx 'UR 3' | awk '!/^UH/ || !seen[$0]++')
		prints 0 sim get errors
	done
}

a_trace_decodes_and_a_report_gathers() {
	use_panel 1
	ctl screen native
	edipctl trace >trace.txt &
	eventually eval "ctl send '#YS 3' && grep -q '#YS 3' trace.txt"
	ctl screen linux
	eventually grep -q 'slice .*status=0' trace.txt
	kill $!
	wait $!
	grep -q 'state .*screen=' trace.txt
	grep -q 'packet .* bytes: ack' trace.txt
	prints '' ls /sys/kernel/tracing/instances

	# On Linux's screen its selftest would draw pages too, which takes long on this bus.
	ctl screen native
	# It draws beyond the screen's edge on purpose.
	sim set strict 0
	ctl report report.txt | grep -q 'a short trace of the link'
	for line in '^kernel: ' 'edip_drm/parameters' '^packets ' 'shortcuts that failed' '^echo: yes' '#SB "echo"'; do
		grep -q "$line" report.txt
	done
}

[ $# -gt 0 ] || set -- lists_and_describes the_c_example_reacts_and_killing_it_brings_the_console_back \
	the_shell_example_reacts text_stays_text_and_errors_send_nothing \
	a_shown_image_and_its_screenshot_equal_the_screen it_beeps_plays_calibrates_and_runs_macros \
	every_response_reaches_a_reader a_trace_decodes_and_a_report_gathers
run_tests "$@"
