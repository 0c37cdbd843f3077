-- Times are milliseconds since 1970. A chunk's `data` is one zstd frame with a checksum.
-- Keys are never reused, so a late writer or a page token cannot reach another row.

CREATE VIEW clock AS SELECT CAST(round(unixepoch('subsec') * 1000) AS INTEGER) AS now;

CREATE TABLE jobs (
    key         INTEGER PRIMARY KEY AUTOINCREMENT,
    id          TEXT NOT NULL UNIQUE,
    -- Empty on a server without tokens.
    owner       TEXT NOT NULL,
    request_id  TEXT,
    -- The SHA-256 of the options and the inputs.
    content     BLOB NOT NULL,
    labels      TEXT NOT NULL, -- JSON
    priority    INTEGER NOT NULL,
    time_limit  INTEGER,
    -- What this row and its request chunks take, and how many parts a worker has to read.
    bytes       INTEGER NOT NULL,
    chunks      INTEGER NOT NULL,
    uploads     INTEGER NOT NULL,
    state       TEXT NOT NULL
                CHECK (state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    phase       TEXT,
    -- Raised by each claim, and never lowered. A worker's writes name it, which fences out others.
    fence       INTEGER NOT NULL DEFAULT 0,
    -- Claims, less those that were handed back unspent.
    attempts    INTEGER NOT NULL DEFAULT 0,
    lease_until INTEGER,
    not_before  INTEGER NOT NULL DEFAULT 0,
    last_fault  TEXT,
    created_at  INTEGER NOT NULL,
    started_at  INTEGER,
    ended_at    INTEGER,
    -- JSON: a summary with its bound, a verdict, or an error.
    outcome     TEXT,
    -- Of the chiasma that gave the outcome. Only the same version takes it from the cache.
    version     TEXT,
    script      INTEGER REFERENCES scripts,
    CHECK ((state = 'running') = (lease_until IS NOT NULL)),
    CHECK ((state = 'running') = (phase IS NOT NULL)),
    CHECK ((state IN ('queued', 'running')) = (ended_at IS NULL)),
    CHECK ((state IN ('succeeded', 'failed')) = (outcome IS NOT NULL)),
    CHECK ((outcome ->> 'summary' IS NOT NULL) = (script IS NOT NULL))
) STRICT;

CREATE UNIQUE INDEX jobs_by_request ON jobs (owner, request_id) WHERE request_id IS NOT NULL;
CREATE INDEX jobs_by_owner ON jobs (owner);
CREATE INDEX jobs_by_state ON jobs (owner, state);
CREATE INDEX jobs_queued ON jobs (priority DESC, key) WHERE state = 'queued';
CREATE INDEX jobs_running ON jobs (lease_until) WHERE state = 'running';
CREATE INDEX jobs_ended ON jobs (ended_at) WHERE ended_at IS NOT NULL;
CREATE INDEX jobs_cached ON jobs (content, owner, version) WHERE state = 'succeeded';
CREATE INDEX jobs_by_script ON jobs (script) WHERE script IS NOT NULL;

-- An index of jobs.labels, kept by triggers.
CREATE TABLE labels (
    owner TEXT NOT NULL,
    name  TEXT NOT NULL,
    value TEXT NOT NULL,
    job   INTEGER NOT NULL,
    PRIMARY KEY (owner, name, value, job)
) STRICT, WITHOUT ROWID;

-- A line of JSON that describes the task and its inputs, and then the files that were sent inline.
CREATE TABLE request_chunks (
    job    INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    number INTEGER NOT NULL,
    data   BLOB NOT NULL,
    PRIMARY KEY (job, number)
) STRICT;

CREATE TABLE uploads (
    key      INTEGER PRIMARY KEY AUTOINCREMENT,
    owner    TEXT NOT NULL,
    digest   TEXT NOT NULL,
    size     INTEGER NOT NULL,
    stored   INTEGER NOT NULL DEFAULT 0 CHECK (stored <= size),
    -- Set once the stored bytes have been found to have the digest.
    complete INTEGER NOT NULL DEFAULT 0 CHECK (NOT complete OR stored = size),
    used_at  INTEGER NOT NULL,
    UNIQUE (owner, digest)
) STRICT;

-- Each but the last holds 1 MiB of the file.
CREATE TABLE upload_chunks (
    upload INTEGER NOT NULL REFERENCES uploads ON DELETE CASCADE,
    number INTEGER NOT NULL,
    data   BLOB NOT NULL,
    PRIMARY KEY (upload, number)
) STRICT;

CREATE TABLE job_uploads (
    job    INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    number INTEGER NOT NULL,
    upload INTEGER NOT NULL REFERENCES uploads,
    PRIMARY KEY (job, number)
) STRICT, WITHOUT ROWID;

CREATE INDEX job_uploads_by_upload ON job_uploads (upload);

-- Identical jobs share one. A long one is written in several commits, and no job names it before
-- the last.
CREATE TABLE scripts (
    key         INTEGER PRIMARY KEY AUTOINCREMENT,
    owner       TEXT NOT NULL,
    bytes       INTEGER NOT NULL,
    -- The job and the fence of the attempt that is still writing it.
    draft_job   INTEGER,
    draft_fence INTEGER
) STRICT;

CREATE INDEX scripts_in_draft ON scripts (draft_job) WHERE draft_job IS NOT NULL;

-- Whole lines of the script file.
CREATE TABLE script_chunks (
    script    INTEGER NOT NULL REFERENCES scripts ON DELETE CASCADE,
    number    INTEGER NOT NULL,
    -- Set if the chunk holds nothing but steps, so that a fetch from a later step can skip it.
    last_step INTEGER,
    data      BLOB NOT NULL,
    PRIMARY KEY (script, number)
) STRICT;

-- What each owner has against the quotas, kept by triggers. An upload counts in full from its start.
CREATE TABLE usage (
    owner     TEXT PRIMARY KEY,
    open_jobs INTEGER NOT NULL CHECK (open_jobs >= 0),
    bytes     INTEGER NOT NULL CHECK (bytes >= 0)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    INSERT INTO usage VALUES (new.owner, new.ended_at IS NULL, new.bytes) ON CONFLICT DO UPDATE
        SET open_jobs = open_jobs + excluded.open_jobs, bytes = bytes + excluded.bytes;
    INSERT INTO labels SELECT new.owner, key, value, new.key FROM json_each(new.labels);
END;

CREATE TRIGGER job_ended AFTER UPDATE OF ended_at ON jobs WHEN new.ended_at IS NOT NULL BEGIN
    SELECT RAISE(ABORT, 'a job ends only once') WHERE old.ended_at IS NOT NULL;
    UPDATE usage SET open_jobs = open_jobs - 1 WHERE owner = new.owner;
END;

CREATE TRIGGER job_removed AFTER DELETE ON jobs BEGIN
    UPDATE usage SET open_jobs = open_jobs - (old.ended_at IS NULL), bytes = bytes - old.bytes
        WHERE owner = old.owner;
    DELETE FROM labels WHERE (owner, name, value, job) IN
        (SELECT old.owner, key, value, old.key FROM json_each(old.labels));
    DELETE FROM scripts WHERE key = old.script
        AND NOT EXISTS (SELECT 1 FROM jobs WHERE script = old.script);
END;

CREATE TRIGGER upload_added AFTER INSERT ON uploads BEGIN
    INSERT INTO usage VALUES (new.owner, 0, new.size)
        ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes;
END;

CREATE TRIGGER upload_removed AFTER DELETE ON uploads BEGIN
    UPDATE usage SET bytes = bytes - old.size WHERE owner = old.owner;
END;

CREATE TRIGGER script_added AFTER INSERT ON scripts BEGIN
    UPDATE usage SET bytes = bytes + new.bytes WHERE owner = new.owner;
END;

CREATE TRIGGER script_grown AFTER UPDATE OF bytes ON scripts BEGIN
    UPDATE usage SET bytes = bytes + new.bytes - old.bytes WHERE owner = new.owner;
END;

CREATE TRIGGER script_removed AFTER DELETE ON scripts BEGIN
    UPDATE usage SET bytes = bytes - old.bytes WHERE owner = old.owner;
END;
