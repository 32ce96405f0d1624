"""Runs msdpd, FRR and a plain relay under the same loads, and prints ratios against the targets."""

import argparse

import bgp_table
import copies
import flooding
import history_queries
import polling
import storing
import vrfs

BENCHMARKS = {
    "frr": flooding.against_frr,
    "relay": flooding.against_relay,
    "sizes": flooding.by_size,
    "expiry": flooding.after_expiry,
    "list": flooding.through_a_list,
    "watches": flooding.under_watches,
    "peers": flooding.to_many_peers,
    "copies": copies.memory,
    "compare": copies.comparing,
    "walk": polling.walking,
    "port": polling.walking_without_snmpd,
    "rest": polling.requests,
    "delay": polling.delay,
    "history": storing.cost_of_history,
    "queries": history_queries.querying,
    "bgp": bgp_table.full_table,
    "vrfs": vrfs.many_vrfs,
}


def main():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default all")
    names = parser.parse_args().names
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    for name in names or BENCHMARKS:
        BENCHMARKS[name]()


if __name__ == "__main__":
    main()
