"""Gives each test a network namespace of its own, and decides which builds run it, and when."""

import contextlib
import gc
import os

import pytest

from lab import BUILD, Lab, importing, uml
from lab.base import PLAIN_BUILD

MULTICAST_SECONDS = 60
GUESTS_AT_ONCE = 3  # each costs a boot, and with many, their routers starve and miss their timers

# Tests make millions of tuples and few cycles, so Python's search for cycles can be rare.
gc.set_threshold(100_000)


def pytest_addoption(parser):
    parser.addoption("--sanitizers", action="store_true",
                     help="run tests against asan/ and tsan/ in the build directory")


def pytest_configure(config):
    if os.geteuid() != 0 and not config.getoption("collectonly"):
        raise pytest.UsageError("the system tests make network namespaces, which needs root")
    importing.uses_bare_import = config.getoption("sanitizers")


def needs_multicast(node):
    return node.path.name.startswith("test_multicast")


def parameters(item):
    return item.callspec.params if hasattr(item, "callspec") else {}


def build_of(item):
    return parameters(item).get("build", "plain")


def builds_for(item):
    """pytest.ini has the rule."""
    if item.get_closest_marker("once"):
        return ["plain"]
    threads = item.get_closest_marker("threads")
    return ["asan", *(["plain"] if item.get_closest_marker("quick") else []),
            *(["tsan"] if threads and threads.args != (False,) else [])]


def pytest_generate_tests(metafunc):
    if metafunc.config.getoption("sanitizers") and not needs_multicast(metafunc.definition):
        metafunc.parametrize("build", ["plain", "asan", "tsan"], indirect=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The longest tests start first, so that the others run while those wait."""
    # A marker on a single parameter can be seen only now.
    items[:] = [item for item in items
                if "build" not in parameters(item) or build_of(item) in builds_for(item)]

    def seconds(item):
        marker = item.get_closest_marker("waits")
        return marker.args[0] if marker else 0
    for turn, item in enumerate(filter(needs_multicast, items)):
        item.add_marker(pytest.mark.multicast(turn))
        item.add_marker(pytest.mark.xdist_group(f"guest-{turn % GUESTS_AT_ONCE}"))
        item.add_marker(pytest.mark.waits(MULTICAST_SECONDS))
    items.sort(key=seconds, reverse=True)


@pytest.fixture(autouse=True)
def build(request):
    name = build_of(request.node)
    BUILD.directory = PLAIN_BUILD if name == "plain" else PLAIN_BUILD / name
    yield
    BUILD.directory = PLAIN_BUILD


@pytest.fixture(autouse=True, scope="session")
def postponed_imports(tmp_path_factory):
    yield
    if importing.postponed:
        importing.replay_under_asan(tmp_path_factory.mktemp("imports"))


@pytest.fixture(autouse=True, scope="session")
def guest():
    with contextlib.closing(uml.Guest()) as made:
        yield made


@pytest.fixture
def lab():
    with Lab() as made:
        yield made


def pytest_pyfunc_call(pyfuncitem):
    marker = pyfuncitem.get_closest_marker("multicast")
    if not marker:
        return None
    pyfuncitem.funcargs["guest"].run(pyfuncitem.function, parameters(pyfuncitem), *marker.args)
    return True
