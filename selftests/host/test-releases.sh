#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What users made with the releases 61588b7, 8e89b38 and 22c6d48 opens whole today.
# shellcheck source=selftests/host/projects.sh
. "$(dirname "$0")/projects.sh"

the_first_releases_command_files_give_the_same_bytes() {
	local old

	old=$("$RIG/release.sh" 61588b7)/build/edipctl
	prints "$("$old" send --model ediptft43 -f "$TOP/selftests/release/commands.kmc")" \
		edipctl send --model ediptft43 -f "$TOP/selftests/release/commands.kmc"
	for model in eDIPTFT43 eDIPTFT57 eLABEL20; do
		every-command "EA $model V1.7" >all.kmc
		prints "$("$old" send --model $model -f all.kmc)" edipctl send --model $model -f all.kmc
	done
	"$old" convert "$TOP/Documentation/images/x.png" old.g16
	edipctl convert "$TOP/Documentation/images/x.png" new.g16
	cmp old.g16 new.g16
}

# Today's compiler adds macros of its own.
objects_of() {
	edipctl inspect "$1" | grep '^kind=' | grep -vE '#MN 0"$|macros work'
}

projects_give_the_same_objects_and_flash_files_open() {
	make_artwork
	cp "$1"/userspace-tools/examples/project/* .
	printf '%s\n' 'eDIPTFT43-A "all"' 'Font 1 <tiny.fxt>' 'Pattern 1 <dots.png>' 'Border 1 <frame.png>' \
		'Animation 1 <film.gif>' 'String 1 "ö"' 'Macro 2[1]: #ZL 0,0,"Grüße"' 'ResetMacro: #MN 2' >all.kmc
	for name in hello all; do
		"$1/build/edipctl" compile --unconfirmed $name.kmc old.DF &>/dev/null
		edipctl compile --unconfirmed $name.kmc new.DF &>/dev/null
		prints "$(objects_of old.DF)" objects_of new.DF
		round_trip old.DF
	done
}

the_simulators_flash_file_shows_the_same_picture() {
	rm -f memory
	"$1/build/edipctl" compile "$1/userspace-tools/examples/project/hello.kmc" old.DF &>/dev/null
	"$1/build/edip-sim" --png old.png ediptft43,flash=memory,df=old.DF 2>/dev/null
	edip-sim --png new.png ediptft43,flash=memory 2>/dev/null
	cmp old.png new.png
}

check_files_of() {
	local old

	old=$("$RIG/release.sh" "$1")
	projects_give_the_same_objects_and_flash_files_open "$old"
	the_simulators_flash_file_shows_the_same_picture "$old"
}

the_second_releases_projects_and_flash_files_open() {
	check_files_of 8e89b38
}

the_third_releases_projects_and_flash_files_open() {
	check_files_of 22c6d48
}

run_tests the_first_releases_command_files_give_the_same_bytes \
	the_{second,third}_releases_projects_and_flash_files_open
