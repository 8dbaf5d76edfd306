# SPDX-License-Identifier: GPL-2.0
# Building for a real machine, installing and packaging.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
UDEVDIR ?= $(if $(filter /usr,$(PREFIX)),/lib,$(PREFIX)/lib)/udev/rules.d
UNITDIR ?= $(if $(filter /usr,$(PREFIX)),/lib,$(PREFIX)/lib)/systemd/system
ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif

# The headers may be gone by the time of "make uninstall".
RELEASE = $(or $(shell grep -s UTS_RELEASE $(KDIR)/include/generated/utsrelease.h | cut -d'"' -f2),$(shell uname -r))
MODULE_DIR = "$$DESTDIR"/lib/modules/$(RELEASE)/updates/edip
export DESTDIR
OVERLAYS := $(patsubst dts/%.dts,$(B)/overlays/%.dtbo,$(wildcard dts/*.dts))

# SOURCE:DESTINATION
FILES := $(B)/edipctl:$(PREFIX)/bin/edipctl \
	uapi/edip.h:$(PREFIX)/include/edip.h \
	userspace-tools/edipctl/edipctl.1:$(PREFIX)/share/man/man1/edipctl.1 \
	userspace-tools/edipctl/edipctl.bash:$(PREFIX)/share/bash-completion/completions/edipctl \
	packaging/60-edip.rules:$(UDEVDIR)/60-edip.rules \
	$(B)/edip-attach@.service:$(UNITDIR)/edip-attach@.service \
	$(foreach f,$(OVERLAYS),$f:$(PREFIX)/share/edip/overlays/$(notdir $f)) \
	$(foreach f,$(wildcard packaging/*.ini packaging/xorg-* packaging/*-seat.rules),$f:$(PREFIX)/share/edip/$(notdir $f))

modules:
	@[ -d $(KDIR) ] || { echo "edip: no kernel headers in $(KDIR); install them or set KDIR" >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

tools: $(B)/edipctl $(B)/edip-sim $(OVERLAYS)

tools-minimal: $(B)/minimal/edipctl

$(B)/overlays/%.dtbo: dts/%.dts dts/edip-rpi.dtsi
	@mkdir -p $(@D)
	dtc -q -@ -o $@ $<

install: install-modules install-tools install-sim

install-modules: modules
	install -D -m 644 -t $(MODULE_DIR) edip-*.ko
	$(if $(DESTDIR),,depmod $(RELEASE))

install-tools: $(B)/edipctl $(OVERLAYS)
	sed 's|@BINDIR@|$(PREFIX)/bin|' packaging/edip-attach@.service >$(B)/edip-attach@.service
	@for pair in $(FILES); do \
		install -v -D -m "$$([ -x "$${pair%%:*}" ] && echo 755 || echo 644)" "$${pair%%:*}" \
			"$$DESTDIR$${pair#*:}" || exit; \
	done

install-sim: $(B)/edip-sim
	install -D -t "$$DESTDIR"$(PREFIX)/bin $<
	install -D -m 644 -t "$$DESTDIR"$(PREFIX)/share/man/man1 userspace-tools/edip-sim/edip-sim.1

uninstall:
	rm -f "$$DESTDIR"$(PREFIX)/bin/edip-sim "$$DESTDIR"$(PREFIX)/share/man/man1/edip-sim.1
	@for pair in $(FILES); do rm -fv "$$DESTDIR$${pair#*:}"; done
	rm -f $(MODULE_DIR)/edip-*.ko
	@for dir in $(MODULE_DIR) $(addprefix "$$DESTDIR"$(PREFIX)/share/edip,/overlays /); do \
		[ ! -d "$$dir" ] || rmdir "$$dir"; \
	done
	$(if $(DESTDIR),,depmod $(RELEASE))

deb:
	@scripts/deps.sh tools deb
	@echo 'edip: building the packages'
	@rm -rf $(B)/deb
	@mkdir -p $(B)/deb/edip
	@cp -r Kbuild Makefile README.md Documentation driver dts packaging scripts uapi userspace-tools \
		packaging/debian $(B)/deb/edip
	@cd $(B)/deb/edip && env -u MAKEFLAGS dpkg-buildpackage -b -uc -us >../build.log 2>&1 || \
		{ cat ../build.log; exit 1; }
	@ls $(B)/deb/*.deb

.PHONY: modules tools tools-minimal install install-modules install-tools install-sim uninstall deb
