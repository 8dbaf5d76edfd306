# SPDX-License-Identifier: GPL-2.0
# "make help" lists the targets. The kernel's build system reads Kbuild instead.

B := build
CACHE := $(or $(EDIP_CACHE),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/edip)
MAKEFLAGS += --no-print-directory

KERNEL ?= 6.12-amd64
ifneq ($(findstring /,$(KERNEL)),)
override KERNEL := $(or $(shell selftests/vm/adopt.sh '$(KERNEL)'),$(error cannot use that kernel))
endif
MODEL ?= ediptft43
BUS ?= uart
CLIENT ?= console
SECONDS ?= 600
# Other people's files that some tests and the benchmark read, which we may not ship
export EDIP_G16_DIR ?= $(abspath ../shared/g16)
export EDIP_PROJECTS_DIR ?= $(abspath ../shared/projects)
export EDIP_LVGL_DIR ?= $(abspath ../shared/traces/lvgl)

all: modules tools

include scripts/host.mk
include scripts/install.mk

help:
	@echo 'demo            a VM on a simulated panel; MODEL=, BUS=, CLIENT=console|x|weston|dashboard|failsafe'
	@echo 'test            host tests and VM scenarios; KERNEL=6.1-amd64 or a built tree, SCENARIOS='
	@echo 'test-more       the rest of what CI runs: desktops, ARM, fuzzers, earlier releases'
	@echo 'lint            checkpatch, sparse, W=1, kernel-doc, clang-tidy, shellcheck, Sphinx'
	@echo 'bench           bytes and times; TRACES= for the bytes of your own'
	@echo 'all, install, uninstall, deb   KDIR=, DESTDIR=, PREFIX=, ARCH=, CROSS_COMPILE='
	@echo 'tools-minimal   $(B)/minimal/edipctl, which needs only a C library; CC=, CFLAGS=, LDFLAGS='
	@echo 'docs            the manual, in $(B)/docs'
	@echo 'animation       films the dashboard for the README'
	@echo 'test-toolkits   Qt, SDL, pygame and tslib, the recipes for them, and edipctl tune'
	@echo 'test-host       only the tests that need no VM'
	@echo 'test-slow       rarer modes of the buses, large flash files, killed VMs, 100 unbinds, Linux 6.1, 32-bit ARM'
	@echo 'test-contact    modules that are not as we guessed: each switch alone, and pairs; SEED='
	@echo 'test-faults     a million faults on the four buses, with new seeds; FAULTS=, SEED='
	@echo 'test-igt        the DRM conformance suite, from Debian testing'
	@echo 'test-debug      the suite and a soak on the newest kernel, with sanitisers and coverage'
	@echo 'test-builds     every architecture, in tree, and each option off in turn'
	@echo 'test-board      stock ARM kernels, the minimal edipctl, and a product image on an Orange Pi'
	@echo 'test-packages   the .debs and "make install" in a clean VM'
	@echo 'fuzz            each fuzzer for SECONDS=600'

parallel = @$(MAKE) -sq $1 2>/dev/null || echo 'edip: building $2'; $(MAKE) -s -j$(shell nproc) $1
VM_PROGRAMS = $(B)/edip-sim $(B)/edipctl $(B)/counter $(B)/dim $(GUEST)

kernel-scripts:
	@scripts/deps.sh tools kernel
	@selftests/vm/fetch.sh scripts

# The modules and initramfs for a cached kernel
kernel-%:
	@scripts/deps.sh kernel vm
	@selftests/vm/modules.sh $*
	@selftests/vm/initramfs.sh $*

vm-programs: kernel-scripts
	@scripts/deps.sh vm
	$(call parallel,$(VM_PROGRAMS),the simulator and the tools)

quick-programs:
	@scripts/deps.sh tools kernel vm test
	@$(MAKE) vm-programs
	$(call parallel,$(HOST_TESTS) $(B)/checked/edipctl $(OVERLAYS),the tests)

test-programs: quick-programs
	@scripts/deps.sh desktop cross more
	$(call parallel,$(FUZZERS) $(GUEST_ARM64) $(GUEST_I386) $(B)/dashboard,the further tests)

demo:
	@scripts/deps.sh tools kernel vm $(if $(filter console failsafe,$(CLIENT)),,desktop)
	@$(MAKE) vm-programs kernel-$(KERNEL) $(if $(filter dashboard,$(CLIENT)),$(B)/dashboard)
	@selftests/vm/demo.sh '$(KERNEL)' '$(MODEL)' '$(BUS)' '$(CLIENT)'

animation:
	@scripts/deps.sh tools kernel vm desktop test
	@$(MAKE) vm-programs kernel-$(KERNEL) $(B)/dashboard
	@selftests/vm/film.sh '$(KERNEL)' Documentation/images/demo.gif

# A scenario that is named may need anything.
test: $(if $(SCENARIOS),test-programs,quick-programs)
	@$(MAKE) kernel-$(KERNEL) $(if $(filter arm64%,$(SCENARIOS)),kernel-6.12-arm64)
	@selftests/run.sh $(if $(SCENARIOS),vm,quick) $(KERNEL) $(SCENARIOS)

test-more: test-programs
	@$(MAKE) kernel-$(KERNEL) kernel-6.12-arm64
	@selftests/run.sh more $(KERNEL)

test-toolkits: test-programs
	@scripts/deps.sh toolkits
	@$(MAKE) kernel-$(KERNEL) $(B)/sdl-drag
	@selftests/run.sh vm $(KERNEL) toolkits toolkits_turned tune

test-host: test-programs
	@selftests/run.sh host

test-slow: test-programs kernel-6.12-amd64 kernel-6.12-arm64 kernel-6.1-amd64
	@scripts/deps.sh armhf
	@$(MAKE) $(GUEST_ARMHF) kernel-6.1-armhf
	@selftests/run.sh vm 6.12-amd64 flash dashboard_turned late unbind_100 armhf slow
	@selftests/run.sh vm 6.1-amd64 more quick slow

test-contact: vm-programs kernel-$(KERNEL)
	@selftests/run.sh vm $(KERNEL) contact_even contact_odd contact_pairs contact_buses

test-faults: kernel-scripts
	$(call parallel,$(B)/soak-link,the soak)
	@selftests/host/faults.sh '$(FAULTS)' '$(SEED)'

test-igt: vm-programs
	@scripts/deps.sh packages
	@selftests/vm/igt.sh $(KERNEL) $(PROGRAMS)

test-debug: test-programs
	@scripts/deps.sh debug
	$(if $(SCENARIOS),,$(call parallel,$(HOST_TESTS:$(B)/%=$(B)/gcov/%),the tests for coverage))
	@selftests/vm/debug.sh $(SCENARIOS)

test-builds:
	@scripts/deps.sh kernel cross armhf debug
	@selftests/builds.sh

test-board: quick-programs
	@scripts/deps.sh armhf debug board
	@selftests/run.sh board

test-packages: deb vm-programs kernel-6.12-amd64
	@scripts/deps.sh packages
	@selftests/vm/packages.sh

fuzz: test-programs
	@selftests/fuzz/run.sh $(SECONDS)

bench: kernel-scripts
	@scripts/deps.sh bench
	$(call parallel,$(B)/edip-bench $(B)/edipctl,the benchmark)
	@$(if $(TRACES),,$(MAKE) vm-programs kernel-$(KERNEL))
	@selftests/bench/run.sh $(KERNEL) $(TRACES)

lint: kernel-scripts $(B)/shim/.done
	@scripts/deps.sh lint desktop
	@scripts/lint.sh $(HOST_FLAGS) $(TEST_FLAGS) $(call package_flags,sdl2 gtk+-3.0 $(EDIPCTL_PACKAGES))

docs:
	@scripts/deps.sh lint
	@/usr/bin/python3 -m sphinx -qW -d $(B)/doctrees Documentation $(B)/docs

clean:
	rm -rf $(B)
	[ ! -e Module.symvers ] || $(MAKE) -C $(KDIR) M=$(CURDIR) clean

.PHONY: all help kernel-scripts vm-programs quick-programs test-programs demo animation test \
	test-more test-toolkits test-host test-slow test-debug \
	test-contact test-faults test-igt test-builds test-board test-packages fuzz bench lint docs clean
