# These are Prometheus alert rules for msdpd. After a change, run: promtool test rules alerts_test.yml
# Each rule judges each VRF by itself. The series of the default VRF have no label "vrf".

groups:
  - name: msdpd
    rules:
      - alert: MsdpdDown
        expr: up{job="msdpd"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"

      - alert: MsdpVrfDown
        expr: msdpd_vrf_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use the device of the VRF {{ $labels.vrf }}"

      # State 5 means that the peer, or MSDP as a whole, is shut down. The summary looks up the
      # description instead of joining it as a label, so editing it does not restart the alert.
      # A peer whose host name does not resolve has that name as its label.
      - alert: MsdpPeerDown
        expr: msdpd_peer_up == 0 unless msdpd_peer_state == 5
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            has no session with {{ $labels.peer }}
            {{- range printf "msdpd_peer_info{instance=%q,vrf=%q,peer=%q,description!=''}"
            $labels.instance $labels.vrf $labels.peer | query }} ({{ .Labels.description }}){{ end }}

      # This rule counts established sessions, because 'msdpctl clear' sets the resets to zero.
      - alert: MsdpPeerFlapping
        expr: round(increase(msdpd_peer_established_transitions_total[30m])) > 3
        labels: {severity: warning}
        annotations:
          summary: >-
            The session of {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            with {{ $labels.peer }} came up {{ $value }} times in 30 minutes

      # Entries that a limit refuses count toward a storm too. The alert waits longer than the
      # rate's window, so that learning the whole cache after a start does not fire it.
      - alert: MsdpSaStorm
        expr: >-
          rate(msdpd_sas_added_total[2m])
          + sum without (reason) (rate(msdpd_refused_entries_total{reason=~".*-limit"}[2m]))
          > 100
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            is offered {{ printf "%.0f" $value }} new entries a second

      # The baseline is the median, because a storm does not move it. A cache that usually has
      # fewer than 10 entries is ignored, because those may come and go.
      - alert: MsdpCacheTooSmall
        expr: >-
          msdpd_sa_cache_learned_entries
          < 0.5 * (quantile_over_time(0.5, msdpd_sa_cache_learned_entries[1d]) >= 10)
          and msdpd_enabled == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            has {{ $value }} learned entries, under half of the usual

      - alert: MsdpCacheLimitNear
        expr: 100 * msdpd_sa_cache_learned_entries / msdpd_sa_cache_limit >= 90
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            is at {{ printf "%.0f" $value }}% of its global-sa-limit

      - alert: MsdpPeerLimitNear
        expr: 100 * msdpd_peer_sa_cache_entries / (msdpd_peer_sa_limit > 0) >= 90
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.peer }} is at {{ printf "%.0f" $value }}% of its sa-limit on
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}

      - alert: MsdpCacheFull
        expr: rate(msdpd_refused_entries_total{reason=~"global-sa-limit|no-memory"}[3m]) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            refuses new entries: {{ $labels.reason }}

      - alert: MsdpSnmpHostDown
        expr: msdpd_snmp_host_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.type }} of {{ $labels.instance }} do not reach {{ $labels.host }}"

      # msdpd has already waited as long as its 'alarm' and 'watch' lines say, so this rule does
      # not. The alert keeps the metric's labels, and so has the alarm's type and severity.
      - alert: MsdpAlarm
        expr: msdpd_alarms > 0
        annotations:
          summary: >-
            {{ $labels.instance }}{{ with $labels.vrf }} (VRF {{ . }}){{ end }}
            has {{ $value }} {{ $labels.type }}
            alarm{{ if gt $value 1.0 }}s{{ end }}; see 'msdpctl show alarms'
