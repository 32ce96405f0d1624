#include "agent/daemon/store/schema.h"

#include "core/base/vec.h"

#define DOTTED(column)                                                                             \
    "  printf('%d.%d.%d.%d', " column " >> 24, " column " >> 16 & 255, " column                    \
    " >> 8 & 255, " column " & 255) AS " column ",\n"

#define SAMPLE_COLUMNS                                                                             \
    "  vrf INTEGER NOT NULL, step INTEGER NOT NULL, slot INTEGER NOT NULL,\n"                      \
    "  time INTEGER NOT NULL, span INTEGER NOT NULL,\n"                                            \
    "  sa_count INTEGER NOT NULL, min_sa_count INTEGER NOT NULL, max_sa_count INTEGER NOT NULL,\n" \
    "  established INTEGER NOT NULL, min_established INTEGER NOT NULL,\n"                          \
    "  entries_in INTEGER NOT NULL, entries_out INTEGER NOT NULL,\n"                               \
    "  added INTEGER NOT NULL, expired INTEGER NOT NULL, refused INTEGER NOT NULL,\n"

/* clang-format off */
static const char version_1[] =
    "CREATE TABLE vrfs (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);\n"
    "INSERT INTO vrfs VALUES (1, 'default');\n"
    "CREATE TABLE runs (\n"
    "  id INTEGER PRIMARY KEY, vrf INTEGER NOT NULL, token INTEGER NOT NULL,\n"
    "  began INTEGER NOT NULL, ended INTEGER NOT NULL, stopped INTEGER NOT NULL,\n"
    "  first_sequence INTEGER NOT NULL, next_sequence INTEGER NOT NULL,\n"
    "  sa_events INTEGER NOT NULL, other_events INTEGER NOT NULL, samples INTEGER NOT NULL,\n"
    "  last_alarm INTEGER NOT NULL,\n"
    "  boot_id TEXT NOT NULL, boot_date INTEGER NOT NULL, verified INTEGER NOT NULL,\n"
    "  hold_seconds INTEGER NOT NULL);\n"
    "CREATE TABLE gaps (\n"
    "  id INTEGER PRIMARY KEY, vrf INTEGER NOT NULL,\n"
    "  began INTEGER NOT NULL, ended INTEGER NOT NULL,\n"
    "  reason TEXT NOT NULL, missing TEXT NOT NULL, count INTEGER);\n"
    "CREATE INDEX gaps_by_ended ON gaps (ended);\n"
    "CREATE TABLE lifetimes (\n"
    "  id INTEGER PRIMARY KEY, vrf INTEGER NOT NULL, bucket INTEGER NOT NULL,\n"
    "  grp INTEGER NOT NULL, source INTEGER NOT NULL, rp INTEGER NOT NULL, peer INTEGER NOT NULL,\n"
    "  began INTEGER NOT NULL, began_sa INTEGER, began_other INTEGER, first_seen INTEGER,\n"
    "  ended INTEGER, ended_sequence INTEGER, ended_sa INTEGER, ended_other INTEGER, reason TEXT);\n"
    "CREATE INDEX lifetimes_by_key ON lifetimes (bucket, vrf, grp, source, rp, began, ended);\n"
    "CREATE INDEX lifetimes_by_began ON lifetimes (began);\n"
    "CREATE INDEX lifetimes_by_ended ON lifetimes (ended, ended_sequence) WHERE ended IS NOT NULL;\n"
    "CREATE TABLE buckets (\n"
    "  id INTEGER PRIMARY KEY, first_began INTEGER NOT NULL, last_began INTEGER NOT NULL,\n"
    "  first_ended INTEGER, last_ended INTEGER);\n"
    "CREATE TABLE events (\n"
    "  id INTEGER PRIMARY KEY, vrf INTEGER NOT NULL, run INTEGER NOT NULL,\n"
    "  sa INTEGER NOT NULL, other INTEGER NOT NULL, time INTEGER NOT NULL, type TEXT NOT NULL,\n"
    "  peer INTEGER NOT NULL, grp INTEGER NOT NULL, source INTEGER NOT NULL, rp INTEGER NOT NULL,\n"
    "  reason TEXT, detail TEXT, alarm_id INTEGER, severity TEXT, watch TEXT);\n"
    "CREATE INDEX events_by_time ON events (time);\n"
    "CREATE TABLE samples (\n"
    SAMPLE_COLUMNS
    "  PRIMARY KEY (vrf, step, slot)) WITHOUT ROWID;\n"
    "CREATE TABLE refreshes (\n"
    "  lifetime INTEGER PRIMARY KEY,\n"
    "  refreshed INTEGER NOT NULL, period INTEGER NOT NULL, flags INTEGER NOT NULL);\n"
    "CREATE TABLE active_alarms (\n"
    "  vrf INTEGER NOT NULL, id INTEGER NOT NULL, type TEXT NOT NULL, subject TEXT NOT NULL,\n"
    "  severity TEXT NOT NULL, own_severity INTEGER NOT NULL, since INTEGER NOT NULL, peer INTEGER,\n"
    "  summary TEXT NOT NULL, advice TEXT NOT NULL, evidence INTEGER NOT NULL,\n"
    "  PRIMARY KEY (vrf, id));\n"
    "CREATE TABLE host_names (\n"
    "  vrf INTEGER NOT NULL, name TEXT NOT NULL, address INTEGER NOT NULL, PRIMARY KEY (vrf, name));\n"
    "CREATE VIEW sources AS SELECT lifetimes.id, vrfs.name AS vrf,\n"
    DOTTED("grp")
    DOTTED("source")
    DOTTED("rp")
    DOTTED("peer")
    "  datetime(began / 1000, 'unixepoch') AS began,\n"
    "  datetime(ended / 1000, 'unixepoch') AS ended, (ended - began) / 1000 AS seconds, reason\n"
    "  FROM lifetimes JOIN vrfs ON vrfs.id = vrf;\n";

/* A search by date reads the rows of one VRF, and the samples of all VRFs share their pages. */
static const char version_2[] =
    "DROP INDEX gaps_by_ended;\n"
    "DROP INDEX lifetimes_by_began;\n"
    "DROP INDEX lifetimes_by_ended;\n"
    "DROP INDEX events_by_time;\n"
    "CREATE INDEX gaps_by_ended ON gaps (vrf, ended);\n"
    "CREATE INDEX lifetimes_by_began ON lifetimes (vrf, began);\n"
    "CREATE INDEX lifetimes_by_ended ON lifetimes (vrf, ended, ended_sequence)\n"
    "  WHERE ended IS NOT NULL;\n"
    "CREATE INDEX events_by_time ON events (vrf, time);\n"
    "CREATE INDEX runs_by_vrf ON runs (vrf);\n"
    "ALTER TABLE runs ADD COLUMN on_heartbeat INTEGER NOT NULL DEFAULT 0;\n"
    "CREATE TABLE heartbeat (verified INTEGER NOT NULL);\n"
    "INSERT INTO heartbeat VALUES (0);\n"
    "ALTER TABLE samples RENAME TO old_samples;\n"
    "CREATE TABLE samples (\n"
    SAMPLE_COLUMNS
    "  PRIMARY KEY (step, slot, vrf)) WITHOUT ROWID;\n"
    "INSERT INTO samples SELECT * FROM old_samples;\n"
    "DROP TABLE old_samples;\n";
/* clang-format on */

static const char *const migrations[] = {version_1, version_2};

_Static_assert(COUNT_OF(migrations) == STORE_VERSION, "each version needs its migration");

const char schema_probe[] = "SELECT 1 FROM vrfs, runs, gaps, lifetimes, buckets, events, samples,"
                            " refreshes, active_alarms, host_names, heartbeat LIMIT 0";

const char *schema_migration(int version)
{
    return migrations[version - 1];
}

int schema_class_of(int64_t milliseconds)
{
    int class = 0;
    for (int64_t seconds = milliseconds / 1000; seconds > 0 && class < CLASS_OPEN - 1; seconds /= 2)
        class += 1;
    return class;
}
