#!/usr/bin/env bash
# Boots a new Debian 12 in User-Mode Linux, where test_package.py installs and uses the package.
# The guest has a kernel and a disk of its own, and no network beyond itself.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/install/tree.sh
. "$checkout/tests/install/tree.sh"
isolate "$@"

PATIENCE_SECONDS=1200
uml=$checkout/.tools
[ -e "$uml/usr/bin/linux.uml" ] || uml=

# Each directory of tests/release is named after the commit of a release.
add_released_packages() {
    local directory commit source
    for directory in "$checkout"/tests/release/*/; do
        commit=$(basename "$directory") source=$checkout/build/released/$commit
        if ! compgen -G "$source/msdpd_*.deb" >/dev/null; then
            echo "building the package of $commit, from which to upgrade"
            mkdir -p "$source/source"
            git -c safe.directory='*' -C "$checkout" archive "$commit" | tar -x -C "$source/source"
            (cd "$source/source" && ./autogen.sh && DEB_BUILD_OPTIONS=nocheck \
                dpkg-buildpackage --build=binary --no-sign) >"$source/log" 2>&1 || {
                tail "$source/log" >&2
                exit 1
            }
            rm -r "$source/source"
            chown -R --reference="$checkout/build" "$checkout/build/released"
        fi
        cp "$source"/msdpd_*.deb "$tree/proof/released-$commit.deb"
    done
}

fill_tree() {
    mkdir -p "$tree/proof/tests"
    cp "$checkout"/build/deb/msdpd_*.deb "$tree/proof/msdpd.deb"
    add_released_packages
    cp -r "$uml/usr/lib/uml/modules" "$tree/usr/lib/"
    cp -r "$checkout"/tests/{system,install} "$tree/proof/tests/"
    make -s -C "$checkout/build" install DESTDIR="$tree/proof/from-source" >/dev/null
    in_tree apt-get -qq update
    in_tree apt-get -qq --no-install-recommends install systemd-sysv dbus kmod iproute2 procps \
        man-db bash-completion openssl python3-pytest >"$scratch/log" 2>&1
    # These are installed in the guest, so that their services start as they would anywhere.
    in_tree apt-get -qq --no-install-recommends --download-only install /proof/msdpd.deb snmp snmpd
    in_tree depmod "$(basename "$tree"/usr/lib/modules/*)"
    printf '%s\n' veth ipv6 >"$tree/etc/modules" # Debian's snmpd does not start without IPv6
    rm -f "$tree/var/lib/man-db/auto-update" # its index takes long in the guest
    rm "$tree/usr/sbin/policy-rc.d"
    : >"$tree/etc/resolv.conf"
    printf '127.0.0.1 localhost\n127.0.0.2 rp.example.net\n' >"$tree/etc/hosts"
    cat >"$tree/etc/systemd/system/proof.service" <<'END'
[Unit]
Requires=multi-user.target
After=multi-user.target
SuccessAction=poweroff-force
FailureAction=poweroff-force

[Service]
WorkingDirectory=/proof/tests/install
Environment=PYTHONPATH=../system
ExecStart=/bin/sh -c 'python3 -m pytest -v --maxfail=3 --tb=short --color=no; echo "exit status $?"'
StandardOutput=tty
END
}

make_tree --variant=minbase
mount_tree
fill_tree
umount --recursive "$tree"
mkfs.ext4 -q -d "$tree" "$scratch/disk" 2G >/dev/null

echo "booting it"
timeout --kill-after 5 "$PATIENCE_SECONDS" setsid --wait "$uml/usr/bin/linux.uml" mem=1G \
    "ubd0=$scratch/disk" root=/dev/ubda rw quiet "uml_dir=$scratch" con=null con0=null,fd:1 \
    systemd.unit=proof.service systemd.show_status=no </dev/null 2>&1 | tee "$scratch/log" |
    sed -un '/test session starts/,/^exit status/p' || true
grep -q '^exit status 0' "$scratch/log" || {
    grep -q '^exit status' "$scratch/log" || tail -n 30 "$scratch/log" >&2
    exit 1
}
echo "the package works under systemd"
