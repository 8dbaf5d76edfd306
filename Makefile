B ?= build
CACHE := $(or $(EDIP_CACHE),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/edip)
include scripts/host.mk
