"""Runs msdpctl import, and msdpd on its result.

To start msdpctl costs far more than to import a text. So with --sanitizers, a text that needs no
option goes to the plain bare_import at first, and at the end one sanitized program imports those
texts that came from tests under ASan.
"""

import functools
import re
import subprocess

from .base import BUILD, PLAIN_BUILD

ASAN_BUILD = PLAIN_BUILD / "asan"
REPLAY_MAX_BYTES = 65535
postponed = set()
uses_bare_import = False


def replay_under_asan(directory):
    """Gives the postponed texts to the importer's fuzz target, as if they were its corpus."""
    corpus = directory / "tests/fuzz/corpus/import"
    corpus.mkdir(parents=True)
    for number, text in enumerate(sorted(postponed)):
        (corpus / str(number)).write_bytes(text)
    run = subprocess.run([ASAN_BUILD / "tests/fuzz/import_test"], env={"srcdir": directory},
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    assert run.returncode == 0 and run.stdout.count(" OK ]") == len(postponed), run.stdout[-6000:]


class Import:
    def __init__(self, source, *options):
        piped = isinstance(source, (str, bytes))
        source = source.encode() if isinstance(source, str) else source
        command = [BUILD / "msdpctl", "import", "-" if piped else source, *options]
        if uses_bare_import and piped and not options and len(source) <= REPLAY_MAX_BYTES:
            command = [PLAIN_BUILD / "bare_import"]
            if BUILD.directory == ASAN_BUILD:
                postponed.add(source)
        run = subprocess.run(command, input=source if piped else b"", capture_output=True,
                             timeout=60)
        self.status = run.returncode
        self.text, self.report = run.stdout.decode(), run.stderr.decode()
        assert "Sanitizer" not in self.report and "runtime error" not in self.report
        self.remarks = {}
        for line, kind in re.findall(r"^\S+:(\d+): ([a-z ]+):", self.report, re.M):
            self.remarks.setdefault(kind, set()).add(int(line))
            assert f"! line {line}: {kind}: " in self.text or not self.text

    def check(self):
        """Holds the promise that the result loads or says what is missing."""
        run = load(self.text)
        gaps = re.findall("^FILL-IN", self.text, re.M)
        assert self.status == run.returncode == bool(gaps), self.report + run.stderr
        assert len(gaps) == self.report.count(": fill in: ")
        assert run.stderr.count("to be filled in") == min(len(gaps), 20)
        return self

    def with_suggestions(self):
        """The result, with the mark taken off each suggested line."""
        return re.sub("(?m)^!(?=[a-z])", "", self.text)


@functools.cache
def load(text):
    """This runs little but the parser of core/, so the plain build will do."""
    return subprocess.run([PLAIN_BUILD / "msdpd", "-nv", "--show-secrets", "-f", "/dev/stdin"],
                          input=text, capture_output=True, text=True, timeout=60)


def canonical(text):
    run = load(text)
    assert run.returncode == 0, run.stderr + text
    return run.stdout
