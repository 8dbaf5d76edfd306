# SPDX-License-Identifier: GPL-2.0
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"
PV = "0.1.0"

EDIP_FILES = "LICENSE driver uapi"
FILESEXTRAPATHS:prepend := "${EDIP_CHECKOUT}:"
SRC_URI = "${@' '.join('file://%s;subdir=edip' % name for name in d.getVar('EDIP_FILES').split())}"
# Releases before styhead have no UNPACKDIR.
S = "${@d.getVar('UNPACKDIR') or d.getVar('WORKDIR')}/edip"
