# SPDX-License-Identifier: GPL-2.0
project: str = "edip"
author: str = "The edip authors"
copyright: str = "2026, the edip authors"
highlight_language: str = "none"
