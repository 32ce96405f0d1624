#!/usr/bin/env bash
# Builds the fuzz targets with libFuzzer, ASan and UBSan, and runs them side by side.
set -euo pipefail
cd "$(dirname "$0")/../.."

DIRECTORY=build/fuzz
FLAGS="-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
FLAGS+=" -fsanitize-coverage-ignorelist=$PWD/tests/fuzz/unguided.txt"

mapfile -t known < <(ls tests/fuzz/corpus)

usage() {
    echo "usage: $0 [SECONDS] [TARGET...]"
    echo "The default is 600 seconds, and all targets: ${known[*]}"
}

build() {
    local programs=("${targets[@]/#/tests/fuzz/}")
    [[ -e configure && -e Makefile.in ]] || ./autogen.sh
    mkdir -p "$DIRECTORY"
    [ -e "$DIRECTORY/Makefile" ] || (cd "$DIRECTORY" && "$OLDPWD/configure" -q CC=clang CFLAGS="$FLAGS")
    make -s -C "$DIRECTORY" -j "$(nproc)" LDFLAGS=-fsanitize=fuzzer "${programs[@]/%/_test}" >/dev/null
}

# The words of the strings in these files, as a libFuzzer dictionary.
dictionary() {
    grep -hoE '"[^"]*"' "$@" | grep -oE '[A-Za-z][A-Za-z0-9_-]+' | sort -u | sed 's/.*/"&"/'
}

# New inputs gather in build/, so that each run goes on from the last.
start() {
    local target=$1 work=$DIRECTORY/$1
    mkdir -p "$work/corpus"
    case $target in
    command) dictionary agent/client/{commands,times,shell/{filter,session}}.c ;;
    config | edit) dictionary core/config/*.c ;;
    import) cp tests/routers/*.cfg "$work/corpus" && dictionary agent/client/import/{,*/}*.c ;;
    rest) dictionary rest/*.[ch] ;;
    *) printf '%s\n' '"\x0a--"' ;;
    esac >"$work/dictionary"
    # Leaks are looked for once, at the exit: the speaker is too large to scan after each input.
    CMOCKA_TEST_ABORT=1 "$DIRECTORY/tests/fuzz/${target}_test" -max_total_time="$seconds" \
        -max_len=12000 -timeout=20 -detect_leaks=0 -dict="$work/dictionary" \
        -artifact_prefix="$work/" "$work/corpus" "tests/fuzz/corpus/$target" >"$work/log" 2>&1 &
}

seconds=600
if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    seconds=$1
    shift
fi
[ $# -gt 0 ] || set -- "${known[@]}"
targets=("$@")
for target; do
    case $target in
    -h | --help) usage && exit ;;
    *) [[ " ${known[*]} " = *" $target "* ]] || { usage >&2 && exit 2; } ;;
    esac
done

build
echo "fuzzing ${targets[*]} for $seconds s"
trap 'jobs -p | xargs -r kill' EXIT
declare -A processes
for target; do
    start "$target"
    processes[$target]=$!
done

status=0
for target; do
    log=$DIRECTORY/$target/log
    if wait "${processes[$target]}"; then
        awk -v target="$target" '$2 == "DONE" {
            printf "%s: no fault in %s inputs, which reached %s edges\n", target, substr($1, 2), $4
        }' "$log"
    else
        tail -n 40 "$log"
        echo "$target: FAILED; see $log, and keep the input in tests/fuzz/corpus/$target/"
        status=1
    fi
done
exit "$status"
