# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2016,SC2034,SC2154
# The VM tests. Each scenario is one boot: "vm" takes the arguments of run.sh.
# The longest come first, since several run at a time. Where there are many panels
# they have SBUF, because on the debug kernel their polls would take all the time.

quick=(uart paper spi contact i2c usb writers rs485 relays)
more=(release edipctl desktops projects rotation probe arm64_raspberry recipes reboot interrupt
	spi_fast lines limits i386 arm64)
slow=(dashboard field failsafe_kills selftest names commands stuck_key causes models i2c_limits uart_sbuf
	uart_probe line_causes slow_start spi_modes unbind arm64_rs485)

keypad=+keypad,num-columns=3+linux,keymap=0x2:0x10003:0x20004
matrix=$keypad:0x1000010:0x1010011:0x1020012+keypad,num-rows=2+debounce-delay-ms=20
full=$matrix+displayvisions,shift-registers=32
display='t test-fbdev; t test-drm --basic'
io='modprobe iio-trig-hrtimer; mount -t configfs none /sys/kernel/config; t test-input; t test-pins'
no_wait='modprobe edip-drm paper_interval_ms=0; echo 0 >/sys/module/edip_drm/parameters/paper_interval_ms'

# each COUNT COMMAND runs it for the first COUNT panels.
each() {
	echo "for EDIP_PANEL in $(seq -s' ' 0 $(($1 - 1))); do export EDIP_PANEL; $2; done; EDIP_PANEL=0"
}

scenario_uart() {
	vm -e light=0 "ediptft43$full" -- "t test-modules.sh; modprobe vgem; t test-fbdev; t test-drm; $io;
		t test-recovery; last test-suspend"
}

scenario_writers() {
	vm -p -a drm_kms_helper.drm_fbdev_overalloc=200 ediptft43,pixel_ns=300+reset \
		-- 't test-fbdev the_second_page_stays_after_the_probe;
		t test-fbdev random_spans_appear_on_every_page; t test-writers'
}

# The second boot finds the modules as the first has left them.
scenario_reboot() {
	local draw='t test-fbdev written_pixels_appear' touch='t test-input a_finger_drags_and_never_sticks'
	local to_linux='wait-for-panel; t edipctl -d "$(basename "$(dirname "$(grep -lx "project 2" /sys/class/edip/*/project)")")" screen linux'
	vm -R -b rs485 -2 "$prelude; wait-for-panel; $draw; t [ \$(sim get light) = 1 ]; $touch; export EDIP_PANEL=1;
		wait-for-panel; t [ \$(sim get light) = 1 ]; t [ \$(sim get locked_macros) = 0 ]; $to_linux; $draw; $touch; finish" \
		ediptft32,address=1 ediptft32,address=2+displayvisions,native-screen \
		-- "$draw; export EDIP_PANEL=1; $to_linux; $draw"
}

scenario_uart_sbuf() {
	vm -p "ediptft43,receive_size=192,pixel_ns=300$full+sbuf" -- "$display; $io;
		t test-recovery a_line_that_has_shown_faults_is_repaired_when_idle"
}

scenario_uart_probe() {
	vm ediptft43,plugged=0 -- 't test-probe.sh no_module_is_reported_in_seconds_and_holds_up_nothing \
		selftest_names_the_silence selftest_blames_the_console_only_on_the_modules_own_port \
		a_module_that_is_switched_on_later_is_found' &&
		vm ediptft32+declared=ediptft43 -- 't test-probe.sh another_model_is_named selftest_names_the_other_model'
}

scenario_causes() {
	vm -b none ediptft32 -- 't test-probe.sh selftest_finds_what_keeps_the_driver_from_binding \
		a_line_discipline_that_is_taken_is_named' &&
		vm ediptft32,hung -- 't test-probe.sh selftest_names_a_busy_module' &&
		vm -b rs485 -r 230400 ediptft32,address=7 ediptft32,address=1+declared=other ediptft32,address=2+declared=elabel20 \
			-- 't test-probe.sh the_faults_of_a_shared_line_are_named selftest_misses_the_control_device' &&
		vm -b rs485 ediptft32,address=1 ediptft43,address=2+reg=1 -- 't test-probe.sh one_address_twice_is_named' &&
		vm ediptft32+current-speed=300 -- 't test-probe.sh too_low_a_speed_is_named' &&
		vm -b i2c -x smbus-only ediptft32 -- 't test-probe.sh an_smbus_adapter_is_named'
}

scenario_spi() {
	vm -b spi -e light=0 "ediptft43,ack_delay=3$full+sbuf+reset+displayvisions,lsb-first" \
		"ediptft57,lsb_first=0,idle_byte=0,macros=$TOP/selftests/guest/tests/project.kmc" \
		-- "$display; $io; t test-recovery; export EDIP_PANEL=1;
		t test-control"
}

# Sets "safety" to a panel that holds the example's macros, with that fail-safe time.
use_safety_project() {
	local dir=$BUILD/vm/$kernel/$name

	mkdir -p "$dir"
	compile_safety ediptft43 "$dir/safety.DF"
	safety=ediptft43,df=$dir/safety.DF+displayvisions,failsafe-macro=1:$1
}

# The fail-safe time is long, since a busy host holds the guest up as a hang would.
scenario_relays() {
	local refuses=true

	# Debian has given this kernel the setters that can fail.
	[ "$kernel" != 6.12-amd64 ] || refuses='t test-relays a_write_in_an_outage_is_refused'
	use_safety_project 25500
	vm -e outputs=2 "$safety$keypad+displayvisions,key-release+autorepeat+displayvisions,safe-outputs=0:0:1:1" \
		-- "t test-relays; $refuses; t test-failsafe.sh flash_and_tune_warn_of_what_is_on_and_of_a_lost_macro;
		t test-keys; t test-relays a_holder_is_left_for_the_shutdown"
}

scenario_limits() {
	vm ediptft43+displayvisions,safe-outputs=2:0+displayvisions,output-timeout-ms=1000 \
		-- 't test-failsafe.sh an_output_that_is_not_written_again_goes_off \
		the_module_cuts_an_output_at_its_limit_and_a_reset_leaves_it_off'
}

scenario_stuck_key() {
	use_safety_project 25500
	vm "$safety$keypad+displayvisions,key-release+autorepeat" \
		-- 't test-keys a_release_that_was_lost_without_a_trace_comes_after_a_minute'
}

# The module's own clock says how long the line had been silent.
scenario_failsafe_kills() {
	local round work=(idle busy busy) buses=(uart uart spi i2c) check='before=$(sim get timed_macros)
		for _ in {1..300}; do [ "$(sim get timed_macros)" = "$before" ] || break; sleep 0.1; done
		echo "# the macro ran after $(sim get silence_ms) ms of silence"
		[[ $(sim get timed_macros) -gt $before && $(sim get silence_ms) -le 2100 ]]
		[[ $(sim get outputs) = 0 && $(sim pixel 0 0) = $((0xf800)) ]]'

	use_safety_project 2000
	for ((round = 0; round < ${EDIP_KILLS:-12}; round++)); do
		vm -p -b "${buses[round % 4]}" -K "$check" "$safety+displayvisions,lsb-first" \
			-- "test-failsafe.sh wait_to_be_killed ${work[round % 3]}" || return
	done
	vm "$safety" -- 't test-failsafe.sh a_pulled_cable_runs_it_and_the_picture_returns_without_the_output'
}

scenario_i386() {
	vm ediptft57 -- "t $BUILD/guest-i386/test-control describes_the_module bad_ioctls_are_refused"
}

# Both bit orders in all four modes, on a controller that can do them
scenario_spi_modes() {
	vm -b spi -x can-lsb-first ediptft32,spi_mode={0..3}{+spi-lsb-first,\,lsb_first=0}+sbuf \
		-- "$(each 8 't test-fbdev written_pixels_appear')"
}

scenario_spi_fast() {
	vm -b spi -x slowest-clock=400000 ediptft32,lsb_first=0+sbuf ediptft32,ack_delay=2+displayvisions,lsb-first+sbuf+max-hz=400000 \
		ediptft32+max-hz=200000 elabel20 \
		-- "$(each 2 't test-fbdev written_pixels_appear; t test-input a_finger_drags_and_never_sticks');
		t test-probe.sh a_clock_that_cannot_be_slow_enough_is_named"
}

# As on a Raspberry Pi with our overlay, and with a module that never stretches the clock
scenario_i2c() {
	local hz

	hz=$(sed -n 's/.*clock-frequency = <\(.*\)>;/\1/p' "$TOP/dts/edip-rpi-i2c.dts")
	vm -b i2c -x "clock-frequency=$hz" -x no-stretch "ediptft43,ack_delay=2,no_stretch$full" \
		-- "$display; $io; t test-probe.sh the_log_says_nothing_of_the_clock; t test-recovery"
}

scenario_i2c_limits() {
	local draw='t test-fbdev written_pixels_appear'

	vm -b i2c -x max-transfer=32 ediptft32 elabel20 -- "$draw; t test-probe.sh stretching_is_relied_on a_label_needs_a_slow_bus" &&
		vm -b i2c -x clock-frequency=80000 ediptft32,whole_reads,ack_delay=2 -- "$draw" &&
		vm -b i2c -x clock-frequency=400000 -x no-stretch ediptft32,idle_byte=0 \
			-- "$draw; t test-probe.sh a_fast_bus_that_cannot_wait_is_named" &&
		vm -b i2c -x clock-frequency=0 elabel20 -- 't test-probe.sh a_label_needs_its_bus_to_state_the_clock'
}

scenario_rs485() {
	vm -b rs485 ediptft43,address=1 ediptft43,address=2,select_deselects ediptft32,address=200 -- "
		$(each 3 "$display"); t test-recovery; t test-probe.sh a_dead_neighbour_stalls_nobody;
		for i in 0 1 2; do EDIP_PANEL=\$i t test-fbdev mapped_pixels_appear & done; wait;
		t test-flash.sh a_software_address_is_kept a_power_cut_does_not_strand_it"
}

scenario_lines() {
	vm -b rs485 -l echo,before,after ediptft32,address=2 ediptft43,address=26 -- "
		$(each 2 't test-fbdev written_pixels_appear; t test-input a_finger_drags_and_never_sticks');
		t test-lines.sh hum_is_an_outage_that_lifts_the_finger"
}

scenario_names() {
	vm -b rs485 -l echo,before,after ediptft32,address=2 ediptft43,address=26 \
		-- 't test-lines.sh names_follow_the_address_whatever_the_order_of_probing \
		a_name_that_two_modules_share_picks_neither'
}

scenario_line_causes() {
	vm -b rs485 -i 'the answers' ediptft32,address=2 ediptft43,address=26 \
		-- 't test-lines.sh selftest_names_what_the_line_does'
}

scenario_usb() {
	vm -b usb -p ediptft43 -- "t test-usb.sh; $display; t test-recovery"
}

scenario_unbind() {
	vm ediptft43 -- 'EDIP_CYCLES=15 t test-unbind'
}

# Old firmware, and firmware without any shortcut, on top of the five models. At this clock a
# read needs no pauses, which spares the relay a transfer for each byte.
scenario_models() {
	vm -b i2c -x clock-frequency=50000 ediptft{32,43\,version=10,57,70}+sbuf elabel20,turbo+displayvisions,turbo \
		ediptft32,broken_overlap=511,invert_mono,swap_16,no_transparency,no_zoom,hardcopy_depth=8+sbuf \
		-- "$no_wait; $(each 5 "$display"); EDIP_PANEL=5 t test-drm --basic"
}

scenario_rotation() {
	local corners='t test-input each_corner_is_touched_where_it_is_drawn'

	vm -b rs485 ediptft{43+rotation=0,"32,macros=$TOP/selftests/guest/tests/project.kmc"+rotation=90,57+rotation=180,70+rotation=270} \
		elabel20+rotation=90 \
		"ediptft32+touchscreen-inverted-x+touchscreen-swapped-x-y+displayvisions,touch-beep$keypad+debounce-delay-ms=60000" \
		-- "$no_wait; $(each 4 "export EDIP_ROTATION=\$((90 * EDIP_PANEL)); $display; $corners");
		EDIP_ROTATION=90 t test-probe.sh a_macro_on_a_turned_panel_finds_its_images_upright;
		EDIP_PANEL=4 EDIP_ROTATION=90 t test-fbdev written_pixels_appear;
		EDIP_PANEL=5 EDIP_ROTATION=0 t test-input the_touchscreen_properties_apply keys_wired_to_ground_are_debounced"
}

# The label is kept awake at the end, so that only the shutdown can power it down.
scenario_paper() {
	vm -e asleep=2 elabel20+displayvisions,power-down-mode=2 -- 't test-paper;
		echo serial0-0 >/sys/bus/serial/drivers/edip/bind; wait-for-panel;
		echo on >/sys/bus/serial/devices/serial0-0/power/control; t edipctl send "#SV"' &&
		vm -b spi elabel20,lsb_first=0+displayvisions,dither -- 't test-paper dithering_keeps_the_mean'
}

scenario_probe() {
	vm -b spi ediptft32,lsb_first=0{+declared=ediptft43,+mode=0,+rotation=45,+keypad\,num-rows=9} \
		ediptft43,lsb_first=0,version=13+displayvisions,shift-registers=1+keypad,num-columns=2+sbuf \
		ediptft32,lsb_first=0+sbuf \
		ediptft43,lsb_first=0,version=11,hung+reset+sbuf \
		ediptft43,lsb_first=0,saved_brightness=30+displayvisions,native-screen+sbuf \
		ediptft32,lsb_first=0+displayvisions,shift-registers=1+sbuf \
		-- 't test-probe.sh another_model_is_named a_wrong_spi_mode_is_rejected bad_properties_are_named \
		a_half_sent_image_is_finished the_screen_can_be_left_to_the_project the_32_has_shift_registers \
		the_reset_line_frees_a_stuck_module'
}

scenario_slow_start() {
	local panel=ediptft32,lsb_first=0+displayvisions,native-screen

	vm -b spi "$panel" "$panel+reset" -- 't test-probe.sh a_long_power_on_macro_is_waited_for'
}

scenario_interrupt() {
	vm -p -R ediptft70 -- 'last test-interrupt'
}

scenario_projects() {
	vm ediptft43 -- 't test-flash.sh'
}

scenario_field() {
	local turned='t test-field.sh a_shown_picture_is_turned_as_the_framebuffers_is'

	rm -rf "$BUILD/vm/$kernel/$name"
	vm ediptft43 -- 't test-field.sh an_update_flashes_only_what_differs \
		a_copy_that_was_made_beforehand_serves_a_read_only_system flashing_shows_one_bar_and_nothing_else' &&
		vm -b rs485 ediptft32+rotation={90,180,270} \
			-- "$(each 3 "EDIP_ROTATION=\$((90 + 90 * EDIP_PANEL)) $turned")" &&
		vm elabel20 -- 'echo 0 >/sys/class/vtconsole/vtcon1/bind; t test-field.sh \
		a_label_is_refreshed_only_for_a_new_picture show_returns_when_the_refresh_has_ended'
}

# dashboard_on ROTATION TEST...: the module's flash and the driver's copy outlast the first VM.
dashboard_on() {
	local dir=$BUILD/vm/$kernel/$name panel

	rm -rf "$dir"
	mkdir -p "$dir/firmware"
	panel=ediptft43,flash=$dir/flash+rotation=$1
	vm "$panel" -- "EDIP_ROTATION=$1 t test-dictionary.sh \
			a_recording_becomes_a_dictionary_that_makes_pages_cheap" &&
		vm "$panel" -- "EDIP_ROTATION=$1 t test-dictionary.sh it_is_used_after_a_reboot ${*:2}"
}

scenario_dashboard() {
	dashboard_on 0 it_survives_faults_and_a_reset a_bad_copy_is_not_used a_swapped_module_is_noticed
}

scenario_tune() {
	rm -rf "$BUILD/vm/$kernel/$name"
	vm ediptft43 -- 't test-dictionary.sh tune_goes_from_nothing_to_the_flash_and_loses_no_recording'
}

scenario_release() {
	local dir=$BUILD/vm/$kernel/$name commit

	rm -rf "$dir"
	mkdir -p "$dir"
	"$RIG/release.sh" 61588b7 >/dev/null || return
	for commit in 8e89b38 22c6d48; do
		"$("$RIG/release.sh" $commit)/build/edipctl" learn -o "$dir/$commit.DF" \
			"$TOP"/selftests/traces/console-typing.*.xz >/dev/null || return
	done
	vm ediptft43 -- 't test-release.sh 61588b7; t test-release.sh 8e89b38 its_recordings_and_dictionaries_serve;
		t test-release.sh 22c6d48 its_recordings_and_dictionaries_serve its_tuning_goes_on'
}

# The overlays are the releases', so this also checks that their device trees go on working.
scenario_arm64_raspberry() {
	local commit overlay last=/dev/null

	for commit in 61588b7 8e89b38 22c6d48; do
		overlay=$("$RIG/release.sh" $commit)/build/overlays/edip-rpi-uart.dtbo
		cmp -s "$overlay" "$last" || "$RIG/raspberry.sh" "$overlay" "$BUILD/vm/$kernel/$name" || return
		last=$overlay
	done
}

every_model=({ediptft{32,43,57,70},elabel20}",lsb_first=0+sbuf")

scenario_edipctl() {
	vm -b spi "${every_model[@]}" -- 't test-edipctl.sh'
}

scenario_commands() {
	vm -b spi "${every_model[@]}" -- 't test-edipctl.sh selftest_reports_what_the_module_lacks \
		every_command_has_the_length_that_the_simulator_parses'
}

scenario_recipes() {
	vm "ediptft43$matrix" -- 't test-recipes.sh'
}

scenario_desktops() {
	vm -p -q -device -q bochs-display ediptft43 -- 't test-desktop.sh'
}

scenario_arm64() {
	vm -k 6.12-arm64 -e light=0 ediptft43+rotation=180 -- 'EDIP_ROTATION=180 t test-fbdev; t test-consumers;
		t test-consumers they_work_again_once_they_are_bound_after_the_chip'
}

scenario_arm64_rs485() {
	vm -k 6.12-arm64 -b rs485 ediptft43,address=1 ediptft32,address=2 \
		-- "$(each 2 't test-fbdev written_pixels_appear'); t test-consumers"
}

scenario_contact() {
	vm ediptft32 -- 't test-contact.sh no_uploads=1 crash=UL:16 timeout_step=10; t test-contact.sh loop'
}

scenario_selftest() {
	vm ediptft32 -- 't test-contact.sh selftest'
}

# These run only by name.

contact=ediptft32+displayvisions,shift-registers=1

scenario_contact_even() {
	vm -t 1800 "$contact" -- 't test-contact.sh singles 0 2'
}

scenario_contact_odd() {
	vm -t 1800 "$contact" -- 't test-contact.sh singles 1 2'
}

scenario_contact_pairs() {
	vm -t 1800 "$contact" -- "t test-contact.sh pairs ${SEED:-1} 20" &&
		vm -t 1800 ediptft32 -- 't test-contact.sh fatal'
}

scenario_contact_buses() {
	vm ediptft43+rotation=90 -- 'EDIP_ROTATION=90 t test-contact.sh singles' &&
		vm -b spi ediptft32,lsb_first=0+sbuf -- 't test-contact.sh singles' &&
		vm -b i2c ediptft32 -- 't test-contact.sh singles' &&
		vm -b rs485 ediptft32,address=1,silent_deselect ediptft32,address=2 \
			-- "$(each 2 't test-fbdev written_pixels_appear')" &&
		vm elabel20,sleep_forgets+displayvisions,power-down-mode=2 \
			-- "$no_wait; t test-fbdev written_pixels_appear; sleep 8; t test-fbdev mapped_pixels_appear"
}

scenario_toolkits() {
	vm -t 900 -q -device -q bochs-display ediptft43 -- 't test-toolkits.sh'
}

scenario_toolkits_turned() {
	vm -t 900 ediptft43+rotation=90 -- 'EDIP_ROTATION=90 t test-toolkits.sh qt_takes_a_drag_through_its_own_handler \
		qt_takes_a_drag_through_libinput sdl_takes_a_drag pygame_takes_a_drag'
}

scenario_unbind_100() {
	vm -t 1200 ediptft43 -- 't test-unbind'
}

scenario_flash() {
	vm -t 1800 ediptft43 -- 't test-flash.sh the_vendors_compass_project_arrives the_vendors_hsi_project_arrives'
}

scenario_dashboard_turned() {
	dashboard_on 90 it_survives_faults_and_a_reset
}

scenario_late() {
	vm ediptft43,plugged=0 -- 'EDIP_LATE=70 t test-probe.sh no_module_is_reported_in_seconds_and_holds_up_nothing \
		a_module_that_is_switched_on_later_is_found'
}

scenario_armhf() {
	vm -k 6.1-armhf -e light=0 "ediptft43$matrix" -- 't test-fbdev; t test-input' &&
		vm -k 6.1-armhf ediptft43 -- 't test-consumers'
}

scenario_allocations() {
	vm -t 3000 -i 'Failed to duplicate mode' "ediptft43$matrix" -- 't test-allocations'
}

scenario_soak() {
	local dir=$BUILD/vm/$kernel/$name traces=$TOP/selftests/traces

	mkdir -p "$dir"
	"$BUILD/edipctl" learn -o "$dir/soak.DF" "$traces"/console-typing.*.xz >/dev/null &&
		vm -t 3000 ediptft43 -- "wait-for-panel; t edipctl flash /run/out/soak.DF;
			xz -dc $traces/console-typing.*.xz | tail -c $((480 * 272 * 2)) >/dev/known-frame;
			export EDIP_SOAK_SECONDS=${EDIP_SOAK_SECONDS:-1200}; last_with_libraries test-soak"
}
