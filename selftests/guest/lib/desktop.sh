# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Starts unmodified X and Weston with the configuration that we ship.

start_x() {
	export DISPLAY=:0
	sed "s|/dev/fb0|$(realpath /dev/fb-edip)|" "$TOP/packaging/xorg-$1.conf" >/run/xorg.conf
	Xorg :0 vt2 -config /run/xorg.conf -logfile "/run/out/xorg-$1.log" -nocursor \
		-noreset -s 0 -extension GLX 2>/dev/null &
	server=$!
	eventually xsetroot -solid '#204060' 2>/dev/null
}

# The argument is appended to weston.ini.
start_weston() {
	local terminal=()

	export WAYLAND_DISPLAY=wayland-1
	start_seat
	[[ $(weston --version) != 'weston 10.'* ]] || terminal=(--tty=2)
	printf '%s\n' "$(cat "$TOP/packaging/weston.ini")" "$1" >/run/weston.ini
	env -u WAYLAND_DISPLAY -u DISPLAY weston --backend=drm-backend.so "${terminal[@]}" --debug \
		--drm-device="$(basename "$(realpath /dev/dri/edip)")" --config=/run/weston.ini \
		--log=/run/out/weston.log >/dev/null 2>&1 &
	server=$!
	eventually test -S "$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY"
}

x_matches() {
	xwd -root -silent -out /run/screen.xwd && same-picture /run/screen.xwd
}

# Its values stand still, and change with each visit to a page.
start_dashboard() {
	start_x modesetting
	: >/run/pages
	NO_AT_BRIDGE=1 GDK_GL=disable HOME=/run dashboard --still >>/run/pages 2>/dev/null &
	eventually grep -q . /run/pages
	wait_for_page
}

wait_for_page() {
	eventually eval 'edipctl sync && x_matches 2>/dev/null'
}

# Touches the page's tab, wherever the rotation has put it.
press_tab() {
	local along=$((80 + 160 * $1))

	case ${EDIP_ROTATION:-0} in
	0) tap "$along" 255 ;;
	90) tap 16 $((along * 272 / 480)) ;;
	esac
}

show_page() {
	[ "$(tail -n 1 /run/pages)" = "$1" ] || eventually eval "press_tab $1; sleep 0.3; prints $1 tail -n 1 /run/pages"
	sleep 0.3
	wait_for_page
}

visit_pages() {
	for ((round = 0; round < $1; round++)); do
		for page in 1 2 0; do show_page $page; done
	done
}

bytes_for_page() {
	local before

	before=$(sim get data_bytes)
	show_page "$1"
	echo $(($(sim get data_bytes) - before))
}

# From version 11 on, Weston gets its terminal and its devices from a seat manager.
start_seat() {
	export XDG_RUNTIME_DIR=/run/wayland
	mkdir -p "$XDG_RUNTIME_DIR"
	chmod 700 "$XDG_RUNTIME_DIR"
	[ -S /run/seatd.sock ] || { seatd -u nobody >/dev/null 2>&1 & }
	eventually test -S /run/seatd.sock
}

stop_server() {
	kill "$server"
	wait "$server" || true
}
