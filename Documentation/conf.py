# SPDX-License-Identifier: GPL-2.0-only
project: str = "ptp_ocp with UTC"
highlight_language: str = "none"
html_show_copyright: bool = False
