/**
 * The format of the file, as the steps that build it. Its version is the number of steps taken.
 * A released step never changes: add another.
 */
export const migrations: readonly string[] = [
  `
  -- What the feeds published. An event has the seq of the first report made from it.
  CREATE TABLE events (seq INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;

  -- In arrival order. State and group follow from the reports and the time, so they are written
  -- only when a report is retired from memory. Times are milliseconds since 1970.
  CREATE TABLE reports (
    seq INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    source TEXT NOT NULL,
    hazard TEXT NOT NULL,
    magnitude REAL,
    lon REAL,
    lat REAL,
    received_at INTEGER NOT NULL,
    undated INTEGER NOT NULL,
    history INTEGER NOT NULL,
    event_seq INTEGER NOT NULL,
    event_index INTEGER NOT NULL,
    group_id TEXT NOT NULL,
    retired_state TEXT,
    json TEXT NOT NULL
  ) STRICT;
  CREATE INDEX reports_by_time ON reports (time);
  CREATE INDEX active_reports ON reports (seq) WHERE retired_state IS NULL;
  CREATE INDEX retired_by_age ON reports (received_at) WHERE retired_state IS NOT NULL;
  CREATE INDEX retired_by_group ON reports (group_id, time) WHERE retired_state IS NOT NULL;

  -- The other ids of retired groups.
  CREATE TABLE aliases (alias TEXT PRIMARY KEY, group_id TEXT NOT NULL) STRICT, WITHOUT ROWID;
  CREATE INDEX aliases_by_group ON aliases (group_id);

  -- Checkpoints, what was told, and the outbox.
  CREATE TABLE records (
    space TEXT NOT NULL,
    key TEXT NOT NULL,
    json TEXT NOT NULL,
    PRIMARY KEY (space, key)
  ) STRICT;
  `,
]
