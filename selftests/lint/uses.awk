# SPDX-License-Identifier: GPL-2.0-only
#
# Print which C file uses which.  Pass 1 notes where each global function and
# variable is defined, which in the kernel's style is on a line with no indent.
# Pass 2 looks for those names in the other files.

function code(line,    kept, at) {
	gsub(/"([^"\\]|\\.)*"/, "", line)
	while ((at = index(line, comment ? "*/" : "/*"))) {
		if (!comment)
			kept = kept substr(line, 1, at - 1)
		line = substr(line, at + 2)
		comment = !comment
	}
	return comment ? kept : kept line
}

pass == 2 && /^#include "/ {
	split($0, quoted, "\"")
	path = quoted[2]
	folder = FILENAME
	sub(/[^\/]*$/, "", folder)
	# A bare name is beside the file or, failing that, at the top.
	if (!sub(/^\.\.\//, "", path) && (folder path) in files)
		path = folder path
	print "includes", FILENAME, path
}

{ files[FILENAME] }

FILENAME !~ /\.c$/ { next }

{ $0 = code($0) }

pass == 1 && /^[a-z]/ && !/^(static|extern|typedef) / && previous !~ /^static[^;{]*$/ &&
    match($0, /[a-z_0-9]+(\(|(\[.*\])* =)/) && !/\);$/ {
	name = substr($0, RSTART)
	sub(/[^a-z_0-9].*/, "", name)
	home[name] = FILENAME
}

{ previous = $0 }

pass == 2 {
	# Members have names of their own.
	gsub(/(\.|->|struct |enum )[a-z_0-9]+/, "")
	for (i = split($0, words, /[^A-Za-z_0-9]+/); i; i--)
		if (words[i] in home && home[words[i]] != FILENAME)
			print "calls", FILENAME, home[words[i]]
}
