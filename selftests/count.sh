#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Counts the results in a KTAP log, and fails if any did. A skip is not a pass.
exec awk '/^ok .*# SKIP/ { skipped++; next } /^ok / { passed++ } /^not ok / { failed++ }
	END {
		if (skipped)
			printf "%d skipped\n", skipped
		printf "%d passed, %d failed\n", passed, failed
		exit failed || !passed
	}' "$1"
