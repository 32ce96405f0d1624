"""The files for Prometheus, Grafana and Net-SNMP in examples/, each loaded by a real program."""

import json
import re
import time

import pytest
import yaml

from lab import ROOT, Msdpd, Peer, sa, sources, wait_for
from lab.access import TOKEN, make_certificate, tls_lines
from lab.base import tool
from lab.prometheus import Prometheus, SnmpExporter, promtool
from lab.snmp import AGENT, Snmpd, Snmptrapd

pytestmark = pytest.mark.once

A, B = "127.0.0.2", "127.0.0.3"
PROMETHEUS, SNMP = ROOT / "examples/prometheus", ROOT / "examples/snmp"
SPEAKERS = ["127.0.0.1:8639", "127.0.0.1:8640"]
ABSENT = "127.0.0.1:8641"
NAME = '=Zürich "A" <b>\\n'


def load(path):
    return yaml.safe_load(path.read_text())


def alert_rules():
    return [rule for group in load(PROMETHEUS / "alerts.yml")["groups"] for rule in group["rules"]]


def test_promtool_passes_the_config_and_the_tests_of_the_rules():
    promtool("check", "config", PROMETHEUS / "prometheus.yml")
    promtool("test", "rules", PROMETHEUS / "alerts_test.yml")
    tested = {(case["alertname"], "exp_alerts" in case)
              for test in load(PROMETHEUS / "alerts_test.yml")["tests"]
              for case in test["alert_rule_test"]}
    assert tested == {(rule["alert"], fires) for rule in alert_rules() for fires in (True, False)}


def start_fleet(lab):
    """Two speakers in session. The first has a peer at its limit, and one that is down.
    One of its watches is missing. It also has a VRF that is down, with the address of a peer."""
    first = Msdpd(lab, f"""
        rest listen {SPEAKERS[0]}
        ip msdp peer 127.0.1.2 connect-source 127.0.1.1
        ip msdp sa-limit {A} 5
        ip msdp description {B} the "spare" <RP>
        ip msdp vrf red peer {A}
        ip msdp vrf red description {A} in red
        watch present group 224.0.0.0/4
        watch absent group 233.252.0.1 overdue 1
        group-name 233.252.0.1 {NAME}
    """, peers=[A, B])
    second = Msdpd(lab, f"""
        rest listen {SPEAKERS[1]}
        ip msdp peer 127.0.1.1 connect-source 127.0.1.2
        snmp-server host 127.0.0.1 version 2c public
    """)
    peer = Peer.connect(lab, A)
    peer.send(sa(A, sources(5)))
    second.wait_for_sa_count(5)
    first.wait_for_sa_count(5)
    return peer


def start_prometheus(lab):
    config = load(PROMETHEUS / "prometheus.yml")
    config["global"] = {"scrape_interval": "200ms", "evaluation_interval": "200ms"}
    config["rule_files"] = [str(PROMETHEUS / name) for name in config["rule_files"]]
    config["scrape_configs"][0]["static_configs"][0]["targets"] += [SPEAKERS[1], ABSENT]
    return Prometheus(lab, config)


def expand(text, variables):
    return re.sub(r"\$(\w+)", lambda match: variables[match[1]], text)


def choose_all(prometheus, dashboard):
    """The variables as Grafana fills them in for 'All'."""
    variables = {"__rate_interval": "1m", "__range": "6h"}
    for variable in dashboard["templating"]["list"]:
        if variable["type"] == "query":
            selector, label = re.findall(r"label_values\((.*), (\w+)\)", variable["query"])[0]
            values = prometheus.get(f"label/{label}/values",
                                    **{"match[]": expand(selector, variables)})
            assert values, selector
            variables[variable["name"]] = variable.get(
                "allValue", "(" + "|".join(values).replace(".", r"\\.") + ")")
    return variables


def check_dashboard(prometheus):
    dashboard = json.loads((ROOT / "examples/grafana/msdpd.json").read_text())
    variables = choose_all(prometheus, dashboard)
    shown = {}
    for panel in dashboard["panels"]:
        for target in panel["targets"]:
            result = prometheus.query(expand(target["expr"], variables))
            assert result, target["expr"]
            legend = set(re.findall(r"{{(\w+)}}", target.get("legendFormat", "")))
            assert all(legend <= labels.keys() for labels, _ in result), target
            if legend:
                assert len({tuple(labels[name] for name in legend)
                            for labels, _ in result}) == len(result), target
            assert not prometheus.query(expand(target["expr"], {**variables, "instance": "none"}))
            shown[panel["title"]] = sorted(value for _, value in result)
    expected = {"Speakers down": [1], "Peers down": [2], "Peers up": [3], "Resets": [0],
                "Largest cache": [5], "Fullest limit": [1], "Cache entries": [0, 5, 5],
                "Critical alarms": [2], "Warnings": [0], "Watches failing": [1], "Alarms": [1, 1],
                "Watches that failed": [2]}
    assert {title: shown[title] for title in expected} == expected
    (labels, _), = prometheus.query('msdpd_watch_info{watch="absent"}')
    assert labels["group_name"] == NAME


def check_alerts(prometheus):
    """The rules' own tests make up their series, so they cannot tell if a name is wrong."""
    for rule in alert_rules():
        for selector in re.findall(r"msdpd_\w+(?:{.*?})?", rule["expr"]):
            assert prometheus.query(selector), selector
    pending = {(alert["labels"]["alertname"], alert["annotations"]["summary"])
               for alert in prometheus.get("alerts")["alerts"]}
    assert pending == {
        ("MsdpdDown", f"{ABSENT} cannot be scraped"),
        ("MsdpPeerDown", f'{SPEAKERS[0]} has no session with {B} (the "spare" <RP>)'),
        ("MsdpPeerDown", f"{SPEAKERS[0]} (VRF red) has no session with {A} (in red)"),
        ("MsdpVrfDown", f"{SPEAKERS[0]} cannot use the device of the VRF red"),
        *(("MsdpAlarm", f"{SPEAKERS[0]} has 1 {kind} alarm; see 'msdpctl show alarms'")
          for kind in ("watch-missing", "limit-reached")),
        ("MsdpSnmpHostDown", f"The traps of {SPEAKERS[1]} do not reach 127.0.0.1"),
        ("MsdpPeerLimitNear", f"{A} is at 100% of its sa-limit on {SPEAKERS[0]}")}


def test_the_dashboard_and_the_alerts_see_a_live_fleet(lab):
    peer = start_fleet(lab)
    prometheus = start_prometheus(lab)
    wait_for(lambda: len(prometheus.query("rate(msdpd_sas_added_total[1m])")) == 3)
    peer.send(sa(A, sources(6)))
    wait_for(lambda: prometheus.query("rate(msdpd_refused_entries_total[1m]) > 0"))
    wait_for(lambda: len(prometheus.get("alerts")["alerts"]) >= 3)
    # A scrape may take no longer than its interval, so on a busy machine some of them fail.
    deadline = time.monotonic() + 30
    while True:
        try:
            check_dashboard(prometheus)
            check_alerts(prometheus)
            return
        except AssertionError:
            if time.monotonic() > deadline:
                raise


def test_the_commented_lines_scrape_a_speaker_with_a_token_and_tls(lab):
    certificate, key = make_certificate(lab)
    Msdpd(lab, tls_lines(certificate, key))
    certificate.with_name("msdpd-ca.pem").symlink_to(certificate)
    certificate.with_name("msdpd.token").write_text(f"{TOKEN}\n")
    config = yaml.safe_load(re.sub(r"# (?=\w+: )", "", (PROMETHEUS / "prometheus.yml").read_text()))
    prometheus = Prometheus(lab, {**config, "global": {"scrape_interval": "200ms"}})
    wait_for(lambda: prometheus.query("msdpd_build_info"))


def start_snmpd(lab):
    """With the snippet, and the access lines of Debian's own snmpd.conf."""
    access = re.findall(r"(?m)^(?:view|rocommunity) .*\n", tool("etc/snmp/snmpd.conf").read_text())
    snmpd = Snmpd(lab, lines="".join(access) + (SNMP / "snmpd.conf").read_text()).start()
    daemon = Msdpd(lab, f"{snmpd.line}ip msdp keepalive {A} 41 97", peers=[A, B])
    snmpd.wait_for_subagent()
    assert "snmpd.conf: line" not in snmpd.process.log()
    return snmpd, daemon


def test_the_exporter_reads_each_object_of_the_module_and_not_the_cache(lab):
    snmpd, daemon = start_snmpd(lab)
    exporter = SnmpExporter(lab, SNMP / "snmp_exporter.yml")
    before = exporter.scrape("msdp", AGENT)
    Peer.connect(lab, A).send(sa(A, sources(600)))
    daemon.wait_for_sa_count(600)
    metrics = exporter.scrape("msdp", AGENT)
    assert metrics["snmp_scrape_pdus_returned",] == before["snmp_scrape_pdus_returned",]
    assert [metrics["msdpPeerState", peer] for peer in (A, B)] == [4, 2]
    assert metrics["msdpNumSACacheEntries",] == 600 and metrics["msdpPeerInSAs", A] == 3
    assert metrics["msdpPeerHoldTimeConfigured", A] == 97

    for metric in load(SNMP / "snmp_exporter.yml")["msdp"]["metrics"]:
        name, index = metric["name"], [A] if "indexes" in metric else []
        answer = snmpd.run("snmpget", f"{name}.{A if index else 0}",
                           options=f"-OnqetU -M {ROOT}/mib -m MSDP-MIB").stdout.split()
        assert answer[0] == f".{metric['oid']}.{A if index else 0}"
        assert metrics[(name, *index)] == int(answer[1]), name


def test_the_snippets_carry_traps_to_the_log_by_name(lab):
    receiver = Snmptrapd(lab, SNMP / "snmptrapd.conf", ["-M", f"+{ROOT}/mib", "-m", "MSDP-MIB"])
    start_snmpd(lab)
    Peer.connect(lab, A).close()
    receiver.wait_for_log("msdpBackwardTransition")
    up, down = (line for line in receiver.log().splitlines() if "::msdp" in line)
    assert "msdpEstablished" in up and f"msdpPeerState.{A} = " in down
    assert "snmptrapd.conf: line" not in receiver.log()
