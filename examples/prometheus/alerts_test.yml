# Run these tests with 'promtool test rules'. In each one, the speaker "bad" must raise the alert.
# The other speakers must not, and each is named after the harmless case that it stands for.

rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: MsdpdDown
    interval: 1m
    input_series:
      - series: up{job="msdpd",instance="bad"}
        values: 1 0x4 1
      - series: up{job="msdpd",instance="restarted"}
        values: 1 1 1 0 1 1 1
      - series: up{job="node",instance="other-job"}
        values: 0x6
    alert_rule_test:
      - {alertname: MsdpdDown, eval_time: 2m}
      - alertname: MsdpdDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, job: msdpd}
            exp_annotations:
              summary: "bad cannot be scraped"
      - {alertname: MsdpdDown, eval_time: 6m}

  - name: MsdpPeerDown
    interval: 1m
    input_series:
      - series: msdpd_peer_up{instance="bad",peer="192.0.2.1"}
        values: 1 0x4 1
      - series: msdpd_peer_state{instance="bad",peer="192.0.2.1"}
        values: 4 1 3 1 3 1 4
      - series: msdpd_peer_info{instance="bad",peer="192.0.2.1",description="upstream"}
        values: 1x6
      - series: msdpd_peer_up{instance="bad",peer="192.0.2.2"}
        values: 1 0x4 1
      - series: msdpd_peer_state{instance="bad",peer="192.0.2.2"}
        values: 4 2x4 4
      - series: msdpd_peer_info{instance="bad",peer="192.0.2.2"}
        values: 1x6
      - series: msdpd_peer_up{instance="shut-down",peer="192.0.2.1"}
        values: 0x6
      - series: msdpd_peer_state{instance="shut-down",peer="192.0.2.1"}
        values: 5x6
    alert_rule_test:
      - {alertname: MsdpPeerDown, eval_time: 3m}
      - alertname: MsdpPeerDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, peer: 192.0.2.1}
            exp_annotations:
              summary: "bad has no session with 192.0.2.1 (upstream)"
          - exp_labels: {severity: critical, instance: bad, peer: 192.0.2.2}
            exp_annotations:
              summary: "bad has no session with 192.0.2.2"
      - {alertname: MsdpPeerDown, eval_time: 6m}

  - name: MsdpPeerDown, with one address in three VRFs
    interval: 1m
    input_series:
      - series: msdpd_peer_up{instance="bad",peer="192.0.2.1"}
        values: 0x4
      - series: msdpd_peer_info{instance="bad",peer="192.0.2.1",description="upstream"}
        values: 1x4
      - series: msdpd_peer_up{instance="bad",peer="192.0.2.1",vrf="red"}
        values: 0x4
      - series: msdpd_peer_info{instance="bad",peer="192.0.2.1",description="customer",vrf="red"}
        values: 1x4
      - series: msdpd_peer_up{instance="bad",peer="192.0.2.1",vrf="shut-down"}
        values: 0x4
      - series: msdpd_peer_state{instance="bad",peer="192.0.2.1",vrf="shut-down"}
        values: 5x4
    alert_rule_test:
      - alertname: MsdpPeerDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, peer: 192.0.2.1}
            exp_annotations:
              summary: "bad has no session with 192.0.2.1 (upstream)"
          - exp_labels: {severity: critical, instance: bad, peer: 192.0.2.1, vrf: red}
            exp_annotations:
              summary: "bad (VRF red) has no session with 192.0.2.1 (customer)"

  - name: MsdpVrfDown
    interval: 1m
    input_series:
      - series: msdpd_vrf_up{instance="bad",vrf="red"}
        values: 1 0x4
      - series: msdpd_vrf_up{instance="made-anew",vrf="red"}
        values: 1 1 1 0 1 1
    alert_rule_test:
      - {alertname: MsdpVrfDown, eval_time: 2m}
      - alertname: MsdpVrfDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, vrf: red}
            exp_annotations:
              summary: "bad cannot use the device of the VRF red"

  - name: MsdpPeerFlapping
    interval: 1m
    input_series:
      - series: msdpd_peer_established_transitions_total{instance="bad",peer="192.0.2.1"}
        values: 1x30 2 3 4 5x40
      - series: msdpd_peer_established_transitions_total{instance="three-times",peer="192.0.2.1"}
        values: 1x30 2 3 4x40
      - series: msdpd_peer_established_transitions_total{instance="restarted",peer="192.0.2.1"}
        values: 90x30 1x40
    alert_rule_test:
      - {alertname: MsdpPeerFlapping, eval_time: 33m}
      - alertname: MsdpPeerFlapping
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, peer: 192.0.2.1}
            exp_annotations:
              summary: "The session of bad with 192.0.2.1 came up 4 times in 30 minutes"
      - {alertname: MsdpPeerFlapping, eval_time: 65m}

  - name: MsdpSaStorm
    interval: 1m
    input_series:
      - series: msdpd_sas_added_total{instance="bad"}
        values: 0+3600x10 36000x5
      - series: msdpd_refused_entries_total{instance="bad",reason="group-limit"}
        values: 0+5400x10 54000x5
      - series: msdpd_sas_added_total{instance="just-started"}
        values: 0 0 0 0 1000000x12
      - series: msdpd_refused_entries_total{instance="just-started",reason="sa-limit"}
        values: 0x16
      - series: msdpd_sas_added_total{instance="filtering"}
        values: 0+60x16
      - series: msdpd_refused_entries_total{instance="filtering",reason="sa-limit"}
        values: 0x16
      - series: msdpd_refused_entries_total{instance="filtering",reason="sa-filter"}
        values: 0+60000x16
    alert_rule_test:
      - {alertname: MsdpSaStorm, eval_time: 5m}
      - alertname: MsdpSaStorm
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations:
              summary: "bad is offered 150 new entries a second"
      - {alertname: MsdpSaStorm, eval_time: 14m}

  - name: MsdpCacheTooSmall
    interval: 1m
    input_series:
      - series: msdpd_sa_cache_learned_entries{instance="bad"}
        values: 1000x60 499x15 1000
      - series: msdpd_enabled{instance="bad"}
        values: 1x80
      - series: msdpd_sa_cache_learned_entries{instance="half"}
        values: 1000x60 500x20
      - series: msdpd_enabled{instance="half"}
        values: 1x80
      - series: msdpd_sa_cache_learned_entries{instance="tiny"}
        values: 9x60 0x20
      - series: msdpd_enabled{instance="tiny"}
        values: 1x80
      - series: msdpd_sa_cache_learned_entries{instance="after-a-storm"}
        values: 1000x50 900000x9 1000x20
      - series: msdpd_enabled{instance="after-a-storm"}
        values: 1x80
      - series: msdpd_sa_cache_learned_entries{instance="shut-down"}
        values: 1000x60 0x20
      - series: msdpd_enabled{instance="shut-down"}
        values: 1x60 0x20
    alert_rule_test:
      - {alertname: MsdpCacheTooSmall, eval_time: 70m}
      - alertname: MsdpCacheTooSmall
        eval_time: 72m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations:
              summary: "bad has 499 learned entries, under half of the usual"
      - {alertname: MsdpCacheTooSmall, eval_time: 77m}

  - name: MsdpCacheLimitNear
    interval: 1m
    input_series:
      - series: msdpd_sa_cache_learned_entries{instance="bad"}
        values: 900x8
      - series: msdpd_sa_cache_limit{instance="bad"}
        values: 1000x6 2000
      - series: msdpd_sa_cache_learned_entries{instance="just-under"}
        values: 899x8
      - series: msdpd_sa_cache_limit{instance="just-under"}
        values: 1000x8
    alert_rule_test:
      - {alertname: MsdpCacheLimitNear, eval_time: 4m}
      - alertname: MsdpCacheLimitNear
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations:
              summary: "bad is at 90% of its global-sa-limit"
      - {alertname: MsdpCacheLimitNear, eval_time: 7m}

  - name: MsdpPeerLimitNear
    interval: 1m
    input_series:
      - series: msdpd_peer_sa_cache_entries{instance="bad",peer="192.0.2.1"}
        values: 90x6 10
      - series: msdpd_peer_sa_limit{instance="bad",peer="192.0.2.1"}
        values: 100x8
      - series: msdpd_peer_sa_cache_entries{instance="just-under",peer="192.0.2.1"}
        values: 89x8
      - series: msdpd_peer_sa_limit{instance="just-under",peer="192.0.2.1"}
        values: 100x8
      - series: msdpd_peer_sa_cache_entries{instance="no-limit",peer="192.0.2.1"}
        values: 5000x8
      - series: msdpd_peer_sa_cache_entries{instance="takes-nothing",peer="192.0.2.1"}
        values: 5x8
      - series: msdpd_peer_sa_limit{instance="takes-nothing",peer="192.0.2.1"}
        values: 0x8
    alert_rule_test:
      - {alertname: MsdpPeerLimitNear, eval_time: 4m}
      - alertname: MsdpPeerLimitNear
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, peer: 192.0.2.1}
            exp_annotations:
              summary: "192.0.2.1 is at 90% of its sa-limit on bad"
      - {alertname: MsdpPeerLimitNear, eval_time: 7m}

  - name: MsdpCacheFull
    interval: 1m
    input_series:
      - series: msdpd_refused_entries_total{instance="bad",reason="global-sa-limit"}
        values: 0+5x8 40x6
      - series: msdpd_refused_entries_total{instance="full-once",reason="global-sa-limit"}
        values: 0x4 70x10
      - series: msdpd_refused_entries_total{instance="one-peer-full",reason="sa-limit"}
        values: 0+5x15
    alert_rule_test:
      - {alertname: MsdpCacheFull, eval_time: 5m}
      - alertname: MsdpCacheFull
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, reason: global-sa-limit}
            exp_annotations:
              summary: "bad refuses new entries: global-sa-limit"
      - {alertname: MsdpCacheFull, eval_time: 13m}

  - name: MsdpSnmpHostDown
    interval: 1m
    input_series:
      - series: msdpd_snmp_host_up{instance="bad",host="nms",port="162",type="informs"}
        values: 1 0x6 1
      - series: msdpd_snmp_host_up{instance="quiet",host="nms",port="162",type="informs"}
        values: 1 0 0 1x5
    alert_rule_test:
      - {alertname: MsdpSnmpHostDown, eval_time: 5m}
      - alertname: MsdpSnmpHostDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, host: nms, port: "162", type: informs}
            exp_annotations:
              summary: "The informs of bad do not reach nms"
      - {alertname: MsdpSnmpHostDown, eval_time: 8m}

  - name: MsdpAlarm
    interval: 1m
    input_series:
      - series: msdpd_alarms{instance="bad",type="watch-missing",severity="critical"}
        values: 0 1 2 0
      - series: msdpd_alarms{instance="bad",type="watch-missing",severity="warning"}
        values: 0 0 1 0
      - series: msdpd_alarms{instance="quiet",type="peer-down",severity="critical"}
        values: 0x3
    alert_rule_test:
      - {alertname: MsdpAlarm, eval_time: 0m}
      - alertname: MsdpAlarm
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, type: watch-missing}
            exp_annotations:
              summary: "bad has 1 watch-missing alarm; see 'msdpctl show alarms'"
      - alertname: MsdpAlarm
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad, type: watch-missing}
            exp_annotations:
              summary: "bad has 2 watch-missing alarms; see 'msdpctl show alarms'"
          - exp_labels: {severity: warning, instance: bad, type: watch-missing}
            exp_annotations:
              summary: "bad has 1 watch-missing alarm; see 'msdpctl show alarms'"
      - {alertname: MsdpAlarm, eval_time: 3m}
