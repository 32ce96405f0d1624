"""Whatever a release offered is still there and means the same. See tests/release/README.md."""

import hashlib
import time

import pytest

from lab import ROOT, compatible, transcript
from lab.replay import RELEASES, Replay, only_reads, transcripts

pytestmark = [pytest.mark.once, pytest.mark.quick]
PATHS = [path for release in sorted(RELEASES.iterdir()) for path in transcripts(release)]


def changes(replay, step, seconds):
    deadline, pause = time.monotonic() + seconds, 0.05
    while True:
        answer, compare = replay.run(step)
        found = list(compare(step.answer, answer))
        if not found or not only_reads(step) or time.monotonic() > deadline:
            return found
        time.sleep(pause)
        pause = min(pause * 1.5, 0.5)  # each try may start a program


@pytest.mark.parametrize("path", PATHS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_answers_of_a_release_still_hold(lab, path):
    replay, complaints = Replay(lab, path.parent), []
    try:
        for step in transcript.read(path):
            complaints += [f"{step.place}: {step.command}: {change}"
                           for change in changes(replay, step, 0 if complaints else 20)]
    finally:
        assert not complaints, "\n".join(complaints)


def test_a_release_is_recorded():
    assert PATHS


def config_changes(old, new):
    return compatible.config_changes(old, new, {("ip", "msdp", "timer"), ("ip", "msdp", "port")})


@pytest.mark.parametrize("compare, old, additions, breaks", [
    (compatible.json_changes, {"a": [{"b": 1}]}, [{"z": 0, "a": [{"b": 1, "c": 2}]}],
     [{}, {"a": []}, {"a": [{"b": 1}] * 2}, *({"a": [{"b": b}]} for b in (2, "1", 1.0, True))]),
    (compatible.table_changes, ["Peer  AS", "10.0.0.1  7"],
     [["Peer AS Name", "10.0.0.1 7 x", "1 peer"]],
     [["Peer Name AS", "10.0.0.1 x 7"], ["Peer AS", "10.0.0.1 70"], ["Peer AS"],
      ["Peer AS", "10.0.0.1 7", "10.0.0.2 7"]]),
    (compatible.table_changes, ["a,b", "1,"], [["a,b,c", "1,,3"]], [["a,c,b", "1,3,"], ["a;b"]]),
    (compatible.set_changes, ["a 1", "b 2"], [["b 2", "c 3", "a 1"]], [["a 1"], ["a 1", "b 3"]]),
    (config_changes, ["ip msdp timer 30"], [["history keep 90", "ip msdp timer 30"]],
     [[], ["ip msdp timer 3"], ["ip msdp timer 30", "ip msdp port 1"]]),
])
def test_additions_pass_and_other_changes_do_not(compare, old, additions, breaks):
    assert not any(list(compare(old, new)) for new in [old, *additions])
    assert all(list(compare(old, new)) for new in breaks)


def test_the_packaged_configuration_file_is_still_the_released_one():
    """If it changed, dpkg would stop each upgrade to ask whether to replace the operator's file."""
    assert hashlib.sha256((ROOT / "debian/msdpd.conf").read_bytes()).hexdigest() == (
        "6e92f6c261c508839a440f32d88622ecec9490683c3034f1267aab3b88654295")
