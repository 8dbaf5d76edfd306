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
	export XDG_RUNTIME_DIR=/run/weston WAYLAND_DISPLAY=wayland-1
	mkdir -p "$XDG_RUNTIME_DIR"
	chmod 700 "$XDG_RUNTIME_DIR"
	printf '%s\n' "$(cat "$TOP/packaging/weston.ini")" "$1" >/run/weston.ini
	env -u WAYLAND_DISPLAY -u DISPLAY weston --backend=drm-backend.so --tty=2 --debug \
		--drm-device="$(basename "$(realpath /dev/dri/edip)")" --config=/run/weston.ini \
		--log=/run/out/weston.log >/dev/null 2>&1 &
	server=$!
	eventually test -S "$XDG_RUNTIME_DIR/$WAYLAND_DISPLAY"
}

stop_server() {
	kill "$server"
	wait "$server" || true
}
