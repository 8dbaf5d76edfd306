#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# compile, inspect, unpack and learn.
# shellcheck source=selftests/host/projects.sh
. "$(dirname "$0")/projects.sh"

real=${EDIP_PROJECTS_DIR:-}
psf=/usr/share/consolefonts/Lat15-Terminus16.psf.gz

the_real_projects_unpack_and_compile_to_the_same_bytes() {
	for name in compass hsi; do
		round_trip "$real/$name/uxv-cs.DF"
		test ! -e unpacked/base.DF
		test -s unpacked/border-111.png -a -s unpacked/font-1.fxt
	done
}

the_real_fonts_and_instrument_compile_to_the_stored_bytes() {
	local fonts

	mapfile -t fonts < <(grep -a '^Font:' "$real/hsi/uxv-cs.kmc")
	build "Base <$real/hsi/uxv-cs.DF>" "Path <$real/fonts>" "${fonts[@]}" >/dev/null
	# What equals the base's object is not added again.
	lists 'flash_used: 2283418$'
	build "Base <$real/compass/uxv-cs.DF>" "Instrument: 1 <$real/compass/COMPASS.i16>" >/dev/null
	lists 'flash_used: 774208$'
}

every_kind_is_stored_drawn_and_unpacked() {
	make_artwork
	build 'Font: 1,<TINY.FXT>' "Font 2 <$psf>" 'WinFont: 3,"No Such Face",0,1,48-57+65,20' \
		'WinFont 4,"DejaVu Sans",204,0,32,255,12' 'WinFont 5,"DejaVu Sans",-32,0,52 + 55-60,9' \
		'Pattern: 1 <dots.png>' 'Border: 1 <frame.png>,<frame.png>' 'Button 1 <logo.png>,<logo.png>' \
		'Picture: 1,<logo.png>' 'Animation: 1 <film.gif>' 'Animation 2 <logo.png>,<logo.png>,<logo.png>' \
		'!T! = "AC|A"' 'P = STRING_P(2,1,1,0,0,0)' 'PowerOnMakro:' '#TA #UI 100,100,1' \
		'#ZF 1 #FZ YELLOW,BLUE #ZL 0,0,"AC"' 'ResetMacro: #GP PICTURE_W(1),BUTTON_H(1)' \
		'WatchdogMacro:' '#GP STRING_W(!T!,P,1),STRING_H(!T!,P,1)' 'BrownOutMacro:' \
		'#YH ANIMATION_W(2)' 'Macro: 0' >/dev/null 2>notes
	grep -q 'stands in for this font' notes
	grep -q 'where a Picture is stored is a strong guess' notes
	lists 'Font number=1 .*pictures=2 first=65 last=67 width=3 height=2 depth=1'
	lists 'Font number=2 .*width=8 height=16'
	lists 'Font number=3 .*pictures=11 first=48 last=65 .*height=20'
	lists 'Font number=5 .*first=32 last=38'
	lists 'Pattern number=1 bytes=71'
	lists 'Animation number=1 .*pictures=2'
	lists 'ResetMacro .*#GP 40,20'
	lists 'WatchdogMacro .*#GP 12,4'
	prints ffff00 preview 0 0
	prints 0000ff preview 1 0
	prints ff0000 preview 120 110
	round_trip p.DF
}

conversion_settings_apply() {
	make_artwork
	build 'Picture 1 <wide.png>' 'MaxSize: 100,100,0' 'MaxColorDepth: 4' 'Picture 2 <wide.png>' \
		'MaxColorDepth: 1' 'DoRLE: 0' 'Picture 3 <logo.png>' 'MaxColorDepth 16' 'RemoveBorder: 1' \
		'Picture 4 <logo.png>' 'RemoveBorder 0' 'MakeTransparent: 1' 'Dithering: 0' 'AlphaThreshold: 9' \
		'DoGamma: 0' 'Compress: 0' 'Picture 5 <logo.png>' 'ExportOverview: 1' 'LogFontWidth: 0' \
		'ExportMacro: 1,"char"' 'ExportWinFont: 0' 'PowerOnMacro:' '#TA #DF BLUE #UT 2 #UI 0,0,5' >/dev/null 2>notes
	lists 'Picture number=1 .*width=480 height=160'
	lists 'Picture number=2 .*width=100 height=100 depth=4'
	lists 'Picture number=3 bytes=130 .*depth=1'
	lists 'Picture number=4 .*width=20 height=10'
	prints 0000ff preview 0 0
	grep -q 'ExportOverview is not supported' notes
	build 'Destination <C:\elsewhere\other.DF>' | grep -qx 'file: other.DF'
}

weak_guesses_need_the_flag() {
	local kind

	make_artwork
	for kind in Macro Touch{Macro,Makro} {Bit,Port,Matrix,Analog,Analoge,Process}Macro MenuMakro; do
		fails 2 '--unconfirmed builds it' build "$kind: 1" '#DL'
	done
	fails 2 'where a String is stored' build 'String: 1 "a"'
	fails 2 'where a page above 0 is stored' build 'Font: 1[2],<tiny.fxt>'
	unconfirmed=1 build 'String: 1[1], "a"' 'PowerOnMacro: #MN 3' 'Macro 3:' '#TA #DF RED' 'Macro 3[2]:' '#DL' &>/dev/null
	lists 'Macro number=3 page=2 .*weak guess'
	prints ff0000 preview 5 5
	round_trip p.DF
}

what_is_not_supported_says_so_and_nothing_is_lost() {
	make_artwork
	echo kept >p.DF
	fails 2 'only an Instrument takes a numbered series' build 'Animation: 1 <a_???.png>'
	fails 2 'Compress: 1 is not supported' build 'Compress: 1'
	fails 2 'DoGamma: 1 is not supported' build 'DoGamma: 1'
	fails 2 'must not be in a macro' build 'PowerOnMacro:' '#UL 0,0,<logo.png>'
	fails 2 'must be in a macro' build '#DL'
	fails 2 'must have 8x8 pixels' build 'Pattern 1 <logo.png>'
	fails 2 "vendor's artwork" build 'Include <..\default_font.kmi>'
	printf '65\n##\n#\n' >bad.fxt
	fails 2 'p.kmc:2:8: bad.fxt:3: this row has 1 pixels' build 'Font 1 <bad.fxt>'
	fails 2 'not supported' edipctl compile - p.DF <<<'eDIP320-8 "x"'
	fails 2 'not supported' edipctl compile - p.DF <<<'eLABEL20 "x"'
	prints kept cat p.DF
}

a_title_stays_text() {
	echo 'eDIPTFT43-A "#YW1,1;"' | edipctl compile - p.DF >/dev/null
	lists 'project: #YW1,1;'
	head -c 150 p.DF | grep -aq '^?YW1,1;#TP'
}

# The sanitisers need address space of their own, so this runs the plain program.
bombs_are_refused_under_a_memory_cap() {
	PATH=$BUILD:$PATH
	gm convert -size 1000x1000 xc:grey +noise Random noise.png
	echo 'Include <p.kmc>' >loop.kmi
	for i in {1..30}; do printf 'Include <%d.kmi>\n' $((i + 1)) $((i + 1)) >"$i.kmi"; done
	: >31.kmi
	printf 'BM\0\0\0\0\0\0\0\0\066\0\0\0(\0\0\0\0\0\1\0\0\0\1\0\1\0\030%025d' 0 | tr 0 '\0' >huge.bmp
	ulimit -v 400000
	fails 2 'cycle' build 'Include <loop.kmi>'
	fails 2 'over the limit' build 'Include <1.kmi>'
	fails 2 'nested more than 100' build "A = $(printf '(%.0s' {1..100000})"
	fails 2 'over the limit' build '!A! = "x"' "$(printf '!A! = !A! !A!\n%.0s' {1..60})"
	fails 2 'huge.bmp' build 'Picture 1 <huge.bmp>'
	fails 2 'too large for the 4 MiB' build 'MaxSize 1000,1000,1' 'Picture '{1..200}' <noise.png>'
}

what_is_not_understood_is_kept() {
	make_artwork
	build 'Font 1 <tiny.fxt>' >/dev/null
	# An opening that our compiler would not write
	sed 's/#BM0;/#BM0;#BM0;/' p.DF >odd.DF
	round_trip odd.DF
	sed -i 's/^##$/#./' unpacked/font-1.fxt
	edipctl compile unpacked/project.kmc p.DF >/dev/null
	lists 'flash_used: 1655$'
	fails 2 'not empty' edipctl unpack odd.DF unpacked
}

learning_leaves_the_base_as_it_is() {
	make_artwork
	build 'Font 9 <tiny.fxt>' 'Picture 1 <logo.png>' 'PowerOnMacro: #TA #UI 0,0,1' &>/dev/null
	edipctl inspect p.DF | tail -n +5 >before
	cp p.DF base.DF
	edipctl learn --base base.DF -o p.DF "$psf" wide.png "$TOP"/selftests/traces/console-typing.*.xz >learned
	grep -q '^saving: [1-9]' learned
	prints "$(cat before)" grep -xFf before <(edipctl inspect p.DF)
	lists 'project: test'
	lists 'Font number=10 '
	prints ff0000 preview 20 10
}

learning_keeps_to_its_size_and_refuses_bad_traces() {
	local trace=$TOP/selftests/traces/training/web-kiosk.480x272.rgb565.xz

	edipctl learn --size 200K -o p.DF "$trace" 2>notes | grep -q '^left_out: [1-9]'
	[ "$(stat -c %s p.DF)" -le 204800 ]
	grep -q "replaces the factory's" notes
	lists 'Font number=8 .*height=100'
	head -c 9000 "$trace" >cut.480x272.rgb565.xz
	head -c 9000 /dev/zero | tee cut.480x272.rgb565 >up.272x480.rgb565
	fails 2 'damaged or cut short' edipctl learn -o q.DF cut.480x272.rgb565.xz
	fails 2 'frame 1 has 9000 bytes' edipctl learn -o q.DF cut.480x272.rgb565
	fails 2 'needs --rotation' edipctl learn -o q.DF up.272x480.rgb565
	test ! -e q.DF
}

the_manuals_dictionary_page_works() {
	ln -s "$TOP/selftests" .
	sed -n 's/^   \$ //p' "$TOP/Documentation/dictionary.rst" | sh -e 2>/dev/null | grep '^median_ms: [1-9]' >/dev/null
}

the_manuals_project_page_works() {
	local line

	cp -r "$TOP/userspace-tools/examples/project/." .
	while read -r line; do
		eval "$line" &>/dev/null
	done < <(sed -n 's/^   \$ \(edip.*\)/\1/p' "$TOP/Documentation/projects.rst")
	prints 101829 eval "cp hello.DF p.DF; preview 5 5"
	test -s hello.png -a -s unpacked-hello/project.kmc
}

tests=(the_real_projects_unpack_and_compile_to_the_same_bytes
	the_real_fonts_and_instrument_compile_to_the_stored_bytes)
the_safety_macros_survive_learning_from_either_form() {
	local source=$TOP/userspace-tools/examples/project/safety.kmc

	cp "$TOP/Documentation/images/console.png" .
	fails 2 'unconfirmed' edipctl learn --base "$source" -o learned.DF console.png
	edipctl compile --unconfirmed "$source" -o safety.DF &>/dev/null
	edipctl learn --base safety.DF -o learned.DF console.png &>/dev/null
	edipctl learn --unconfirmed --base "$source" -o direct.DF console.png &>/dev/null
	cmp learned.DF direct.DF
	edipctl inspect learned.DF >contents
	grep -q '^kind=Macro number=1 .*No connection' contents
	grep -q '^kind=MatrixMacro number=0 .*#SB 27' contents
}

if [ ! -d "$real" ]; then
	for test in "${tests[@]}"; do skip_reasons[$test]='the real projects are not in EDIP_PROJECTS_DIR'; done
fi
run_tests "${tests[@]}" every_kind_is_stored_drawn_and_unpacked conversion_settings_apply \
	weak_guesses_need_the_flag what_is_not_supported_says_so_and_nothing_is_lost a_title_stays_text \
	bombs_are_refused_under_a_memory_cap what_is_not_understood_is_kept learning_leaves_the_base_as_it_is \
	learning_keeps_to_its_size_and_refuses_bad_traces the_manuals_project_page_works \
	the_manuals_dictionary_page_works the_safety_macros_survive_learning_from_either_form
