#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# On the debug kernel, the last step of a scenario: saves the coverage counts and looks for leaks.
set -e
debug=/sys/kernel/debug

# debugfs gives these files no size, so tar cannot take them directly.
mkdir -p /run/gcov
cd "$debug/gcov$BUILD/kernel/debug-amd64"
find driver -name '*.gcda' -exec cp --parents -t /run/gcov {} +
tar -C /run/gcov -cf "$(mktemp /run/out/gcov-XXXXXX.tar)" driver

echo scan >"$debug/kmemleak"
cat "$debug/kmemleak"
