#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tools lose no work, misread nothing in silence, and take what users ordinarily write.
# shellcheck source=selftests/host/projects.sh
. "$(dirname "$0")/projects.sh"

trace=$TOP/selftests/traces/console-typing.480x272.rgb565.xz
winfont='WinFont: 1,"DejaVu Sans",0,0,32-255,30'

# keeps FILE MESSAGE COMMAND...
keeps() {
	cp "$1" before
	fails 2 "${@:2}"
	cmp "$1" before
}

notes() {
	local output

	output=$(build "${@:2}" 2>&1)
	[[ $output == *"$1"* ]] || { echo "# $output" && false; }
}

send() {
	edipctl send --model ediptft43 "$@"
}

no_command_replaces_an_input_or_another_kind_of_file() {
	make_artwork
	echo 'A = 1' >part.kmi
	build 'Include <part.kmi>' 'Picture 1 <logo.png>' &>/dev/null
	cp p.kmc second.kmc
	cp "$trace" run.480x272.rgb565.xz
	ln -s part.kmi link.DF
	keeps second.kmc 'is not a flash file' edipctl compile p.kmc second.kmc
	keeps part.kmi 'one of the inputs' edipctl compile p.kmc -o part.kmi
	keeps part.kmi 'one of the inputs' edipctl compile p.kmc -o link.DF
	keeps dots.png 'is not a flash file' edipctl compile p.kmc -o dots.png
	keeps run.*.xz 'one of the inputs' edipctl learn -o run.*.xz run.*.xz
	keeps p.DF 'one of the inputs' edipctl learn --base p.DF -o p.DF run.*.xz
	keeps logo.png 'one of the inputs' edipctl convert --fit 9x9 logo.png logo.png
	keeps p.DF 'is not a PNG' edipctl estimate run.*.xz -o p.DF
	keeps p.kmc 'is not a PNG' edip-sim --png p.kmc
	keeps p.kmc 'is not a report' edipctl report p.kmc
}

a_failed_write_leaves_the_old_file_whole() {
	make_artwork
	build >/dev/null
	ln -s p.DF through.DF
	printf 'eDIPTFT43-A "x"\nPicture 1 <wide.png>\n' >large.kmc
	for name in p.DF through.DF; do
		(ulimit -f 2 && keeps p.DF 'too large' edipctl compile large.kmc $name)
	done
	prints '' find . -name '*.part'
	edipctl compile large.kmc through.DF &>/dev/null
	test -L through.DF
	lists 'Picture number=1'
}

all_four_start_macros_are_filled() {
	build 'ResetMacro: #DL' >/dev/null
	prints 3 grep -c 'commands="#MN 0"' <(edipctl inspect p.DF)
	edipctl learn --model ediptft32 -o p.DF /usr/share/consolefonts/Lat15-Terminus16.psf.gz >/dev/null 2>said
	prints 4 grep -c 'commands="#MN 0"' <(edipctl inspect p.DF)
	grep -q "the 43's flash layout is a strong guess" said
}

weak_guesses_bring_one_macro_that_echoes() {
	unconfirmed=1 build 'Macro 255: #DL' &>/dev/null
	lists 'Macro number=254 .*#SB'
	round_trip p.DF
	unconfirmed=1 build 'PowerOnMacro: #DL' &>/dev/null
	fails 1 '' grep '#SB' <(edipctl inspect p.DF)
}

text_gets_the_codes_of_its_font() {
	build "$winfont" 'WinFont 2,"DejaVu Sans",204,0,32-255,12' '!T! = "°"' '!U! = "x" !T!' 'PowerOnMacro:' \
		'#ZF 1 #ZL 10,10,"Köln",!U! #AF 2 #AT 0,0,9,9,1,0,"Я" #ZF 6 #ZL 0,0,"ö"' &>/dev/null
	lists '"K\\",246,\\"lnx\\",176 .*,1,0,223 .*#ZL 0,0,148'
	notes 'Font 1 has no character 148' "${winfont/255/126}" 'PowerOnMacro: #ZF 1 #ZL 0,0,"Köln"'
	notes 'come before this text' 'PowerOnMacro: #ZF 1 #ZL 0,0,"Köln"' "$winfont"
	notes 'choose that font in this macro' "$winfont" 'PowerOnMacro: #MN 0 #ZL 0,0,"Köln"'
}

what_the_flash_lacks_is_named() {
	notes 'p.kmc:2:15: note: the project stores no Font 6' 'PowerOnMacro: #ZF SWISS30B'
	notes 'stores no Pattern 4' 'PowerOnMacro: #RM 0,0,9,9,4'
	notes 'stores no Picture 7' 'PowerOnMacro: #UI 0,0,7 #ZL 0,0,"a" #WD 1,0,0,2,1,0 #GM 1'
	edip-sim --png preview.png ediptft43,df=p.DF 2>said
	for lack in 'Picture 7' 'Font 3' 'Animation 2' 'the effect of #GM'; do
		grep -q "the picture lacks $lack" said
	done
	prints 000000 preview 100 100
}

dos_text_is_recognised() {
	local text

	for text in Straße 'Tür öffnen' 'Größe' '21 °C' 'weiß'; do
		for encoding in CP437 WINDOWS-1252; do
			iconv -f UTF-8 -t $encoding <<<"#ZL 0,0,\"$text\"" >old.kmc
			prints "$(send "#ZL 0,0,\"$text\"")" send -f old.kmc 2>/dev/null
		done
	done
	iconv -f UTF-8 -t WINDOWS-1252 <<<'#ZL 0,0,"más"' >old.kmc
	prints "$(send '#ZL 0,0,"más"')" send -f old.kmc 2>said
	grep -q 'reading it as WINDOWS-1252' said
}

the_simulator_reads_macro_files_of_any_origin() {
	printf 'PowerOnMacro:\n#TA\n#ZL 0,0,"Grüße"\n' >plain.kmc
	tr '\n' '\r' <plain.kmc >cr.kmc
	for encoding in UTF-16 UTF-16BE WINDOWS-1252 CP437; do
		iconv -f UTF-8 -t $encoding plain.kmc >$encoding.kmc
	done
	edip-sim --png none.png ediptft32 2>/dev/null
	for name in plain cr UTF-16 UTF-16BE WINDOWS-1252 CP437; do
		edip-sim --png $name.png ediptft32,macros=$name.kmc 2>/dev/null
		cmp plain.png $name.png
	done
	fails 1 differ cmp none.png plain.png
}

the_simulator_refuses_a_bad_flash_file() {
	build >/dev/null
	fails 2 'for another model' edip-sim --png out.png ediptft70,df=p.DF
	printf X | dd of=p.DF bs=1 seek=900 conv=notrunc status=none
	fails 2 'its CRC is wrong' edip-sim --png out.png ediptft43,df=p.DF
}

the_modules_ascii_form_is_taken() {
	prints "$(send '#ZF 5 #ZL 0,0,"Hello; #1 of 2"' '#DL #ZT "21 °C"')" \
		send '#ZF,5,#ZL0,0,Hello; #1 of 2' '#DL,#ZT21 °C'
	prints "$(send '#ZL 0,0,"A"')" send '#ZL0,0,65' 2>said
	grep -q 'taken as character codes' said
	prints "$(send '#ZL 5,5,"0"' '#ZR 5,5,"00"' '#ZT "0"')" send '#ZL,5,5,0' '#ZR,5,5,00' '#ZT0'
}

names_sizes_and_traces_are_taken_as_users_write_them() {
	echo 'Größe = 4' >Über.kmi
	prints "$(send '#YH 5')" send $'Include <über.kmi>\nHöhe = GRÖßE\n#YH ++höhe'
	cp "$trace" kiosk.xz
	cp "$trace" kiosk
	edipctl learn -o named.DF "$trace" &>/dev/null
	edipctl learn --size 1MB -o p.DF kiosk.xz &>/dev/null
	cmp named.DF p.DF
	edipctl learn --size 1.5M -o p.DF kiosk &>/dev/null
	cmp named.DF p.DF
	fails 2 'such as 200K' edipctl learn --size 1X -o p.DF kiosk
	fails 2 'that 800x480 pixels take' edipctl learn --model ediptft70 -o p.DF kiosk
}

a_series_becomes_an_instrument() {
	gm convert -size 40x40 xc:blue n_000.png
	for i in 1 2; do
		gm convert -size 40x40 xc:black -fill red -draw "rectangle ${i}0,5 ${i}5,9" -transparent black "n_00$i.png"
	done
	build 'Instrument: 1 <n_???.png>' 'PowerOnMacro: #TA #IP 1,100,100,1,0,0,1 #IA 1,1' >/dev/null
	lists 'Instrument number=1 .*pictures=3 .*width=40'
	prints ff0000 preview 122 107
	prints 0000ff preview 112 107
	round_trip p.DF
	mv n_001.png n_003.png
	fails 2 'n_001.png is missing' build 'Instrument: 1 <n_???.png>'
}

a_preview_has_bars_borders_and_values() {
	make_artwork
	printf '%s\n' 45 '#.' 46 '.#' 48 '..' 50 '#.' 53 '##' >digits.fxt
	build 'Font 5 <digits.fxt>' 'Border 2 <frame.png>' 'PowerOnMacro: #TA #FB GREEN,YELLOW,CYAN' \
		'#BR 1,0,0,101,29,0,100,1 #BA 1,50 #FX RED,BLUE #BX 1,200,0,"0=0;100=-5.0"' \
		'#BE 2 #BR 2,0,50,99,79,0,100,4 #BA 2,100 #FV 1,MAGENTA,0 #VE 1,"0=5;100=9" #VG 1,300,0' >/dev/null
	prints '00ffff 00ff00 ffff00' echo "$(preview 0 9)" "$(preview 50 9)" "$(preview 51 9)"
	prints '0000ff ff0000' echo "$(preview 0 60)" "$(preview 50 60)"
	# -2.5, whose characters end at x = 200
	prints 'ff00000000ffff00000000ff0000ffff0000ff0000ff0000' \
		eval "for x in {193..200}; do preview \$x 0; done | tr -d '\n'"
	prints ff00ff preview 300 0
}

an_estimate_gives_times_and_a_picture() {
	edipctl learn -o p.DF "$trace" &>/dev/null
	edipctl estimate "$trace" >without
	edipctl estimate "$trace" p.DF -o with.png >with
	edipctl estimate "$trace" --baud 9600 -o slow.png >slow
	[ "$(sed -n 's/^bytes: //p' with)" -lt "$(sed -n 's/^bytes: //p' without)" ]
	[ "$(sed -n 's/^median_ms: //p' slow)" -gt $((10 * $(sed -n 's/^median_ms: //p' without))) ]
	grep -q '^slowest: frame [0-9]* in [0-9]* ms, ' without
	prints 480x272 gm identify -format %wx%h console-typing-bytes.png
}

figure() {
	sed -n "s/^$1: \([0-9]*\).*/\1/p" "$2"
}

an_estimate_says_when_a_page_is_readable_and_counts_a_failsafe() {
	local pages=("$TOP"/selftests/traces/qt-pages.320x240.*.xz)

	edipctl estimate "${pages[@]}" --baud 115200 >plain
	edipctl estimate "${pages[@]}" --baud 115200 --failsafe >guarded
	[ "$(figure readable_slowest_ms plain)" -gt 100 ]
	[ "$(figure readable_slowest_ms plain)" -lt $(($(figure slowest_ms plain) / 2)) ]
	[ "$(figure slowest_ms guarded)" -gt $(($(figure slowest_ms plain) * 105 / 100)) ]
}

an_estimate_drops_the_frames_of_an_animation() {
	local animated=$TOP/selftests/traces/animated

	# The frames from a dialog's fading in to its rest, and those that only change
	xz -dc "$animated"/quick-heating.*.xz | tail -c +$((106 * 261120 + 1)) | head -c $((13 * 261120)) >fade.480x272.rgb565 || true
	head -c $((7 * 261120)) fade.480x272.rgb565 >steps.480x272.rgb565
	edipctl estimate fade.480x272.rgb565 >found
	edipctl estimate steps.480x272.rgb565 --fps 30 >told
	edipctl estimate steps.480x272.rgb565 >settled
	prints 5 figure dropped found
	prints "$(figure bytes found)" figure bytes told
	prints '' figure dropped settled
	[ "$(figure bytes told)" -lt $(($(figure bytes settled) / 2)) ]
	fails 2 'fps' edipctl estimate steps.480x272.rgb565 --fps 0
}

the_forecast_is_near_what_another_run_saves() {
	local traces=$TOP/selftests/traces saved

	edipctl learn -o p.DF "$traces"/training/quick-heating.*.xz >learned 2>/dev/null
	grep -q '^saving: .* held back' learned
	[ "$(figure readable_ms_with learned)" -lt "$(figure readable_ms_without learned)" ]
	edipctl estimate "$traces"/quick-heating.*.xz >without
	edipctl estimate "$traces"/quick-heating.*.xz p.DF >with
	saved=$((100 - 100 * $(figure bytes with) / $(figure bytes without)))
	[ "$(figure saving learned)" -le $((saved + 10)) ]
	[ "$(figure saving learned)" -ge $((saved - 10)) ]
}

run_tests no_command_replaces_an_input_or_another_kind_of_file a_failed_write_leaves_the_old_file_whole \
	all_four_start_macros_are_filled weak_guesses_bring_one_macro_that_echoes text_gets_the_codes_of_its_font \
	what_the_flash_lacks_is_named dos_text_is_recognised the_simulator_reads_macro_files_of_any_origin \
	the_simulator_refuses_a_bad_flash_file the_modules_ascii_form_is_taken \
	names_sizes_and_traces_are_taken_as_users_write_them a_series_becomes_an_instrument \
	a_preview_has_bars_borders_and_values an_estimate_gives_times_and_a_picture \
	an_estimate_says_when_a_page_is_readable_and_counts_a_failsafe \
	an_estimate_drops_the_frames_of_an_animation the_forecast_is_near_what_another_run_saves
