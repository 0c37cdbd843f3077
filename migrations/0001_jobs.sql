-- Times are milliseconds since 1970.

CREATE TABLE jobs (
    -- The order of the queue. Never reused, so that a late worker cannot write to another job.
    key           INTEGER PRIMARY KEY AUTOINCREMENT,
    id            TEXT NOT NULL UNIQUE,
    options       TEXT NOT NULL, -- JSON
    state         TEXT NOT NULL DEFAULT 'queued'
                  CHECK (state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    phase         TEXT,
    -- Raised by each claim. A worker's writes name it, which fences out earlier workers.
    attempts      INTEGER NOT NULL DEFAULT 0,
    lease_until   INTEGER,
    created_at    INTEGER NOT NULL,
    started_at    INTEGER,
    ended_at      INTEGER,
    summary       TEXT, -- JSON, with the bound
    error_reason  TEXT,
    error_message TEXT,
    CHECK ((state = 'running') = (lease_until IS NOT NULL)),
    CHECK ((state = 'running') = (phase IS NOT NULL)),
    CHECK ((state IN ('queued', 'running')) = (ended_at IS NULL)),
    CHECK ((state = 'succeeded') = (summary IS NOT NULL)),
    CHECK ((state = 'failed') = (error_reason IS NOT NULL)),
    CHECK ((state = 'failed') = (error_message IS NOT NULL))
) STRICT;

CREATE INDEX jobs_open ON jobs (key) WHERE ended_at IS NULL;

CREATE TABLE inputs (
    job    INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    number INTEGER NOT NULL,
    side   TEXT NOT NULL CHECK (side IN ('initial', 'target')),
    -- A file as it was sent, or a JSON list of [name, letters].
    kind   TEXT NOT NULL CHECK (kind IN ('file', 'sequences')),
    name   TEXT NOT NULL,
    PRIMARY KEY (job, number)
) STRICT, WITHOUT ROWID;

-- An input's bytes, as one zstd frame a row.
CREATE TABLE input_chunks (
    job    INTEGER NOT NULL,
    input  INTEGER NOT NULL,
    number INTEGER NOT NULL,
    data   BLOB NOT NULL,
    PRIMARY KEY (job, input, number),
    FOREIGN KEY (job, input) REFERENCES inputs ON DELETE CASCADE
) STRICT;

-- The script file, as one zstd frame of whole lines a row.
CREATE TABLE script_chunks (
    job       INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    number    INTEGER NOT NULL,
    -- Set if the chunk holds nothing but steps, so that a fetch from a later step can skip it.
    last_step INTEGER,
    data      BLOB NOT NULL,
    PRIMARY KEY (job, number)
) STRICT;
