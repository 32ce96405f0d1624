"""What comes back after a stop or a kill."""

import itertools
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from lab import Lab, Peer, sa, sources, wait_for
from lab.snmp import ALARM, MODES, Snmptrapd
from lab.store import Store, alarms, kill
from lab.streams import Events

A, B = "127.0.0.1", "127.0.0.2"
SOURCE, GROUP, OTHER = "192.0.2.1", "233.252.0.1", "233.252.0.2"


def entries(daemon):
    return {entry["group"]: entry for entry in daemon.get("sa-cache")["entries"]}


def stop(daemon):
    assert daemon.stop() == 0


@pytest.mark.threads
@pytest.mark.waits(8)
@pytest.mark.parametrize("end", [stop, pytest.param(kill, marks=pytest.mark.once)])
def test_the_cache_the_alarms_and_the_event_ids_go_on(lab, end):
    store = Store(lab)
    config = ("ip msdp sa-hold-time 60\nwatch quiet group 233.252.0.77 overdue 1\n"
              "alarm peer-down off\n")
    daemon = store.start(config, [A, B])
    wait_for(lambda: alarms(daemon))
    events = Events(lab, daemon)
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [(SOURCE, GROUP), (SOURCE, OTHER)]))
    seen = [events.read() for _ in range(3)]
    for _ in range(4):
        time.sleep(1)
        peer.send(sa(A, [(SOURCE, GROUP)]))
    wait_for(lambda: entries(daemon)[GROUP]["in_sas"] == 5)
    before, raised, read_at = entries(daemon), alarms(daemon), time.monotonic()
    assert len(raised) == 1
    time.sleep(1.5)
    store.catch_up()
    end(daemon)

    daemon = store.start(config, [A, B])
    elapsed = time.monotonic() - read_at
    after = entries(daemon)
    slack = time.monotonic() - read_at - elapsed
    for group in (GROUP, OTHER):
        assert after[group]["first_seen"] == before[group]["first_seen"]
        lost = before[group]["expires_in_seconds"] - elapsed - after[group]["expires_in_seconds"]
        assert -1.1 < lost < 2.1 + slack
    assert sorted(Peer.connect(lab, B).read_entries(2)) == [(SOURCE, GROUP, A), (SOURCE, OTHER, A)]
    assert alarms(daemon) == raised and "raised (" not in daemon.log()

    resumed = Events(lab, daemon, last_id=seen[0]["id"])
    assert [resumed.read() for _ in seen[1:]] == seen[1:]
    assert end is kill or resumed.read()["type"] == "peer-down"
    assert resumed.read()["peer"] == B
    token, sa_number, other = seen[-1]["id"].split("-")
    ahead = Events(lab, daemon, last_id=f"{token}-{sa_number}0-{other}0")
    assert [ahead.read()["type"] for _ in range(2)] == ["lost", "peer-up"]

    Peer.connect(lab, A).send(sa(A, [(SOURCE, "233.252.0.77")]))
    daemon.wait_for_log(f"alarm {raised[0]['id']} cleared")
    store.catch_up()
    assert store.rows("SELECT count(*), count(ended) FROM lifetimes") == [(3, 0)]
    assert store.rows("SELECT reason FROM gaps") == [("stopped" if end is stop else "killed",)]


@pytest.mark.once
@pytest.mark.waits(6)
@pytest.mark.parametrize("mode", MODES)
def test_a_restored_alarm_sends_no_second_trap_but_its_clearing_sends_one(lab, mode):
    receiver, snmpd = Snmptrapd(lab), MODES[mode](lab).start()
    store = Store(lab, snmpd.state if mode == "own" else None)
    config = (f"{snmpd.line}snmp-server enable traps alarms\nalarm peer-down off\n"
              f"watch feed group {GROUP} overdue 1\n")
    raised, cleared = f"OID: {ALARM}.0.2", f"OID: {ALARM}.0.3"
    daemon = store.start(config, [A])
    receiver.wait_for_log(raised)
    store.catch_up()
    kill(daemon)
    daemon = store.start(config, [A])
    peer = Peer.connect(lab, A)
    receiver.wait_for_traps(1)
    time.sleep(2.5)  # longer than the watch would need to raise it anew

    def announce_until_cleared():
        peer.send(sa(A, [(SOURCE, GROUP)]))
        return cleared in receiver.log()
    wait_for(announce_until_cleared)
    traps = [line.split("\t")[2:] for line in receiver.log().splitlines() if ALARM in line][:2]
    assert [trap[0].split(" = ")[1] for trap in traps] == [raised, cleared]
    assert traps[0][1:] == traps[1][1:]


def stopped_with_entries(lab, config=""):
    store = Store(lab)
    daemon = store.start(config, [A])
    Peer.connect(lab, A).send(sa(A, [(SOURCE, GROUP), (SOURCE, OTHER)]))
    daemon.wait_for_sa_count(2)
    stop(daemon)
    return store


def reasons(store):
    store.catch_up()
    return [reason for reason, in store.rows("SELECT reason FROM lifetimes ORDER BY id")]


def set_the_wall_clock(store, milliseconds):
    """To msdpd, moving every stored date back is the same as setting the clock forward."""
    store.change(f"""
        UPDATE runs SET began = began - {milliseconds}, ended = ended - {milliseconds},
                        boot_date = boot_date - {milliseconds};
        UPDATE lifetimes SET began = began - {milliseconds};""")


def test_downtime_counts_whatever_the_wall_clock_says(lab):
    store = stopped_with_entries(lab)
    set_the_wall_clock(store, 86_400_000)
    daemon = store.start(peers=[A])
    assert len(daemon.cache()) == 2
    stop(daemon)
    store.change("UPDATE runs SET hold_seconds = 1")
    time.sleep(1)
    set_the_wall_clock(store, -86_400_000 - 1000)
    assert store.start("ip msdp sa-hold-time 3600", [A]).cache() == []
    wait_for(lambda: reasons(store) == ["expired"] * 2)


def test_no_entry_comes_back_after_a_reboot(lab):
    store = stopped_with_entries(lab)
    store.change("UPDATE runs SET boot_id = 'another'")
    assert store.start(peers=[A]).cache() == [] and reasons(store) == ["not-restored"] * 2


def test_a_line_turns_restoring_off(lab):
    store = stopped_with_entries(lab)
    events = store.rows("SELECT * FROM events")
    daemon = store.start("warm-restart off", [A])
    assert daemon.cache() == [] and reasons(store) == ["not-restored"] * 2
    assert events and store.rows("SELECT * FROM events")[:len(events)] == events
    stop(daemon)
    assert store.start(peers=[A]).cache() == []


def test_entries_of_a_peer_with_a_host_name_come_back_if_the_filter_allows(lab):
    store = stopped_with_entries(lab)
    store.change(f"INSERT INTO host_names VALUES (1, 'localhost', {0x7f000001})")
    daemon = store.start(f"access-list 101 permit ip any host {GROUP}\n"
                         "ip msdp sa-filter in localhost list 101", ["localhost"])
    assert daemon.cache() == [(SOURCE, GROUP, A)] and reasons(store) == [None, "sa-filter"]
    assert store.rows("SELECT name FROM host_names") == [("localhost",)]
    assert Peer.connect(lab, A)


def announce_until_killed(peer, batches, sent):
    try:
        for batch in batches:
            peer.send(sa(A, batch))
            sent.append((time.monotonic(), batch))
            time.sleep(0.05)
    except OSError:
        pass


def kill_again_and_again(seed, kills):
    """Returns the most seconds that a kill lost."""
    chance, worst, killed_at, must_have, sent = random.Random(seed), 0, 0, set(), []
    pairs = iter(sources(40_000))
    batches = (list(itertools.islice(pairs, 20)) for _ in itertools.count())
    with Lab() as lab:
        store = Store(lab)
        for run in range(kills + 1):
            daemon = store.start("ip msdp sa-hold-time 3600", [A])
            cached = {(source, group) for source, group, _ in daemon.cache()}
            assert must_have <= cached
            lost = [when for when, batch in sent if not set(batch) <= cached]
            worst = max(worst, killed_at - lost[0]) if lost else worst
            must_have, sent = cached, []
            if run == kills:
                return worst
            sender = threading.Thread(target=announce_until_killed,
                                      args=(Peer.connect(lab, A), batches, sent))
            sender.start()
            time.sleep(chance.uniform(0, 4))
            killed_at = time.monotonic()
            kill(daemon)
            sender.join()
            store.check()


@pytest.mark.once
@pytest.mark.waits(40)
def test_each_of_100_kills_loses_at_most_two_seconds_and_leaves_a_sound_store():
    with ThreadPoolExecutor(10) as pool:
        worst = list(pool.map(kill_again_and_again, range(10), [10] * 10))
    print("the most seconds lost:", max(worst))
    assert 0 < max(worst) <= 2
