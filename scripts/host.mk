# SPDX-License-Identifier: GPL-2.0
# Host programs. Each flavour has its own objects under $(B)/FLAVOUR.

WARNINGS := -Wall -Wextra -Werror -Wno-unused-parameter -Wno-missing-field-initializers \
	-Wno-sign-compare
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
HOST_FLAGS = -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing $(WARNINGS) -I$(B)/shim -Iuapi
# A cross-compiler must not see this machine's headers, so only the tests get them.
TEST_FLAGS := -isystem $(CACHE)/scripts/tools/testing/selftests -isystem /usr/include/libdrm

# The driver's portable files
sources = $(basename $(wildcard $(addsuffix /*.c,$1)))
SYNTAX := $(call sources,driver/commands)
LINK := $(call sources,driver/link)
PLANNER := $(call sources,driver/trials driver/planner driver/planner/*)

SIM_ALL := $(call sources,userspace-tools/edip-sim userspace-tools/common)
SIM_SERVER := $(addprefix userspace-tools/edip-sim/,main window port uart relay control snapshot)
SIM_CORE := $(filter-out $(SIM_SERVER),$(SIM_ALL))
edipctl_parts = $(call sources,$(addprefix userspace-tools/edipctl/,$1))
EDIPCTL_BASE := $(call edipctl_parts,base) userspace-tools/common/encoding
COMPILER := $(EDIPCTL_BASE) $(call edipctl_parts,images fonts project language)
EDIPCTL := $(call sources,userspace-tools/edipctl) $(COMPILER) $(call edipctl_parts,commands learn setup) \
	userspace-tools/common/likeness
LIBRARY_USERS := $(addprefix userspace-tools/edipctl/,base/recode base/xz fonts/gzip fonts/system \
	images/magick images/png)
MINIMAL := $(filter-out $(LIBRARY_USERS),$(EDIPCTL)) $(call edipctl_parts,minimal) $(SYNTAX) $(PLANNER)
EDIPCTL_PACKAGES := libpng GraphicsMagick freetype2 fontconfig liblzma zlib
EDIPCTL_LIBS = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(EDIPCTL_PACKAGES)) -lm -pthread
# Warnings in the libraries' headers are not ours.
package_flags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $1))
# These need more of a kernel, which selftests/host/kernel plays.
HOSTED := $(filter-out %/presses %/sysfs %/kms %/fbdev %/vblank,$(call sources,driver/core driver/display)) \
	$(addprefix driver/io/,gpio inputs outputs safe backlight) driver/control/owner
RIG := $(SYNTAX) $(LINK) $(PLANNER) $(HOSTED) $(SIM_CORE) $(call sources,selftests/host/kernel) \
	$(addprefix selftests/host/,rig wire pictures)
RIG_LIBS := -Wl,--wrap=edip_pace_sent,--wrap=edip_repair_step

objects = $(addprefix $(B)/$1/,$(addsuffix .o,$2))

# linux/errno.h is missing here because the C library includes the real one.
SHIMMED := bitmap bitops bits completion ctype delay export kernel ktime log2 math math64 minmax sched \
	semaphore stdarg string swab tracepoint
HOSTED_SOURCES := $(HOSTED:=.c) driver/edip.h driver/presses.h driver/core/core.h \
	driver/display/display.h driver/io/ports.h driver/control/control.h
HOSTED_HEADERS = $(filter-out $(SHIMMED:%=linux/%.h) linux/errno.h, \
	$(shell sed -n 's/^.include <\(.*\)>/\1/p' $(HOSTED_SOURCES) | sort -u))
$(B)/hosted/.done: $(HOSTED_SOURCES) scripts/host.mk
	@for h in $(HOSTED_HEADERS); do \
		mkdir -p $(@D)/$${h%/*}; \
		[ -e $(@D)/$$h ] || echo '#include "$(CURDIR)/selftests/host/kernel/kernel.h"' >$(@D)/$$h; \
	done
	@touch $@

$(B)/shim/.done: scripts/host.mk | $(B)/hosted/.done
	@mkdir -p $(@D)/linux $(@D)/trace
	@touch $(@D)/trace/define_trace.h
	@for h in $(SHIMMED); do \
		echo '#include "$(CURDIR)/userspace-tools/kernel-shim/kernel-shim.h"' >$(@D)/linux/$$h.h; \
	done
	@printf '#include_next <linux/types.h>\n#include <linux/kernel.h>\n' >$(@D)/linux/types.h
	@touch $@

RIG_FLAVOURS := asan bench fuzz gcov
RIG_USERS := driver/core driver/display driver/io driver/control selftests
$(foreach f,$(RIG_FLAVOURS),$(RIG_USERS:%=$(B)/$f/%/%.o)): EXTRA_FLAGS = -I$(B)/hosted

SANITISE := -fsanitize=address,undefined -fno-sanitize-recover=all
CC_release = $(CC) $(CPPFLAGS) $(CFLAGS)
# Its own flags make it small. A board's compiler may warn of anything, as gcc does of musl's ioctl().
GIVEN_CFLAGS := $(if $(filter file,$(origin CFLAGS)),,$(CFLAGS))
CC_minimal = $(CC) -Os -fno-asynchronous-unwind-tables -ffunction-sections -fdata-sections \
	$(CPPFLAGS) $(GIVEN_CFLAGS)
$(B)/minimal/%.o: EXTRA_FLAGS = -Wno-error -Wno-overflow
CC_asan = $(CC) -O2 -g $(SANITISE)
# As in the kernel, no vector instructions.
CC_bench = $(CC) -O2 -g -fno-tree-vectorize
CC_fuzz = clang -O2 -g $(SANITISE) -fsanitize=fuzzer-no-link
CC_gcov = $(CC) -O1 --coverage
CC_x86 = $(CC) -O2
CC_i386 = i686-linux-gnu-gcc -O2
CC_armhf = arm-linux-gnueabihf-gcc -O2 -D_FILE_OFFSET_BITS=64
CC_arm64 = aarch64-linux-gnu-gcc -O2

# V=1 names each file.
progress = $(if $(V),echo '  $1      $2',:)

define flavour
$(B)/$1/%.o: %.c $(B)/shim/.done
	@$$(call progress,CC,$$@)
	@mkdir -p $$(@D)
	@$$(CC_$1) $$(HOST_FLAGS) $$(if $$(filter selftests/%,$$<),$(TEST_FLAGS)) $$(EXTRA_FLAGS) \
		-MMD -MP -c $$< -o $$@
endef
$(foreach f,release minimal asan bench fuzz gcov x86 i386 arm64 armhf,$(eval $(call flavour,$f)))
-include $(shell find $(B) \( -name deb -o -name kernel -o -name vm \) -prune -o -name '*.d' -print 2>/dev/null)
.SECONDARY:

# Another compiler rebuilds the tools, but installing without naming one takes them as they are.
NAMED_CC := $(CROSS_COMPILE)$(filter-out default,$(origin CC))
$(B)/release/compiler $(B)/minimal/compiler: $(if $(NAMED_CC)$(if $(filter install%,$(MAKECMDGOALS)),,building),FORCE)
	@mkdir -p $(@D)
	@echo '$(CC)' | cmp -s - $@ || echo '$(CC)' >$@
$(call objects,release,$(SIM_ALL) $(EDIPCTL) $(SYNTAX) $(PLANNER) $(addprefix userspace-tools/examples/,counter dim)): \
	$(B)/release/compiler
$(call objects,minimal,$(MINIMAL)): $(B)/minimal/compiler
.PHONY: FORCE

link = @$(call progress,LD,$@); $(CC_$1) $(LDFLAGS) $^ $2 -o $@

# The simulator never sees the driver's headers.
$(call objects,release,$(SIM_ALL)): HOST_FLAGS := $(filter-out -I%,$(HOST_FLAGS))
# Without SDL it has no window.
SDL = $(shell $(PKG_CONFIG) --exists sdl2 && echo sdl2)
%/edip-sim/window.o: EXTRA_FLAGS = $(if $(SDL),$(call package_flags,sdl2),-DNO_WINDOW)
%/edip-sim/snapshot.o %/images/png.o: EXTRA_FLAGS = $(call package_flags,libpng)
%/images/magick.o: EXTRA_FLAGS = $(call package_flags,GraphicsMagick)
%/fonts/system.o: EXTRA_FLAGS = $(call package_flags,freetype2 fontconfig)

$(B)/edip-sim: $(call objects,release,$(SIM_ALL))
	$(call link,release,$(shell $(PKG_CONFIG) --libs $(SDL) libpng))

$(B)/edipctl: $(call objects,release,$(EDIPCTL) $(SYNTAX) $(PLANNER))
	$(call link,release,$(EDIPCTL_LIBS))

# It is always linked afresh, since LDFLAGS may have changed, and stripped unless CFLAGS has -g.
$(B)/minimal/edipctl: $(call objects,minimal,$(MINIMAL)) FORCE
	@$(call progress,LD,$@)
	@$(CC_minimal) $(LDFLAGS) -Wl,--gc-sections $(if $(filter -g%,$(GIVEN_CFLAGS)),,-s) \
		$(filter %.o,$^) -lm -pthread -o $@

# The host's tests run this one.
$(B)/checked/edipctl: $(call objects,asan,$(EDIPCTL) $(SYNTAX) $(PLANNER))
	@mkdir -p $(@D)
	$(call link,asan,$(EDIPCTL_LIBS))

$(B)/test-%: $(call objects,asan,selftests/host/test-% selftests/host/check $(RIG))
	$(call link,asan,$(RIG_LIBS) -llzma)

$(B)/gcov/test-%: $(call objects,gcov,selftests/host/test-% selftests/host/check $(RIG))
	$(call link,gcov,$(RIG_LIBS) -llzma)

$(B)/edip-bench: $(call objects,bench,$(call sources,selftests/bench) selftests/host/trace $(RIG))
	$(call link,bench,$(RIG_LIBS) -Xlinker --wrap=edip_plan_update -Xlinker --wrap=edip_plan_slice \
		-llzma -llz4 -lz -lm)

$(B)/soak-link: $(call objects,bench,selftests/host/test-faults selftests/host/check $(RIG))
	$(call link,bench,$(RIG_LIBS))

%/examples/dashboard.o: EXTRA_FLAGS = $(call package_flags,gtk+-3.0)
$(B)/dashboard: $(call objects,release,userspace-tools/examples/dashboard)
	$(call link,release,$(shell $(PKG_CONFIG) --libs gtk+-3.0) -lm)

%/guest/demos/sdl-drag.o: EXTRA_FLAGS = $(call package_flags,sdl2)
$(B)/sdl-drag: $(call objects,release,selftests/guest/demos/sdl-drag)
	$(call link,release,$(shell $(PKG_CONFIG) --libs sdl2))

$(B)/counter $(B)/dim: $(B)/%: $(call objects,release,userspace-tools/examples/%)
	$(call link,release)

# The guest's programs. The static ones run without the host's root, and on arm64.
GUEST_LIB := $(addprefix selftests/guest/lib/,simulator panel files suspend evdev lines) \
	selftests/host/check selftests/host/pictures
GUEST_STATIC := sim pump hold-line wait-for-panel test-fbdev test-input test-pins \
	test-recovery test-control test-paper test-suspend test-consumers test-allocations \
	test-interrupt test-relays test-keys fb-sum bare-sender
GUEST_DYNAMIC := test-drm test-unbind test-soak test-writers measure same-picture every-command
DYNAMIC_LIB := selftests/guest/lib/card selftests/guest/lib/load selftests/host/trace \
	$(EDIPCTL_BASE) $(SYNTAX) $(GUEST_LIB)

# The arguments are the architecture, the name, its other sources and the linker's flags.
define guest
$(B)/guest-$1/$2: $(call objects,$1,selftests/guest/$(if $(filter test-%,$2),tests,tools)/$2 $3)
	@mkdir -p $$(@D)
	$$(call link,$1,$4)
endef
$(foreach arch,x86 i386 arm64 armhf,$(foreach name,$(GUEST_STATIC), \
	$(eval $(call guest,$(arch),$(name),$(GUEST_LIB),-static))))
$(foreach name,$(GUEST_DYNAMIC), \
	$(eval $(call guest,x86,$(name),$(DYNAMIC_LIB),-Xlinker --as-needed -ldrm -llzma -lpng)))

GUEST := $(addprefix $(B)/guest-x86/,$(GUEST_STATIC) $(GUEST_DYNAMIC))
GUEST_I386 := $(B)/guest-i386/test-control
GUEST_ARM64 := $(addprefix $(B)/guest-arm64/,sim test-fbdev test-consumers fb-sum)
GUEST_ARMHF := $(addprefix $(B)/guest-armhf/,sim test-fbdev test-input test-consumers)

HOST_TESTS := $(patsubst selftests/host/%.c,$(B)/%,$(wildcard selftests/host/test-*.c))
FUZZERS := $(patsubst selftests/fuzz/%.c,$(B)/%,$(wildcard selftests/fuzz/fuzz-*.c))

# The dictionary's tests learn theirs with edipctl's own code.
LEARNER := $(EDIPCTL_BASE) selftests/host/lesson $(addprefix userspace-tools/edipctl/, \
	images/album images/image project/project project/layout project/stream project/contents) \
	$(filter-out %/standard,$(call edipctl_parts,learn))
LEARNERS := dictionary failsafe glass readings resets
$(B)/edip-bench: $(call objects,bench,$(LEARNER))
$(addprefix $(B)/test-,$(LEARNERS)): $(call objects,asan,$(LEARNER))
$(addprefix $(B)/gcov/test-,$(LEARNERS)): $(call objects,gcov,$(LEARNER))
$(B)/test-readings: $(call objects,asan,selftests/host/digits)
$(B)/gcov/test-readings: $(call objects,gcov,selftests/host/digits)
$(B)/test-readings $(B)/gcov/test-readings: RIG_LIBS += -lfreetype
$(B)/asan/selftests/host/digits.o $(B)/gcov/selftests/host/digits.o: \
	EXTRA_FLAGS = $(call package_flags,freetype2)
$(B)/fuzz-dictionary: $(call objects,fuzz,$(LEARNER))
$(addprefix $(B)/fuzz-,project flash fonts): $(call objects,fuzz,$(COMPILER))
$(B)/fuzz-project: LDFLAGS += -Wl,--wrap=find_path,--wrap=find_file,--wrap=take_file,--wrap=font_from_system
$(FUZZERS): $(B)/fuzz-%: $(call objects,fuzz,selftests/fuzz/fuzz-% $(RIG))
	$(call link,fuzz,-fsanitize=fuzzer $(RIG_LIBS) $(EDIPCTL_LIBS))
