# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

# Print the project's files, relative to the top, with or without git.
project_files()
{
	if [ -e "$TOP/.git" ] && command -v git >/dev/null; then
		git -C "$TOP" ls-files --cached --others --exclude-standard
	else
		find "$TOP" -type f ! -name '*.mod.c' -printf '%P\n'
	fi | while read -r file; do
		[ ! -f "$TOP/$file" ] || echo "$file"
	done
}

project_scripts()
{
	project_files | while read -r file; do
		if head -n 5 "$TOP/$file" | grep -Eq '^#!.*[/ ](ba)?sh\b|^# shellcheck shell='; then
			echo "$file"
		fi
	done
}
