#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The Buildroot package and the Yocto recipes, as far as they can be run without those systems.
# shellcheck source=selftests/board/lib.sh
. "$(dirname "$0")/lib.sh"

external=$TOP/packaging/buildroot
recipes=$TOP/packaging/yocto/recipes-kernel/edip

# buildroot_runs VARIABLE [SETTING...]: prints the commands in it.
# shellcheck disable=SC2016
buildroot_runs() {
	env -u MAKEFLAGS make -sn -f "$external/external.mk" -f - "BR2_EXTERNAL_EDIP_PATH=$external" \
		'KCONFIG_ENABLE_OPT=$1=y' 'KCONFIG_SET_OPT=$1=$2' INSTALL=install "${@:2}" <<<"source/step: ; \$($1)"
}

buildroot_gets_a_tree_that_sets_every_option() {
	grep -qx 'name: EDIP' "$external/external.desc"
	diff <(grep ^CONFIG "$TOP/packaging/edip.config" | sort) <(buildroot_runs EDIP_LINUX_CONFIG_FIXUPS | xargs -n 1 | sort)
}

buildroot_installs_the_tool_and_what_makes_the_names() {
	fails 0 'minimal/edipctl /usr/bin/edipctl' buildroot_runs EDIP_INSTALL_TARGET_CMDS
	fails 0 'edip.init /etc/init.d/S12edip' buildroot_runs EDIP_INSTALL_INIT_SYSV
	fails 0 'udev/rules.d/60-edip.rules' buildroot_runs EDIP_INSTALL_RULES BR2_PACKAGE_HAS_UDEV=y
}

# Copies what the recipe fetches.
unpack_recipe() {
	mkdir "$1"
	sed -n 's/^EDIP_FILES +\?= "\(.*\)"/\1/p' "$recipes/edip.inc" "$recipes/$1.bb" |
		env -C "$TOP" xargs cp -r --parents -t "$PWD/$1"
}

# With usrmerge, only variables give the right directories.
the_tools_recipe_builds_and_installs_from_its_own_files() {
	unpack_recipe edipctl
	make_in edipctl tools-minimal CFLAGS='-O0 -g'
	fails 0 .debug_info readelf -S edipctl/build/minimal/edipctl
	sed -n '/^do_install/,/^}/p; $a do_install' "$recipes/edipctl.bb" |
		B=edipctl S=edipctl D=image bindir=/usr/bin nonarch_base_libdir=/usr/lib sysconfdir=/etc sh -eu
	prints 'etc usr' xargs < <(ls image)
	image/usr/bin/edipctl --help >/dev/null
}

the_modules_recipe_has_its_licence_and_its_options() {
	unpack_recipe edip-modules
	grep -qF "md5=$(md5sum <edip-modules/LICENSE | cut -d' ' -f1)" "$recipes/edip.inc"
	cmp "$recipes/files/edip.cfg" "$TOP/packaging/edip.config"
	env -u MAKEFLAGS make -s -C "$(board_kernel stable sunxi modules_prepare)" M="$PWD/edip-modules" \
		ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf- driver/control/ioctl.o
}

run_tests buildroot_gets_a_tree_that_sets_every_option buildroot_installs_the_tool_and_what_makes_the_names \
	the_tools_recipe_builds_and_installs_from_its_own_files the_modules_recipe_has_its_licence_and_its_options
