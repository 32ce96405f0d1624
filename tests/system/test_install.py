"""What configure says, what `make install` installs, and whether the manual holds together."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from lab import BUILD, ROOT

# In one worker, these share one make install. They then take long, so they start early.
pytestmark = [pytest.mark.once, pytest.mark.xdist_group("install"), pytest.mark.waits(30)]


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    directory = tmp_path_factory.mktemp("installed")
    output("make", "-C", BUILD, "install", f"DESTDIR={directory}")
    return directory / "usr/local"


def page(prefix, name):
    text = output("mandoc", "-Tascii", "-Owidth=1000", prefix / f"share/man/man{name[-1]}/{name}")
    return re.sub(".\b", "", text)


def section(text, title):
    return re.search(rf"(?ms)^{title}\n(.*?)^\S", text)[1]


def test_the_example_in_the_config_man_page_loads(prefix, lab):
    text = page(prefix, "msdpd.conf.5")
    example = section(text, "EXAMPLES").partition(":\n")[2]
    assert "mesh-group" in output(prefix / "sbin/msdpd", "-nv", "-f", lab.write("c", example))


@pytest.mark.parametrize("name, parser", [("msdpd", "agent/daemon/main.c"),
                                          ("msdpctl", "agent/client/main.c")])
def test_every_flag_is_in_the_man_page(prefix, name, parser):
    source = (ROOT / parser).read_text()
    letters = re.search(r'getopt_long\(argc, argv, "(.*?)"', source)[1]
    flags = {f"-{letter}" for letter in letters if letter.isalpha()}
    flags |= {f"--{word}" for word in re.findall(r'\{"([a-z-]{2,})", \w+_argument', source)}
    described = re.findall(r"(?<![\w-])--?[a-z][a-z-]*",
                           section(page(prefix, f"{name}.8"), "DESCRIPTION"))
    assert len(flags) > 5 and flags - set(described) == set()


def test_the_unit_is_valid_and_strict(prefix):
    unit = prefix / "lib/systemd/system/msdpd.service"
    unit.write_text(unit.read_text().replace("/usr/local/", f"{prefix}/"))
    assert output("systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit,
                  stderr=subprocess.STDOUT) == ""
    report = output("systemd-analyze", "security", "--offline=true", unit)
    assert float(re.search(r"level for msdpd.service: (\S+)", report)[1]) <= 2.5


@pytest.mark.parametrize("program", ["sbin/msdpd", "bin/msdpctl"])
def test_the_programs_are_hardened(prefix, program):
    elf = output("readelf", "--wide", "--dynamic", "--segments", "--dyn-syms", prefix / program)
    for sign in (r"Flags: NOW PIE", "GNU_RELRO", r"GNU_STACK .* RW ", "__stack_chk_fail",
                 "__snprintf_chk"):
        assert re.search(sign, elf), sign


def test_the_programs_and_the_package_have_one_version(prefix):
    version = re.match(r"msdpd \((.*?)\)", (ROOT / "debian/changelog").read_text())[1]
    assert output(prefix / "sbin/msdpd", "--version") == f"msdpd {version}\n"
    assert output(prefix / "bin/msdpctl", "--version") == f"msdpctl {version}\n"


def test_the_installed_pages_link_to_files_that_are_there(prefix):
    directory = prefix / "share/doc/msdpd"
    links = {link for path in directory.glob("*.md")
             for link in re.findall(r"\]\(([^#):]+)[#)]", path.read_text())}
    assert len(links) > 10 and {link for link in links if not (directory / link).exists()} == set()


def test_every_link_to_a_section_finds_its_heading():
    def anchors(path):
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                for heading in re.findall(r"(?m)^#+ (.*)", path.read_text())}

    links = {(path.parent / target if target else path, anchor)
             for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
             for target, anchor in re.findall(r"\]\(([^#):]*)#(.*?)\)", path.read_text())}
    assert len(links) > 10
    assert [(path.name, anchor) for path, anchor in links if anchor not in anchors(path)] == []


def test_the_markdown_copies_of_the_man_pages_are_current(tmp_path):
    output(ROOT / "docs/man-to-markdown.sh", tmp_path)
    generated = {path.name: path.read_text() for path in tmp_path.iterdir()}
    committed = {path.name: path.read_text() for path in ROOT.glob("docs/*.[58].md")}
    assert len(generated) == 3 and generated == committed, "run docs/man-to-markdown.sh"


def configure_error(directory, **environment):
    result = subprocess.run([ROOT / "configure", "-q"], cwd=directory, text=True,
                            capture_output=True, env={**os.environ, **environment})
    assert result.returncode != 0
    return result.stderr


def directory_without(directory, originals, is_hidden):
    directory.mkdir()
    for original in {path.name: path for path in originals}.values():
        if not is_hidden(original.name):
            (directory / original.name).symlink_to(original)
    return str(directory)


PACKAGES = {"libevent_core": "libevent-dev", "libmnl": "libmnl-dev", "jansson": "libjansson-dev",
            "libmicrohttpd": "libmicrohttpd-dev", "libcurl": "libcurl4-openssl-dev",
            "libcap-ng": "libcap-ng-dev", "libsystemd": "libsystemd-dev",
            "sqlite3": "libsqlite3-dev", "libedit": "libedit-dev"}


@pytest.mark.parametrize("modules", [["libevent_core"], list(PACKAGES)], ids=["one", "all"])
def test_configure_names_the_package_of_each_missing_library(tmp_path, modules):
    places = output("pkg-config", "--variable=pc_path", "pkg-config").strip().split(":")
    files = [path for place in places for path in Path(place).glob("*.pc")]
    others = directory_without(tmp_path / "pc", files, lambda name: Path(name).stem in modules)
    named = re.findall(r"on Debian, install (\S+)\n",
                       configure_error(tmp_path, PKG_CONFIG_LIBDIR=others))
    assert sorted(named) == sorted(PACKAGES[module] for module in modules)


def test_configure_names_the_package_of_net_snmp(tmp_path):
    (tmp_path / "libnetsnmpagent.a").write_text("!<arch>\n")
    assert "install libsnmp-dev\n" in configure_error(tmp_path, LDFLAGS=f"-L{tmp_path}")


@pytest.mark.parametrize("programs, package", [("gcc|cc|clang", "gcc"), ("pkg-config", "pkgconf")])
def test_configure_names_the_package_of_a_missing_program(tmp_path, programs, package):
    others = directory_without(tmp_path / "bin", Path("/usr/bin").iterdir(),
                               lambda name: re.fullmatch(programs, name))
    assert f"on Debian, install {package}" in configure_error(tmp_path, PATH=others)
