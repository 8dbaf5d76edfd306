# SPDX-License-Identifier: GPL-2.0
SUMMARY = "Tool for ELECTRONIC ASSEMBLY eDIP displays"
DESCRIPTION = "The minimal edipctl and the udev rules. A system without udev adds edipctl-init."

require edip.inc
EDIP_FILES += "Makefile packaging/60-edip.rules packaging/edip.init scripts userspace-tools"

inherit update-rc.d

do_configure[noexec] = "1"
# Without this the Makefile strips the program, which is for BitBake to do.
CFLAGS:append = " -g"

do_compile() {
    oe_runmake tools-minimal
}

do_install() {
    install -D -m 0755 ${B}/build/minimal/edipctl ${D}${bindir}/edipctl
    install -D -m 0644 ${S}/packaging/60-edip.rules \
        ${D}${nonarch_base_libdir}/udev/rules.d/60-edip.rules
    install -D -m 0755 ${S}/packaging/edip.init ${D}${sysconfdir}/init.d/edip
}

PACKAGES =+ "${PN}-init"
FILES:${PN}-init = "${sysconfdir}/init.d"
INITSCRIPT_PACKAGES = "${PN}-init"
INITSCRIPT_NAME:${PN}-init = "edip"
INITSCRIPT_PARAMS:${PN}-init = "start 12 S ."

BBCLASSEXTEND = "native"
