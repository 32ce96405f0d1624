// The parts of the API's answers that the dashboard reads, and the types that its modules share.

type Child = Node | string | null | false | Child[];
type Attributes = Record<string, string | number | boolean | null>;
type Query = Record<string, string | number | null | undefined>;
type Tone = 'good' | 'warn' | 'bad' | 'idle' | 'info';
type Column<Row> = [title: string, cell: (row: Row) => Child, kind?: 'number' | 'prose' | 'words'];
type Pace = (workMs: number) => number;
type View = (query: Record<string, string>, signal: AbortSignal, subject: string) => Child;

interface Window {
  Chart?: any;
}

interface Page<Row> {
  entries: Row[];
  next: string | null;
}

interface Alarm {
  type: string;
  severity: string;
  since: string;
  summary: string;
  advice: string;
  peer: string | null;
  watch: string | null;
  vrf: string;
}

interface Vrf {
  name: string;
  state: string;
  problem: string | null;
  peers: number;
  established: number;
  peers_down: number;
  sa_count: number;
  alarms: number;
  critical_alarms: number;
  watches_unmet: number;
}

interface Watch {
  name: string;
  state: string;
  sources: number;
  since: string;
  group: string;
  group_name: string | null;
  min: number;
  max: number | null;
  during: string | null;
}

interface Stats {
  vrf: string;
  version: string;
  uptime_seconds: number;
  enabled: boolean;
  originator_id: string | null;
  peer_count: number;
  established_peer_count: number;
  sa_count: number;
  local_source_count: number;
  global_sa_limit: number;
  cache_bytes: number;
  refused_entries: Record<string, number>;
  history: {
    state: 'off' | 'ok' | 'failed';
    problem: string | null;
    keep_days: number;
    max_bytes: number;
    bytes: number;
    waiting_events: number;
    lost_records: number;
  };
  agentx: {state: string; traps_sent: number; traps_queued: number; traps_dropped: number};
  snmp: {
    listening: boolean;
    engine_id: string | null;
    engine_saved: boolean;
    requests: number;
    refused: number;
    malformed: number;
    hosts: SnmpHost[];
  };
}

interface SnmpHost {
  host: string;
  port: number;
  type: string;
  problem: string | null;
  sent: number;
  queued: number;
  dropped: number;
}

type Filter = Record<string, string | null>;

interface Reset {
  time: string;
  reason: string | null;
  detail: string | null;
}

interface Peer {
  address: string;
  host_name: string | null;
  description: string | null;
  state: string;
  sa_count: number;
  as: number | null;
  bgp: string | null;
  uptime_seconds: number | null;
  downtime_seconds: number | null;
  role: string | null;
  local_address: string | null;
  local_port: number | null;
  remote_port: number | null;
  last_message: string | null;
  last_reset: Reset | null;
  connect_error: string | null;
  md5_hint: string | null;
  output_queue_entries: number;
  settings: {
    mesh_groups: string[];
    monitor_groups: string[];
    keepalive_seconds: number;
    hold_seconds: number;
    retry_seconds: number;
    ttl_threshold: number;
    sa_limit: number | null;
    sa_rate_limit: number | null;
    md5: boolean;
    key_chain: string | null;
    sa_filter_in: Filter | null;
    sa_filter_out: Filter | null;
    sa_request_filter: Filter | null;
  };
  timers: Record<string, number | null>;
  counters: Record<string, number>;
  counters_since: string;
}

interface Pair {
  group: string;
  group_name: string | null;
  source: string;
}

interface SaKey extends Pair {
  rp: string;
}

interface Entry extends SaKey {
  peer: string | null;
  origin_as: number | null;
  confirmed: boolean;
  first_seen: string;
  expires_in_seconds: number | null;
}

interface Decision {
  reason: string | null;
  explanation?: string;
  list?: string | null;
  sequence?: number | null;
  guide_rule?: string | null;
}

interface Refusal extends SaKey, Decision {
  peer: string;
  count: number;
  last_seen: string;
}

interface Received extends SaKey, Decision {
  peer: string;
  accepted: boolean;
  first_seen: string;
  last_seen: string;
}

interface Advertised extends SaKey, Decision {
  peer: string | null;
  to: string;
  sent: boolean;
}

interface Member {
  address: string;
  description: string | null;
  state: string;
}

interface MonitorGroup {
  name: string;
  members: Member[];
}

interface Difference extends Pair {
  announced_by: string[];
  missing_from: string[];
  since: string | null;
}

interface Comparison extends Page<Difference> {
  complete: boolean;
  peers: Member[];
}

interface Rpf {
  rp: string;
  rules: string;
  route: {source: string; prefix: string; next_hops: string[]; as_path: string | null} | null;
  peers: {address: string; accept: boolean; rule: string; state: string; guide_rule: string | null}[];
}

interface ListRule {
  kind: string;
  list: string;
  sequence: number;
  rule: string;
  hits: number;
}

interface DaemonEvent extends Reset {
  id: string;
  type: string;
  peer: string | null;
  group: string | null;
  group_name: string | null;
  severity?: string | null;
  source: string | null;
  rp: string | null;
  count?: number | null;
}

type Sample = {time: string} & Record<string, number>;

interface Gap {
  since: string | null;
  until: string;
  detail: string;
}

interface Samples {
  since: string;
  until: string;
  interval_seconds: number;
  samples: Sample[];
  gaps: Gap[];
}

interface Ending {
  ended: string | null;
  end_reason: string | null;
}

interface PastEntry extends Entry, Ending {}

interface Lifetime extends SaKey, Ending {
  peer: string | null;
  began: string;
}

interface Timeline {
  since: string;
  until: string;
  watch: string | null;
  min: number;
  availability: number | null;
  present_seconds: number;
  absent_seconds: number;
  unknown_seconds: number;
  off_hours_seconds: number;
  spans: {since: string; until: string; seconds: number; state: string}[];
  spans_truncated: boolean;
  lifetimes: Lifetime[];
  lifetime_count: number;
  next: string | null;
  gaps: Gap[];
}

interface Counts {
  by: 'group' | 'source' | 'rp';
  distinct: number;
  counts: ({sa_count: number; group_name?: string | null} &
    Record<'group' | 'source' | 'rp', string>)[];
}

interface Why {
  verdict: string;
  tone: Tone;
  title: string;
  sentences: string[];
  since: string | null;
  group: string | null;
  source: string | null;
  rp: string | null;
  also_rp: boolean;
  truncated: boolean;
  entries: Entry[];
  copies: Received[];
  advertised: Advertised[];
  unannounced: Pair[];
  differences: (Difference & {monitor_group: string})[];
  alarms: Alarm[];
  departure: {rp: string | null; peer: string | null} | null;
}

interface Verdict {
  tone: Tone;
  title: string;
  lines: Child[];
}
