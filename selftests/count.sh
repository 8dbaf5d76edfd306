#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Counts the results in a KTAP log, and fails if any did. A skip is not a pass.
exec awk '/^ok .*# SKIP/ { skipped++; next } /^ok / { passed++ } /^not ok / { failed++ }
	END {
		printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
		exit failed || !passed
	}' "$1"
