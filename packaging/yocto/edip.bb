# SPDX-License-Identifier: GPL-2.0
# Untested. Set EDIP_GIT to the repository and SRCREV to a commit.
SUMMARY = "Driver and tools for ELECTRONIC ASSEMBLY eDIP displays"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

SRC_URI = "${EDIP_GIT};branch=main"
S = "${WORKDIR}/git"

inherit module pkgconfig
DEPENDS += "libpng graphicsmagick freetype fontconfig xz zlib dtc-native"

EXTRA_OEMAKE += "KDIR=${STAGING_KERNEL_BUILDDIR} PREFIX=${prefix}"
MAKE_TARGETS = "modules"

do_compile:append() {
    oe_runmake tools
}

do_install() {
    oe_runmake install-tools DESTDIR=${D}
    install -D -m 644 -t ${D}${nonarch_base_libdir}/modules/${KERNEL_VERSION}/updates edip-*.ko
}

FILES:${PN} += "${bindir} ${datadir} ${nonarch_base_libdir}/udev ${nonarch_base_libdir}/systemd"
