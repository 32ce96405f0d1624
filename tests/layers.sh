#!/usr/bin/env bash
# Holds the source to the layers of docs/architecture.md, and to having no circle among modules.
# A module is a .c file with the .h file of the same name.
set -euo pipefail
cd "${1:-$(dirname "$0")/..}"
status=0

complain() {
    echo "$*" >&2
    status=1
}

# allow DIRECTORY PATTERN...: every include there, other than of a standard C header, fits a pattern.
allow() {
    local directory=$1 patterns
    shift
    patterns=$(IFS='|' && echo "$*")
    if grep -rnE --include='*.[ch]' '^#include' "$directory" |
        grep -vE "#include .($standard|$directory/|$patterns)"; then
        complain "$directory/ must not include the headers above"
    fi
}

standard='(assert|ctype|errno|inttypes|limits|std(arg|atomic|bool|def|int|io|lib)|strings?)\.h'
system='(sys|arpa|netinet)/|(fcntl|getopt|grp|libgen|netdb|poll|pthread|semaphore|signal|time|unistd)\.h'

# A directory of core/ includes only itself and those before it.
core_order=(base wire cache route policy config event peer rpf sa pim speaker report)
lower=
for directory in "${core_order[@]}"; do
    allow "core/$directory" "core/($lower)/" '(arpa/inet|fnmatch|iconv|time)\.h'
    lower+="${lower:+|}$directory"
done
for path in core/*; do
    [[ " ${core_order[*]} " == *" ${path#core/} "* ]] || complain "$path has no place in the order"
done

# The speaker's struct is for the sources of two directories, so no header may pass it on.
if grep -rn --include='*.[ch]' '^#include "core/speaker/wiring\.h"' agent core mib rest |
    grep -vE '^core/(speaker|report)/[a-z_]+\.c:'; then
    complain "only the .c files of core/speaker and core/report may include wiring.h"
fi

# Outside core/, the speaker is reached through core/speaker and core/report alone.
reports='core/(base|report)/'
host='core/(base|wire|cache|route|policy|config|speaker|report)/'

allow mib "$reports" "$system" net-snmp/
allow rest "$reports" 'core/(speaker/commands|config/config)\.h' "$system" gnutls/ linux/ \
    '(jansson|microhttpd)\.h'
allow agent/common core/base/
allow agent/client agent/common/ 'core/(base|config|policy)/' "$system" curl/ \
    '(fnmatch|histedit|iconv|jansson|locale|regex|termios|wchar)\.h'
allow agent/daemon agent/common/ "$host" '(mib|rest)/' "$system" \
    '(event2|libmnl|linux|net|netpacket|systemd)/' '(cap-ng|ifaddrs|malloc|pwd|sqlite3)\.h'

if grep -rnE '\b(fopen|fread|fgets|getline|getc|fgetc|stdin|stdout|stderr)\b' core; then
    complain "core/ must not read files, and prints only to the stream that it is given"
fi
if grep -rnE '\b(time|clock|clock_gettime|gettimeofday|localtime(_r)?|mktime)\(' core; then
    complain "core/ must not read a clock or the time zone"
fi

# Without a header of its own, a file could be part of a circle that no include shows.
while read -r source; do
    [ -e "${source%.c}.h" ] || complain "$source has no header"
done < <(find agent core mib rest -name '*.c' ! -name main.c)

if ! grep -rE --include='*.[ch]' '^#include "' agent core mib rest |
    sed -E 's/\.[ch]:#include "/ /; s/\.h".*//' | tsort >/dev/null; then
    complain "the modules above include each other in a circle"
fi
exit "$status"
