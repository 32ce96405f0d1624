AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -DSYSCONFDIR='"$(sysconfdir)"' \
	-DCHART_JS='"$(CHART_JS)"' \
	$(EVENT_CFLAGS) $(MNL_CFLAGS) $(MHD_CFLAGS) $(JANSSON_CFLAGS) $(CURL_CFLAGS) \
	$(CAPNG_CFLAGS) $(SYSTEMD_CFLAGS) $(SQLITE_CFLAGS) $(EDIT_CFLAGS) $(CMOCKA_CFLAGS)
# ./run lint sets WERROR.
AM_CFLAGS = -std=c11 -pthread $(WARNING_CFLAGS) $(WERROR) $(HARDENING_CFLAGS)
AM_LDFLAGS = $(HARDENING_LDFLAGS)
ARFLAGS = cr

sbin_PROGRAMS = msdpd
bin_PROGRAMS = msdpctl
daemon_libraries = libdaemon.a libmib.a librest.a libcommon.a libcore.a
noinst_LIBRARIES = libclient.a libimport.a $(daemon_libraries)

msdpd_SOURCES = agent/daemon/main.c
msdpd_LDFLAGS = $(AM_LDFLAGS) $(SANITIZER_LDFLAGS)
msdpd_LDADD = $(daemon_libraries) $(EVENT_LIBS) $(MNL_LIBS) $(SNMP_LIBS) $(MHD_LIBS) \
	$(JANSSON_LIBS) $(CAPNG_LIBS) $(SYSTEMD_LIBS) $(SQLITE_LIBS) $(sanitizer_objects)

msdpctl_LDFLAGS = $(AM_LDFLAGS) $(SANITIZER_LDFLAGS)
msdpctl_LDADD = libclient.a libimport.a libcommon.a libcore.a $(CURL_LIBS) $(JANSSON_LIBS) \
	$(EDIT_LIBS) $(sanitizer_objects)
msdpctl_SOURCES = agent/client/main.c

libclient_a_SOURCES = \
	agent/client/actions.c \
	agent/client/actions.h \
	agent/client/answer.c \
	agent/client/answer.h \
	agent/client/arguments.c \
	agent/client/arguments.h \
	agent/client/baseline.c \
	agent/client/baseline.h \
	agent/client/check.c \
	agent/client/check.h \
	agent/client/child.c \
	agent/client/child.h \
	agent/client/client.c \
	agent/client/client.h \
	agent/client/command.h \
	agent/client/command_words.c \
	agent/client/command_words.h \
	agent/client/commands.c \
	agent/client/commands.h \
	agent/client/configure/attributes.c \
	agent/client/configure/attributes.h \
	agent/client/configure/configure.c \
	agent/client/configure/configure.h \
	agent/client/configure/diff.c \
	agent/client/configure/diff.h \
	agent/client/configure/draft.c \
	agent/client/configure/draft.h \
	agent/client/configure/file.c \
	agent/client/configure/file.h \
	agent/client/configure/marker.c \
	agent/client/configure/marker.h \
	agent/client/configure/path.c \
	agent/client/configure/path.h \
	agent/client/debug.c \
	agent/client/debug.h \
	agent/client/errors.c \
	agent/client/errors.h \
	agent/client/follow_log.c \
	agent/client/follow_log.h \
	agent/client/history.c \
	agent/client/history.h \
	agent/client/import_command.c \
	agent/client/import_command.h \
	agent/client/nagios.c \
	agent/client/nagios.h \
	agent/client/output.h \
	agent/client/output_ios.c \
	agent/client/output_ios.h \
	agent/client/output_json.c \
	agent/client/output_json.h \
	agent/client/output_text.c \
	agent/client/output_text.h \
	agent/client/pages.c \
	agent/client/pages.h \
	agent/client/peer_sas.c \
	agent/client/peer_sas.h \
	agent/client/shell/exec.c \
	agent/client/shell/exec.h \
	agent/client/shell/filter.c \
	agent/client/shell/filter.h \
	agent/client/shell/help.c \
	agent/client/shell/help.h \
	agent/client/shell/input.c \
	agent/client/shell/input.h \
	agent/client/shell/monitor.c \
	agent/client/shell/monitor.h \
	agent/client/shell/pattern.c \
	agent/client/shell/pattern.h \
	agent/client/shell/session.c \
	agent/client/shell/session.h \
	agent/client/shell/shell.c \
	agent/client/shell/shell.h \
	agent/client/show.c \
	agent/client/show.h \
	agent/client/table.c \
	agent/client/table.h \
	agent/client/text_history.c \
	agent/client/text_history.h \
	agent/client/text_listings.c \
	agent/client/text_listings.h \
	agent/client/text_why.c \
	agent/client/text_why.h \
	agent/client/times.c \
	agent/client/times.h \
	agent/client/values.c \
	agent/client/values.h \
	agent/client/vrfs.c \
	agent/client/vrfs.h

libimport_a_SOURCES = \
	agent/client/import/all_instances.c \
	agent/client/import/all_instances.h \
	agent/client/import/blocks.c \
	agent/client/import/blocks.h \
	agent/client/import/boundaries.c \
	agent/client/import/boundaries.h \
	agent/client/import/boundary_lines.c \
	agent/client/import/boundary_lines.h \
	agent/client/import/boundary_remarks.c \
	agent/client/import/boundary_remarks.h \
	agent/client/import/cisco.c \
	agent/client/import/cisco.h \
	agent/client/import/cisco_lists.c \
	agent/client/import/cisco_lists.h \
	agent/client/import/context.c \
	agent/client/import/context.h \
	agent/client/import/dialects.c \
	agent/client/import/dialects.h \
	agent/client/import/encoding.c \
	agent/client/import/encoding.h \
	agent/client/import/frr.c \
	agent/client/import/frr.h \
	agent/client/import/import.c \
	agent/client/import/import.h \
	agent/client/import/interfaces.c \
	agent/client/import/interfaces.h \
	agent/client/import/iosxr.c \
	agent/client/import/iosxr.h \
	agent/client/import/junos/compile.c \
	agent/client/import/junos/compile.h \
	agent/client/import/junos/instances.c \
	agent/client/import/junos/instances.h \
	agent/client/import/junos/msdp.c \
	agent/client/import/junos/msdp.h \
	agent/client/import/junos/policy.c \
	agent/client/import/junos/policy.h \
	agent/client/import/junos/scopes.c \
	agent/client/import/junos/scopes.h \
	agent/client/import/junos/snmp.c \
	agent/client/import/junos/snmp.h \
	agent/client/import/junos/syntax.c \
	agent/client/import/junos/syntax.h \
	agent/client/import/keywords.c \
	agent/client/import/keywords.h \
	agent/client/import/lists.c \
	agent/client/import/lists.h \
	agent/client/import/name_table.c \
	agent/client/import/name_table.h \
	agent/client/import/result.c \
	agent/client/import/result.h \
	agent/client/import/snmp.c \
	agent/client/import/snmp.h \
	agent/client/import/snmp_lines.c \
	agent/client/import/snmp_lines.h \
	agent/client/import/spelling.c \
	agent/client/import/spelling.h \
	agent/client/import/terminal.c \
	agent/client/import/terminal.h \
	agent/client/import/translate.c \
	agent/client/import/translate.h \
	agent/client/import/unread_lines.c \
	agent/client/import/unread_lines.h \
	agent/client/import/vrp.c \
	agent/client/import/vrp.h \
	agent/client/import/words.c \
	agent/client/import/words.h

libcommon_a_SOURCES = \
	agent/common/read_file.c \
	agent/common/read_file.h

completionsdir = $(datadir)/bash-completion/completions
dist_completions_DATA = agent/client/completion/msdpctl

libcore_a_SOURCES = \
	core/base/addr.c \
	core/base/addr.h \
	core/base/alarm_types.c \
	core/base/alarm_types.h \
	core/base/clock.h \
	core/base/counters.c \
	core/base/counters.h \
	core/base/event_types.c \
	core/base/event_types.h \
	core/base/host.c \
	core/base/host.h \
	core/base/ipv6.c \
	core/base/ipv6.h \
	core/base/log_level.h \
	core/base/log_record.h \
	core/base/memory_file.c \
	core/base/memory_file.h \
	core/base/pool.c \
	core/base/pool.h \
	core/base/reasons.c \
	core/base/reasons.h \
	core/base/ring.c \
	core/base/ring.h \
	core/base/snmp_status.h \
	core/base/tally.c \
	core/base/tally.h \
	core/base/text.c \
	core/base/text.h \
	core/base/throttle.h \
	core/base/vec.c \
	core/base/vec.h \
	core/base/vrf.c \
	core/base/vrf.h \
	core/base/window.c \
	core/base/window.h \
	core/cache/copies.c \
	core/cache/copies.h \
	core/cache/entry.h \
	core/cache/key_filter.h \
	core/cache/node.c \
	core/cache/node.h \
	core/cache/packed_table.c \
	core/cache/packed_table.h \
	core/cache/search.c \
	core/cache/search.h \
	core/cache/slabs.c \
	core/cache/slabs.h \
	core/cache/tree.c \
	core/cache/tree.h \
	core/config/addresses.c \
	core/config/addresses.h \
	core/config/alarm_lines.c \
	core/config/alarm_lines.h \
	core/config/config.c \
	core/config/config.h \
	core/config/dead_entries.c \
	core/config/dead_entries.h \
	core/config/decode.c \
	core/config/decode.h \
	core/config/document.c \
	core/config/document.h \
	core/config/edit.c \
	core/config/edit.h \
	core/config/edit_help.c \
	core/config/edit_help.h \
	core/config/edit_lists.c \
	core/config/edit_lists.h \
	core/config/edit_mode.c \
	core/config/edit_mode.h \
	core/config/edit_secrets.c \
	core/config/edit_secrets.h \
	core/config/edit_settings.c \
	core/config/edit_settings.h \
	core/config/filter_lines.c \
	core/config/filter_lines.h \
	core/config/hours.c \
	core/config/hours.h \
	core/config/key_lines.c \
	core/config/key_lines.h \
	core/config/keywords.c \
	core/config/keywords.h \
	core/config/line.c \
	core/config/line.h \
	core/config/list_lines.c \
	core/config/list_lines.h \
	core/config/lists.c \
	core/config/lists.h \
	core/config/model.c \
	core/config/model.h \
	core/config/parser.c \
	core/config/parser.h \
	core/config/peer_lines.c \
	core/config/peer_lines.h \
	core/config/process_lines.c \
	core/config/process_lines.h \
	core/config/reading.c \
	core/config/reading.h \
	core/config/router_lines.c \
	core/config/router_lines.h \
	core/config/setting.c \
	core/config/setting.h \
	core/config/setting_table.c \
	core/config/setting_table.h \
	core/config/snmp_lines.c \
	core/config/snmp_lines.h \
	core/config/snmp_model.h \
	core/config/speaker_lines.c \
	core/config/speaker_lines.h \
	core/config/trace.c \
	core/config/trace.h \
	core/config/vrf_lines.c \
	core/config/vrf_lines.h \
	core/event/action_queue.c \
	core/event/action_queue.h \
	core/event/alarms.c \
	core/event/alarms.h \
	core/event/earlier_events.c \
	core/event/earlier_events.h \
	core/event/event_log.c \
	core/event/event_log.h \
	core/event/refresh_prediction.c \
	core/event/refresh_prediction.h \
	core/event/samples.c \
	core/event/samples.h \
	core/event/second_counts.c \
	core/event/second_counts.h \
	core/event/telemetry.c \
	core/event/telemetry.h \
	core/event/watch_counts.c \
	core/event/watch_counts.h \
	core/event/watch_hours.c \
	core/event/watch_hours.h \
	core/event/watches.c \
	core/event/watches.h \
	core/peer/auth.c \
	core/peer/auth.h \
	core/peer/debug.c \
	core/peer/debug.h \
	core/peer/debug_flags.h \
	core/peer/host_names.c \
	core/peer/host_names.h \
	core/peer/input.c \
	core/peer/input.h \
	core/peer/local_addresses.c \
	core/peer/local_addresses.h \
	core/peer/output.c \
	core/peer/output.h \
	core/peer/peer_alarms.c \
	core/peer/peer_alarms.h \
	core/peer/plan.c \
	core/peer/plan.h \
	core/peer/session.c \
	core/peer/session.h \
	core/peer/table.c \
	core/peer/table.h \
	core/pim/first_packets.c \
	core/pim/first_packets.h \
	core/pim/flows.c \
	core/pim/flows.h \
	core/pim/neighbors.c \
	core/pim/neighbors.h \
	core/pim/pim.c \
	core/pim/pim.h \
	core/pim/receivers.c \
	core/pim/receivers.h \
	core/policy/acl_index.c \
	core/policy/acl_index.h \
	core/policy/automaton.c \
	core/policy/automaton.h \
	core/policy/filter.c \
	core/policy/filter.h \
	core/policy/keys.c \
	core/policy/keys.h \
	core/policy/list.c \
	core/policy/list.h \
	core/policy/matcher.c \
	core/policy/matcher.h \
	core/policy/pattern.c \
	core/policy/pattern.h \
	core/report/advertised.c \
	core/report/advertised.h \
	core/report/alarms.c \
	core/report/alarms.h \
	core/report/cache.c \
	core/report/cache.h \
	core/report/compare.c \
	core/report/compare.h \
	core/report/events.c \
	core/report/events.h \
	core/report/explanations.c \
	core/report/explanations.h \
	core/report/group_names.c \
	core/report/group_names.h \
	core/report/history.c \
	core/report/history.h \
	core/report/history_events.c \
	core/report/history_events.h \
	core/report/history_lifetimes.c \
	core/report/history_lifetimes.h \
	core/report/history_samples.c \
	core/report/history_samples.h \
	core/report/history_store.h \
	core/report/peers.c \
	core/report/peers.h \
	core/report/pim.c \
	core/report/pim.h \
	core/report/policy.c \
	core/report/policy.h \
	core/report/received.c \
	core/report/received.h \
	core/report/rpf.c \
	core/report/rpf.h \
	core/report/summary.c \
	core/report/summary.h \
	core/report/timeline.c \
	core/report/timeline.h \
	core/report/view.h \
	core/report/vrfs.c \
	core/report/vrfs.h \
	core/report/watches.c \
	core/report/watches.h \
	core/report/why.c \
	core/report/why.h \
	core/report/why_evidence.c \
	core/report/why_evidence.h \
	core/route/as_path.c \
	core/route/as_path.h \
	core/route/bgp.h \
	core/route/bmp.c \
	core/route/bmp.h \
	core/route/feed.c \
	core/route/feed.h \
	core/route/kernel.c \
	core/route/kernel.h \
	core/route/mroute.h \
	core/route/nlri.c \
	core/route/nlri.h \
	core/route/open.c \
	core/route/open.h \
	core/route/rib.c \
	core/route/rib.h \
	core/route/route.h \
	core/route/table.c \
	core/route/table.h \
	core/route/update.c \
	core/route/update.h \
	core/rpf/election.c \
	core/rpf/election.h \
	core/rpf/feeds.c \
	core/rpf/feeds.h \
	core/rpf/guide_rules.c \
	core/rpf/guide_rules.h \
	core/rpf/mrib.c \
	core/rpf/mrib.h \
	core/rpf/rpf.c \
	core/rpf/rpf.h \
	core/sa/cache_alarms.c \
	core/sa/cache_alarms.h \
	core/sa/comparison.c \
	core/sa/comparison.h \
	core/sa/damping.c \
	core/sa/damping.h \
	core/sa/expiry.c \
	core/sa/expiry.h \
	core/sa/flood.c \
	core/sa/flood.h \
	core/sa/lapses.c \
	core/sa/lapses.h \
	core/sa/learn.c \
	core/sa/learn.h \
	core/sa/limit_alarms.c \
	core/sa/limit_alarms.h \
	core/sa/liveness.c \
	core/sa/liveness.h \
	core/sa/monitor_alarms.c \
	core/sa/monitor_alarms.h \
	core/sa/origin.c \
	core/sa/origin.h \
	core/sa/orphans.c \
	core/sa/orphans.h \
	core/sa/received.c \
	core/sa/received.h \
	core/sa/rejected.c \
	core/sa/rejected.h \
	core/sa/request.c \
	core/sa/request.h \
	core/sa/sa_filter.c \
	core/sa/sa_filter.h \
	core/sa/sa_limit.c \
	core/sa/sa_limit.h \
	core/sa/soft_reconfig.c \
	core/sa/soft_reconfig.h \
	core/sa/traceroute.c \
	core/sa/traceroute.h \
	core/speaker/commands.c \
	core/speaker/commands.h \
	core/speaker/configure.c \
	core/speaker/configure.h \
	core/speaker/pim.c \
	core/speaker/pim.h \
	core/speaker/restore.c \
	core/speaker/restore.h \
	core/speaker/routing.c \
	core/speaker/routing.h \
	core/speaker/saving.c \
	core/speaker/saving.h \
	core/speaker/service_alarms.c \
	core/speaker/service_alarms.h \
	core/speaker/speaker.c \
	core/speaker/speaker.h \
	core/speaker/wiring.c \
	core/speaker/wiring.h \
	core/wire/codec.c \
	core/wire/codec.h \
	core/wire/cursor.h \
	core/wire/ip.c \
	core/wire/ip.h \
	core/wire/pim.c \
	core/wire/pim.h \
	core/wire/stream.c \
	core/wire/stream.h \
	core/wire/trace.c \
	core/wire/trace.h

libmib_a_SOURCES = \
	mib/agentx_hint.c \
	mib/agentx_hint.h \
	mib/alarm_tables.c \
	mib/alarm_tables.h \
	mib/alarm_traps.c \
	mib/alarm_traps.h \
	mib/contexts.c \
	mib/contexts.h \
	mib/dates.c \
	mib/dates.h \
	mib/engine.c \
	mib/engine.h \
	mib/engine_file.c \
	mib/engine_file.h \
	mib/handler.c \
	mib/handler.h \
	mib/lookup.c \
	mib/lookup.h \
	mib/master.c \
	mib/master.h \
	mib/netsnmp.h \
	mib/notification.c \
	mib/notification.h \
	mib/plan.c \
	mib/plan.h \
	mib/receiver.c \
	mib/receiver.h \
	mib/regions.c \
	mib/regions.h \
	mib/registrations.c \
	mib/registrations.h \
	mib/responder.c \
	mib/responder.h \
	mib/rows.c \
	mib/rows.h \
	mib/standalone.c \
	mib/standalone.h \
	mib/subagent.c \
	mib/subagent.h \
	mib/system_tables.c \
	mib/system_tables.h \
	mib/tables.c \
	mib/tables.h \
	mib/traps.c \
	mib/traps.h \
	mib/udp.c \
	mib/udp.h

librest_a_SOURCES = \
	rest/access.c \
	rest/access.h \
	rest/address.c \
	rest/address.h \
	rest/alarms.c \
	rest/alarms.h \
	rest/certificate.c \
	rest/certificate.h \
	rest/commands.c \
	rest/commands.h \
	rest/compare.c \
	rest/compare.h \
	rest/connections.c \
	rest/connections.h \
	rest/csv.c \
	rest/csv.h \
	rest/debug.c \
	rest/debug.h \
	rest/events.c \
	rest/events.h \
	rest/exposition.c \
	rest/exposition.h \
	rest/files.c \
	rest/files.h \
	rest/head.c \
	rest/head.h \
	rest/history.c \
	rest/history.h \
	rest/host.h \
	rest/json.c \
	rest/json.h \
	rest/list_answer.c \
	rest/list_answer.h \
	rest/listing.c \
	rest/listing.h \
	rest/metrics.c \
	rest/metrics.h \
	rest/paging.c \
	rest/paging.h \
	rest/past.c \
	rest/past.h \
	rest/past_cache.c \
	rest/past_cache.h \
	rest/peer_sas.c \
	rest/peer_sas.h \
	rest/peers.c \
	rest/peers.h \
	rest/policy.c \
	rest/policy.h \
	rest/request.c \
	rest/request.h \
	rest/request_limits.c \
	rest/request_limits.h \
	rest/route.h \
	rest/router.c \
	rest/router.h \
	rest/rpf.c \
	rest/rpf.h \
	rest/sa_cache.c \
	rest/sa_cache.h \
	rest/samples.c \
	rest/samples.h \
	rest/server.c \
	rest/server.h \
	rest/sources.c \
	rest/sources.h \
	rest/stats.c \
	rest/stats.h \
	rest/stream.c \
	rest/stream.h \
	rest/timeline.c \
	rest/timeline.h \
	rest/vrfs.c \
	rest/vrfs.h \
	rest/why.c \
	rest/why.h

web_files = \
	web/app.js \
	web/icon-critical.svg \
	web/icon-warning.svg \
	web/icon.svg \
	web/index.html \
	web/lib/address.js \
	web/lib/api.js \
	web/lib/dom.js \
	web/lib/format.js \
	web/lib/poll.js \
	web/lib/range.js \
	web/lib/route.js \
	web/lib/stream.js \
	web/lib/words.js \
	web/parts/charts.js \
	web/parts/connection.js \
	web/parts/entries.js \
	web/parts/events.js \
	web/parts/evidence.js \
	web/parts/export.js \
	web/parts/filters.js \
	web/parts/health.js \
	web/parts/history.js \
	web/parts/limits.js \
	web/parts/matrix.js \
	web/parts/pager.js \
	web/parts/peer-sas.js \
	web/parts/peer.js \
	web/parts/policy.js \
	web/parts/rpf.js \
	web/parts/snmp.js \
	web/parts/spans.js \
	web/parts/tab.js \
	web/parts/table.js \
	web/parts/theme.js \
	web/parts/times.js \
	web/parts/top.js \
	web/parts/topology.js \
	web/parts/vrf-bar.js \
	web/parts/vrf.js \
	web/parts/widgets.js \
	web/style/base.css \
	web/style/board.css \
	web/style/history.css \
	web/style/matrix.css \
	web/style/parts.css \
	web/style/shell.css \
	web/style/table.css \
	web/style/topology.css \
	web/views/alarms.js \
	web/views/cache.js \
	web/views/compare.js \
	web/views/events.js \
	web/views/overview.js \
	web/views/peer.js \
	web/views/peers.js \
	web/views/timeline.js \
	web/views/vrfs.js \
	web/views/watches.js \
	web/views/why.js

embedded_files = rest/openapi.json $(web_files)
nodist_librest_a_SOURCES = embedded.c
embedded.c: rest/embed.sh $(embedded_files) Makefile
	$(AM_V_GEN)$(srcdir)/rest/embed.sh $(srcdir) $(embedded_files) >$@.new && mv $@.new $@

libdaemon_a_SOURCES = \
	agent/daemon/acceptor.c \
	agent/daemon/acceptor.h \
	agent/daemon/api.c \
	agent/daemon/api.h \
	agent/daemon/api_plan.c \
	agent/daemon/api_plan.h \
	agent/daemon/command_queue.c \
	agent/daemon/command_queue.h \
	agent/daemon/config_file.c \
	agent/daemon/config_file.h \
	agent/daemon/context.h \
	agent/daemon/daemon.c \
	agent/daemon/daemon.h \
	agent/daemon/history/queries.c \
	agent/daemon/history/queries.h \
	agent/daemon/history/snapshot.c \
	agent/daemon/history/snapshot.h \
	agent/daemon/history/stored_events.c \
	agent/daemon/history/stored_events.h \
	agent/daemon/instance.c \
	agent/daemon/instance.h \
	agent/daemon/instances.c \
	agent/daemon/instances.h \
	agent/daemon/log.c \
	agent/daemon/log.h \
	agent/daemon/loop.c \
	agent/daemon/loop.h \
	agent/daemon/net.c \
	agent/daemon/net.h \
	agent/daemon/peers/addresses.c \
	agent/daemon/peers/addresses.h \
	agent/daemon/peers/connections.c \
	agent/daemon/peers/connections.h \
	agent/daemon/peers/key_clock.c \
	agent/daemon/peers/key_clock.h \
	agent/daemon/peers/listeners.c \
	agent/daemon/peers/listeners.h \
	agent/daemon/peers/md5.c \
	agent/daemon/peers/md5.h \
	agent/daemon/peers/pending.c \
	agent/daemon/peers/pending.h \
	agent/daemon/peers/resolver.c \
	agent/daemon/peers/resolver.h \
	agent/daemon/pim/data_socket.c \
	agent/daemon/pim/data_socket.h \
	agent/daemon/pim/flow_program.c \
	agent/daemon/pim/flow_program.h \
	agent/daemon/pim/mroutes.c \
	agent/daemon/pim/mroutes.h \
	agent/daemon/pim/pim_socket.c \
	agent/daemon/pim/pim_socket.h \
	agent/daemon/privileges.c \
	agent/daemon/privileges.h \
	agent/daemon/reload.c \
	agent/daemon/reload.h \
	agent/daemon/routes/bmp_listener.c \
	agent/daemon/routes/bmp_listener.h \
	agent/daemon/routes/interfaces.c \
	agent/daemon/routes/interfaces.h \
	agent/daemon/routes/kernel.c \
	agent/daemon/routes/kernel.h \
	agent/daemon/routes/netlink.c \
	agent/daemon/routes/netlink.h \
	agent/daemon/routes/nexthops.c \
	agent/daemon/routes/nexthops.h \
	agent/daemon/service_manager.c \
	agent/daemon/service_manager.h \
	agent/daemon/shared.c \
	agent/daemon/shared.h \
	agent/daemon/store/cache_scan.c \
	agent/daemon/store/cache_scan.h \
	agent/daemon/store/database.c \
	agent/daemon/store/database.h \
	agent/daemon/store/lifetimes.c \
	agent/daemon/store/lifetimes.h \
	agent/daemon/store/loaded_lifetimes.c \
	agent/daemon/store/loaded_lifetimes.h \
	agent/daemon/store/open_lifetime.h \
	agent/daemon/store/records.c \
	agent/daemon/store/records.h \
	agent/daemon/store/replay.c \
	agent/daemon/store/replay.h \
	agent/daemon/store/retention.c \
	agent/daemon/store/retention.h \
	agent/daemon/store/run.c \
	agent/daemon/store/run.h \
	agent/daemon/store/schema.c \
	agent/daemon/store/schema.h \
	agent/daemon/store/status.h \
	agent/daemon/store/store.c \
	agent/daemon/store/store.h \
	agent/daemon/store/vrf_writer.c \
	agent/daemon/store/vrf_writer.h \
	agent/daemon/store/warm_restart.c \
	agent/daemon/store/warm_restart.h \
	agent/daemon/store/writer.c \
	agent/daemon/store/writer.h \
	agent/daemon/store/writer_thread.c \
	agent/daemon/store/writer_thread.h \
	agent/daemon/tcp_listener.c \
	agent/daemon/tcp_listener.h

if INSTALL_UNIT
nodist_systemdsystemunit_DATA = msdpd.service
endif
msdpd.service: agent/daemon/msdpd.service.in Makefile
	$(AM_V_GEN)sed -e 's|@sbindir[@]|$(sbindir)|' -e 's|@bindir[@]|$(bindir)|' \
		$(srcdir)/agent/daemon/msdpd.service.in >$@

dist_man_MANS = docs/man/msdpctl.8 docs/man/msdpd.8 docs/man/msdpd.conf.5

# Net-SNMP looks in the first directory. The stand-ins stay out of it, so as not to hide the originals.
snmpmibsdir = $(datadir)/snmp/mibs
snmpmibs_DATA = mib/MSDP-MIB.txt
mibsdir = $(pkgdatadir)/mibs
dist_mibs_DATA = mib/ALARM-MIB.txt mib/MSDP-MIB.txt mib/SNMPv2-CONF.txt mib/SNMPv2-SMI.txt \
	mib/SNMPv2-TC.txt

dist_doc_DATA = \
	README.md \
	docs/alarms.md \
	docs/architecture.md \
	docs/comparison.md \
	docs/configuration.md \
	docs/conformance.md \
	docs/dashboard.md \
	docs/dashboard.png \
	docs/history.md \
	docs/import.md \
	docs/install.md \
	docs/monitor-groups.md \
	docs/monitoring.md \
	docs/msdpctl.8.md \
	docs/msdpctl.md \
	docs/msdpd.8.md \
	docs/msdpd.conf.5.md \
	docs/performance.md \
	docs/pim.md \
	docs/protocol.md \
	docs/rest.md \
	docs/rpf.md \
	docs/shell.md \
	docs/snmp.md \
	docs/troubleshooting.md \
	docs/vrfs.md

# Installed, the README lies beside the pages.
install-data-hook:
	sed -i 's|](docs/|](|' '$(DESTDIR)$(docdir)/README.md'

nobase_dist_doc_DATA = \
	examples/border-filter.conf \
	examples/grafana/msdpd.json \
	examples/msdpd.conf \
	examples/prometheus/alerts.yml \
	examples/prometheus/alerts_test.yml \
	examples/prometheus/prometheus.yml \
	examples/snmp/snmp_exporter.yml \
	examples/snmp/snmpd.conf \
	examples/snmp/snmptrapd.conf \
	examples/snmp/without-snmpd.conf

# Each test program is made from the one source file of its name.
c_tests = \
	tests/sim/accepting_test \
	tests/sim/auth_test \
	tests/sim/bmp_routers_test \
	tests/sim/bmp_test \
	tests/sim/churn_test \
	tests/sim/commands_test \
	tests/sim/damping_test \
	tests/sim/endurance_test \
	tests/sim/event_log_test \
	tests/sim/flooding_test \
	tests/sim/group_search_test \
	tests/sim/growth_test \
	tests/sim/history_test \
	tests/sim/host_names_test \
	tests/sim/input_test \
	tests/sim/memory_test \
	tests/sim/model_test \
	tests/sim/monitor_alarms_test \
	tests/sim/origin_test \
	tests/sim/output_test \
	tests/sim/peer_alarms_test \
	tests/sim/pim_first_packet_test \
	tests/sim/pim_neighbors_test \
	tests/sim/pim_receivers_test \
	tests/sim/pim_sources_test \
	tests/sim/policy_test \
	tests/sim/quiet_week_test \
	tests/sim/readvertise_test \
	tests/sim/received_test \
	tests/sim/report_test \
	tests/sim/restore_test \
	tests/sim/rpf_test \
	tests/sim/rpf_vendors_test \
	tests/sim/sa_alarms_test \
	tests/sim/service_alarms_test \
	tests/sim/session_test \
	tests/sim/table_limits_test \
	tests/sim/topology_test \
	tests/sim/traceroute_test \
	tests/sim/vrfs_test \
	tests/sim/watches_memory_test \
	tests/sim/watches_model_test \
	tests/sim/watches_test \
	tests/sim/why_test \
	tests/unit/alarm_mib_test \
	tests/unit/as_path_test \
	tests/unit/base_test \
	tests/unit/codec_test \
	tests/unit/config_alarms_test \
	tests/unit/config_edit_test \
	tests/unit/config_errors_test \
	tests/unit/config_manual_test \
	tests/unit/config_spelling_test \
	tests/unit/config_test \
	tests/unit/config_vrfs_test \
	tests/unit/dead_entries_test \
	tests/unit/decode_test \
	tests/unit/filter_test \
	tests/unit/import_memory_test \
	tests/unit/ipv6_test \
	tests/unit/junos_test \
	tests/unit/kernel_test \
	tests/unit/keys_test \
	tests/unit/limits_test \
	tests/unit/mib_test \
	tests/unit/packed_table_test \
	tests/unit/packet_test \
	tests/unit/pattern_test \
	tests/unit/slabs_test \
	tests/unit/tally_test \
	tests/unit/tree_test

libsupport_a_SOURCES = \
	tests/sim/alarm_checks.c \
	tests/sim/alarm_checks.h \
	tests/sim/checks.c \
	tests/sim/checks.h \
	tests/sim/messages.c \
	tests/sim/pim.c \
	tests/sim/pim.h \
	tests/sim/routes.c \
	tests/sim/routes.h \
	tests/sim/sim.c \
	tests/sim/sim.h \
	tests/sim/watch_checks.c \
	tests/sim/watch_checks.h \
	tests/unit/heap.c \
	tests/unit/heap.h \
	tests/unit/support.c \
	tests/unit/support.h

system_tests = \
	tests/bench/bench.py \
	tests/bench/bgp_table.py \
	tests/bench/copies.py \
	tests/bench/flooding.py \
	tests/bench/history_queries.py \
	tests/bench/polling.py \
	tests/bench/rig.py \
	tests/bench/storing.py \
	tests/bench/vrfs.py \
	tests/system/conftest.py \
	tests/system/lab/__init__.py \
	tests/system/lab/access.py \
	tests/system/lab/bare_import.c \
	tests/system/lab/base.py \
	tests/system/lab/bmp.py \
	tests/system/lab/browser.py \
	tests/system/lab/compatible.py \
	tests/system/lab/daemon.py \
	tests/system/lab/failing_malloc.c \
	tests/system/lab/fake_api.py \
	tests/system/lab/frr.py \
	tests/system/lab/healthy.py \
	tests/system/lab/huge_pages.c \
	tests/system/lab/importing.py \
	tests/system/lab/leaks.supp \
	tests/system/lab/md5.py \
	tests/system/lab/multicast.py \
	tests/system/lab/peer.py \
	tests/system/lab/pim.py \
	tests/system/lab/prometheus.py \
	tests/system/lab/replay.py \
	tests/system/lab/shell.py \
	tests/system/lab/slow_disk.c \
	tests/system/lab/snmp.py \
	tests/system/lab/store.py \
	tests/system/lab/streams.py \
	tests/system/lab/threads.py \
	tests/system/lab/transcript.py \
	tests/system/lab/uml.py \
	tests/system/lab/vrf.py \
	tests/system/pytest.ini \
	tests/system/test_access.py \
	tests/system/test_alarm_api.py \
	tests/system/test_alarm_log.py \
	tests/system/test_alarm_mib.py \
	tests/system/test_api_reload.py \
	tests/system/test_bgp.py \
	tests/system/test_check.py \
	tests/system/test_cisco_guide.py \
	tests/system/test_cli.py \
	tests/system/test_conformance.py \
	tests/system/test_dashboard.py \
	tests/system/test_dashboard_alarms.py \
	tests/system/test_dashboard_history.py \
	tests/system/test_dashboard_peers.py \
	tests/system/test_dashboard_vrfs.py \
	tests/system/test_demo.py \
	tests/system/test_events.py \
	tests/system/test_faults.py \
	tests/system/test_history.py \
	tests/system/test_host_names.py \
	tests/system/test_host_names_vrfs.py \
	tests/system/test_http_load.py \
	tests/system/test_http_protocol.py \
	tests/system/test_import.py \
	tests/system/test_import_as_typed.py \
	tests/system/test_import_boundaries.py \
	tests/system/test_import_dialects.py \
	tests/system/test_import_limits.py \
	tests/system/test_import_losses.py \
	tests/system/test_import_snmp.py \
	tests/system/test_import_vrfs.py \
	tests/system/test_install.py \
	tests/system/test_interop.py \
	tests/system/test_kernel_routes.py \
	tests/system/test_kit.py \
	tests/system/test_linking.py \
	tests/system/test_md5.py \
	tests/system/test_metrics.py \
	tests/system/test_msdpctl.py \
	tests/system/test_msdpctl_alarms.py \
	tests/system/test_msdpctl_configure.py \
	tests/system/test_msdpctl_debug.py \
	tests/system/test_msdpctl_errors.py \
	tests/system/test_msdpctl_history.py \
	tests/system/test_msdpctl_ios.py \
	tests/system/test_msdpctl_manual.py \
	tests/system/test_msdpctl_peer_sas.py \
	tests/system/test_msdpctl_terminal.py \
	tests/system/test_msdpctl_versions.py \
	tests/system/test_msdpctl_vrfs.py \
	tests/system/test_multicast.py \
	tests/system/test_multicast_first_packet.py \
	tests/system/test_multicast_vrfs.py \
	tests/system/test_openapi.py \
	tests/system/test_peer_sas.py \
	tests/system/test_pim.py \
	tests/system/test_policy.py \
	tests/system/test_privileges.py \
	tests/system/test_reads.py \
	tests/system/test_release.py \
	tests/system/test_reload.py \
	tests/system/test_remote_nms.py \
	tests/system/test_rest.py \
	tests/system/test_second_connection.py \
	tests/system/test_service.py \
	tests/system/test_sessions.py \
	tests/system/test_snmp.py \
	tests/system/test_snmp_hosts.py \
	tests/system/test_snmp_listen.py \
	tests/system/test_snmp_vrfs.py \
	tests/system/test_store.py \
	tests/system/test_store_clock.py \
	tests/system/test_store_faults.py \
	tests/system/test_store_vrfs.py \
	tests/system/test_storms.py \
	tests/system/test_traps.py \
	tests/system/test_vrf_api.py \
	tests/system/test_warm_restart.py \
	tests/system/test_watch_hours.py

EXTRA_PROGRAMS = tests/bench/fanout tests/bench/idle_agent tests/bench/load tests/bench/probe \
	tests/bench/relay
bench_peer = tests/bench/peer.c tests/bench/peer.h
tests_bench_fanout_SOURCES = tests/bench/fanout.c $(bench_peer)
tests_bench_load_SOURCES = tests/bench/load.c $(bench_peer)
tests_bench_probe_SOURCES = tests/bench/probe.c $(bench_peer)
tests_bench_relay_SOURCES = tests/bench/relay.c $(bench_peer)
tests_bench_fanout_LDADD = libcore.a
tests_bench_load_LDADD = libcore.a
tests_bench_probe_LDADD = libcore.a
tests_bench_relay_LDADD = libcore.a
tests_bench_idle_agent_LDADD = $(SNMP_LIBS)
bench-programs: $(EXTRA_PROGRAMS)
.PHONY: bench-programs
CLEANFILES = $(EXTRA_PROGRAMS) embedded.c msdpd.service

# The system tests preload these, to make allocations fail and to make the disk hang.
noinst_DATA = failing_malloc.so slow_disk.so
CLEANFILES += $(noinst_DATA)
failing_malloc.so: tests/system/lab/failing_malloc.c
slow_disk.so: tests/system/lab/slow_disk.c
$(noinst_DATA):
	$(AM_V_CCLD)$(CC) -D_GNU_SOURCE $(AM_CFLAGS) -O2 -fPIC -shared -o $@ \
		$(srcdir)/tests/system/lab/$(@:.so=.c)

noinst_PROGRAMS = bare_import
bare_import_SOURCES = tests/system/lab/bare_import.c
bare_import_LDADD = libimport.a libcommon.a libcore.a

if SANITIZED
sanitizer_objects = huge_pages.o
endif
huge_pages.o: tests/system/lab/huge_pages.c
	$(AM_V_CC)$(CC) -D_GNU_SOURCE $(AM_CFLAGS) -O2 -c -o $@ $(srcdir)/tests/system/lab/huge_pages.c

if HAVE_CMOCKA
check_LIBRARIES = libsupport.a
check_PROGRAMS = $(c_tests)
TESTS = $(c_tests)
LDADD = libsupport.a libmib.a libimport.a libcommon.a libcore.a $(SNMP_LIBS) $(CMOCKA_LIBS)
wrapped_allocators = -Wl,--wrap=malloc,--wrap=calloc,--wrap=reallocarray,--wrap=aligned_alloc \
	-Wl,--wrap=strdup,--wrap=strndup,--wrap=vasprintf,--wrap=__vasprintf_chk
tests_unit_import_memory_test_LDFLAGS = $(wrapped_allocators)
tests_sim_watches_memory_test_LDFLAGS = $(wrapped_allocators)
tests_sim_history_test_LDADD = libdaemon.a $(LDADD) $(SQLITE_LIBS)
tests_sim_memory_test_LDFLAGS = $(wrapped_allocators) \
	-Wl,--wrap=speaker_receive,--wrap=speaker_feed_receive \
	-Wl,--wrap=speaker_output,--wrap=speaker_tick
else
check-local:
	@echo "make check needs cmocka; on Debian, install libcmocka-dev and configure again"; exit 1
endif

EXTRA_DIST = autogen.sh run .clang-format .clang-tidy examples/demo.py tests/layers.sh \
	web/.eslintrc.json web/jsconfig.json web/types.d.ts rest/embed.sh $(embedded_files) \
	$(system_tests) LICENSE agent/daemon/msdpd.service.in debian tests/install tests/release \
	tests/store docs/man-to-markdown.sh

include tests/fuzz/fuzz.am
