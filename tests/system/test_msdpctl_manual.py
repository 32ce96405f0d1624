"""Holds msdpctl.8 to the table of commands, which --help prints."""

import re
import subprocess

import pytest

from lab import BUILD, ROOT

pytestmark = pytest.mark.once


def shape(usage):
    """A command's words, how many arguments it needs, and how many optional groups it has."""
    required, groups = re.subn(r"\[[^]]*\]", "", usage)
    words = required.split()
    return " ".join(filter(str.islower, words)), sum(map(str.isupper, words)), groups


def as_usage(entry):
    """Turns `Ic show peer Op Ar peer` into `show peer [PEER]`."""
    words, is_argument = [], False
    for word in entry.split():
        if word in ("Ic", "Cm", "Ar"):
            is_argument = word == "Ar"
        else:
            words.append({"Op": "[", "Oo": "[", "Oc": "]"}.get(
                word, word.upper() if is_argument else word))
    return " ".join(words) + "]" * entry.split().count("Op")


def test_the_manual_has_each_command_with_its_arguments_and_no_other():
    listed = subprocess.check_output([BUILD / "msdpctl", "--help"], text=True)
    usages = re.findall(r"(?m)^  ([a-z].*?)(?:  |$)", listed.partition("Commands")[2])
    entries = re.findall(r"(?m)^\.It (Ic .*)", (ROOT / "docs/man/msdpctl.8").read_text())
    assert len(usages) > 20
    assert sorted(shape(as_usage(entry)) for entry in entries) == sorted(map(shape, usages))
