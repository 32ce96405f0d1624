"""The API's description, held against the routes and their real answers."""

import json
import re
import socket
import time

import jsonschema
import pytest

from lab import ROOT, Msdpd, Peer, bmp, sa, tlv, wait_for
from lab.base import tool
from lab.prometheus import fetch
from lab.streams import Events, open_stream

A, B, C = "127.0.0.1", "127.0.0.2", "127.0.0.3"
SOURCE, GROUP = "192.0.2.1", "233.252.0.1"


def closed(value):
    """As JSON Schema. Clients must expect more keys later, but today's answers have no others."""
    if isinstance(value, list):
        return [closed(item) for item in value]
    if not isinstance(value, dict):
        return value
    extra = {"additionalProperties": False} if "properties" in value else {}
    if value.get("nullable"):
        extra["type"] = [value["type"], "null"]
    return {**{key: closed(item) for key, item in value.items()}, **extra}


def operations(document):
    return {(method.upper(), path): operation for path, methods in document["paths"].items()
            for method, operation in methods.items()}


def query_parameters(document, operation):
    known = document["components"]["parameters"]
    resolved = (known[item["$ref"].split("/")[-1]] if "$ref" in item else item
                for item in operation.get("parameters", []))
    return [item for item in resolved if item["in"] == "query"]


def test_it_is_valid_openapi(lab):
    schema = tool("usr/share/openapi-specification/schemas/v3.0/schema.json").read_text()
    jsonschema.validate(Msdpd(lab).get("openapi.json"), json.loads(schema))


def objects_in(value):
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from objects_in(item)


def source_document():
    return json.loads((ROOT / "rest/openapi.json").read_text())


@pytest.mark.once
def test_every_property_and_parameter_is_described_in_sentences():
    found = list(objects_in(source_document()))
    described = [pair for item in found for pair in item.get("properties", {}).items()]
    described += [(item["name"], item) for item in found if "in" in item]
    assert len(described) > 300
    for name, item in described:
        text = item.get("description", "")
        assert re.fullmatch(r"([A-Z]\S*|msdpd|snmpd)( \S+){3,}\.", text), name
    # OpenAPI 3.0 ignores whatever stands beside a reference.
    assert [item for item in found if "$ref" in item and len(item) > 1] == []


@pytest.mark.once
def test_no_two_names_become_one_in_a_generated_client():
    """Generators change case, drop punctuation, and put all components in one namespace."""
    def assert_distinct(names):
        folded = [re.sub("[^a-z0-9]", "", name.lower()) for name in names]
        assert [name for name in folded if folded.count(name) > 1] == []

    document = source_document()
    components = document["components"]
    assert_distinct([*(name for section in components.values() for name in section),
                     *(operation["operationId"] for operation in operations(document).values())])
    for item in objects_in(document):
        assert_distinct(item.get("properties", {}))
    for operation in operations(document).values():
        assert_distinct(item["name"] for item in query_parameters(document, operation))


@pytest.mark.once
def test_its_first_server_is_the_default_address(lab):
    daemon = Msdpd(lab, "! rest listen is left at its default")
    address = daemon.get("openapi.json")["servers"][0]["url"]
    assert json.loads(fetch(f"{address}/healthz")) == {"status": "ok"}


def route_rows():
    """The access and the summary of each row of the route tables, by its method and path."""
    source = "".join(path.read_text() for path in (ROOT / "rest").glob("*.c"))
    rows = re.findall(r'\{"([A-Z]+)",\s+"(/[^"]*)",[^{}]*?ACCESS_(\w+),[^"]*"([^"]+)"\}', source)
    found = {(method, path): (access, summary) for method, path, access, summary in rows}
    assert len(found) == len(re.findall(r"ACCESS_\w+,\s+LIMIT_", source))
    return found


def access_of(operation):
    if operation.get("tags") == ["commands"]:
        return "CONTROL"
    return "PUBLIC" if operation.get("security") == [] else "TOKEN"


@pytest.mark.once
def test_every_route_that_changes_something_is_for_the_control_socket():
    for (method, path), (access, _) in route_rows().items():
        private = method != "GET" or path in ("/api/v1/config/file", "/api/v1/log")
        assert private == (access == "CONTROL"), (method, path)


def test_it_has_every_route_and_parameter(lab):
    daemon = Msdpd(lab)
    document = daemon.get("openapi.json")
    assert route_rows() == {key: (access_of(operation), operation["summary"])
                            for key, operation in operations(document).items()}
    for (method, path), operation in operations(document).items():
        if path.startswith("/api/v1/"):
            _, problem = daemon.request(method, re.sub("{.*}", A, path[8:]) + "?unheard-of=1")
            taken = set(problem["detail"].split("this route takes ")[1].split(", ")) - {"none"}
            assert taken == {item["name"] for item in query_parameters(document, operation)}, path


def table_rows(header, macro):
    """The help text of each row of a table in core/base, by its name."""
    text = (ROOT / "core/base" / header).read_text().replace("\\\n", "")
    table = re.search(rf"#define {macro}\(ROW\)(.*)", text)[1]
    rows = dict(re.findall(r'ROW\(\w+,\s+"([^"]+)",\s+"([^"]+)"', re.sub(r'"\s+"', "", table)))
    assert len(rows) == table.count("ROW(") > 0
    return rows


@pytest.mark.once
@pytest.mark.parametrize("macro, schema, keys, prefix", [
    ("PEER_COUNTER_TABLE", "Counters", lambda stats: stats["counters"], "peer_"),
    ("SPEAKER_COUNTER_TABLE", "Stats", lambda stats: stats, ""),
    ("PIM_COUNTER_TABLE", "Pim", lambda stats: stats["pim"], "pim_"),
], ids=["peer", "speaker", "pim"])
def test_each_counter_is_a_property_a_key_and_a_metric(lab, macro, schema, keys, prefix):
    daemon = Msdpd(lab, "rest listen 127.0.0.1:8639")
    described = source_document()["components"]["schemas"][schema]
    answer = keys(daemon.get("stats"))
    assert set(answer) == set(described["properties"]) == set(described["required"])
    metrics = fetch("http://127.0.0.1:8639/metrics")
    for name, text in table_rows("counters.h", macro).items():
        assert described["properties"][name]["description"] == text
        assert f"# HELP msdpd_{prefix}{name}_total {text}\n" in metrics


@pytest.mark.once
def test_each_event_type_is_described_and_can_be_selected(lab):
    daemon = Msdpd(lab)
    *others, last = names = list(table_rows("event_types.h", "EVENT_TYPE_TABLE"))
    event = source_document()["components"]["schemas"]["Event"]
    assert event["properties"]["type"]["enum"] == names
    for name in names:
        assert daemon.request("GET", f"history?type={name}")[0] == 200
    assert daemon.request("GET", "history?type=unheard-of")[1]["detail"] \
        == f"'type' must be a list of {', '.join(others)} and {last}, with commas"


@pytest.mark.once
def test_each_alarm_type_is_described():
    alarm = source_document()["components"]["schemas"]["Alarm"]
    assert alarm["properties"]["type"]["enum"] == list(
        table_rows("alarm_types.h", "ALARM_TYPE_TABLE"))


@pytest.mark.once
def test_whatever_has_a_group_has_its_name():
    document = source_document()
    for item in objects_in(document):
        keys = item.get("properties", {})
        assert ("group" in keys) == ("group_name" in keys), keys
    for key, operation in operations(document).items():
        optional = {item["name"] for item in query_parameters(document, operation)
                    if not item.get("required")}
        assert ("group" in optional) == ("name" in optional), key


@pytest.mark.once
def test_the_dashboard_names_only_counters_and_event_types_that_exist():
    """It need not name them all, because it shows the others under their names in the API."""
    def listed(path, constant):
        text = (ROOT / "web" / path).read_text()
        return re.search(rf"const {constant} = (.*?);\n", text, re.DOTALL)[1]

    counters = table_rows("counters.h", "PEER_COUNTER_TABLE").keys()
    traffic = re.findall(r"(\w+): '", listed("views/peer.js", "TRAFFIC"))
    faults = re.findall(r"(\w+): '", listed("views/peer.js", "FAULTS"))
    assert traffic and faults and {*faults, *(f"in_{name}" for name in traffic)} <= counters
    types = table_rows("event_types.h", "EVENT_TYPE_TABLE").keys()
    badges = re.findall(r"'([\w-]+)': \[", listed("parts/events.js", "KINDS"))
    assert badges and set(badges) - {"lost"} <= types
    for constant in ("SA_EVENTS", "PEER_EVENTS"):
        assert set(listed("parts/events.js", constant).strip("'").split(",")) <= types


@pytest.mark.once
def test_its_refusals_are_those_of_the_daemon(lab):
    daemon = Msdpd(lab)
    described = operations(source_document())
    for key, operation in described.items():
        assert {"414", "431", "default"} <= operation["responses"].keys(), key
    many_headers = {f"X-{number}": "1" for number in range(201)}
    for status, target, headers in ((400, "unknown.test", {}), (404, A, {}),
                                    (414, A + "?" + "a&" * 101, {}), (431, A, many_headers)):
        connection = daemon.connect()
        connection.request("GET", f"/api/v1/peers/{target}", headers=headers)
        answer = connection.getresponse()
        assert answer.status == json.load(answer)["status"] == status
        assert str(status) in described["GET", "/api/v1/peers/{address}"]["responses"]
        connection.close()


def busy_daemon(lab):
    """One with a row in every table."""
    lab.wire(lab.host, "10.1.0.1/24", lab.new_host(), "10.1.0.2/24")
    daemon = Msdpd(lab, f"""
        ip msdp description {A} a peer
        ip msdp sa-request {A}
        ip msdp mesh-group m {A}
        ip msdp sa-limit {A} 10
        ip msdp monitor-group rps {C}
        ip msdp sa-filter out {A} list 101
        access-list 101 permit ip any any
        ip msdp local-source 192.0.2.9 {GROUP}
        ip msdp originator-id 127.0.0.100
        ip msdp pim-rp 127.0.0.100
        group-name {GROUP} A feed
        watch absent group 233.252.1.0/24 overdue 1
        watch feed group {GROUP} source {SOURCE} rp {A} max 5 only during mon-fri 08:00-17:30
        bmp listen 127.0.0.1:5000""", peers=[A, B, C, "unresolved.test"])
    router = lab.cleanup.enter_context(socket.create_connection(("127.0.0.1", 5000)))
    router.sendall(bmp.initiation() + bmp.peer_up(B, 64501, 64500) + bmp.full_table(B, 64501, 8))
    member = lab.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                      socket.inet_aton(GROUP) + socket.inet_aton("10.1.0.1"))
    Peer.connect(lab, A).send(sa(A, [(SOURCE, GROUP), (SOURCE, "10.0.0.1")]))
    Peer.connect(lab, B).send(tlv(5, b"\7\0"))
    wait_for(lambda: daemon.peer(B)["last_reset"] and daemon.get("rejected")["entries"]
             and daemon.get("rpf/16.0.0.1")["route"] and daemon.get("receivers")["entries"]
             and daemon.get("samples")["samples"]
             and any(alarm["watch"] for alarm in daemon.get("alarms")["alarms"]))
    return daemon


@pytest.mark.threads
def test_real_answers_fit_it(lab):
    daemon = busy_daemon(lab)
    document = daemon.get("openapi.json")

    def check(answer, schema):
        jsonschema.validate(answer, closed({**schema, "components": document["components"]}),
                            jsonschema.Draft4Validator,
                            format_checker=jsonschema.FormatChecker(["ipv4"]))

    def named(name):
        return {"$ref": f"#/components/schemas/{name}"}

    for path, name in ((f"peers/{A}/received", "Received"), (f"peers/{B}/advertised", "Advertised"),
                       (f"compare?peers={A},{B}", "Difference")):
        check(daemon.get(path)["entries"][0], named(name))
    check(daemon.get(f"why?source={SOURCE}"), named("Why"))
    values = {"by": "as", "id": 1, "peer": C, "source": SOURCE, "group": GROUP, "rp": A}
    daemon.request("POST", f"traceroutes?source={SOURCE}&group={GROUP}&rp={A}")
    for (method, path), operation in sorted(operations(document).items(), key=lambda item: (
            ("GET", "POST", "DELETE").index(item[0][0]), item[0][1] == "/api/v1/sessions")):
        query = "&".join(f"{item['name']}={values[item['name']]}"
                         for item in query_parameters(document, operation) if item.get("required"))
        if path.startswith(("/api/v1/compare", "/api/v1/why", "/api/v1/timeline")):
            query = f"peers={A},{B}" if "compare" in path else f"source={SOURCE}"
        connection = daemon.connect()
        connection.request(method, path.format(address=B, rp="16.0.0.1") + "?" + query)
        answer = connection.getresponse()
        content_type = answer.headers.get_content_type()
        content = operation["responses"]["200"]["content"]
        assert answer.status == 200 and content_type in content, (method, path)
        if content_type == "application/json":
            check(json.load(answer), content[content_type]["schema"])
        connection.close()

    for by in ("group", "source", "rp", "peer"):
        check(daemon.get(f"counts?by={by}")["counts"][0], named("Tally"))
    check(daemon.get(f"why?group={GROUP}"), named("Why"))
    check(daemon.request("GET", "peers/10.9.9.9")[1], named("Problem"))
    long_ago = "2001-01-01T00:00:00Z"
    check(daemon.request("GET", f"sa-cache?at={long_ago}")[1], named("Problem"))
    check(daemon.get("timeline?watch=feed"), named("Timeline"))
    for path, query in (("sa-cache", time.strftime("at=%FT%TZ", time.gmtime())),
                        ("samples", f"since={long_ago}"), ("history", f"since={long_ago}")):
        content = document["paths"][f"/api/v1/{path}"]["get"]["responses"]["200"]["content"]
        check(daemon.get(f"{path}?{query}"), content["application/json"]["schema"])
    check(json.loads(open_stream(lab, daemon, "sa-cache/export").readline()), named("Sa"))
    log = open_stream(lab, daemon, "log?after=0-0")
    for _ in range(2):
        check(json.loads(log.readline()), named("LogItem"))
    events = Events(lab, daemon, last_id="0-0-0")
    check(events.read(), named("Lost"))
    for _ in daemon.get("history")["events"]:
        check(events.read(), named("Event"))
