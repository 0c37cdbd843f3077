-- A job on blocks or gene orders keeps its comparison beside its script. Jobs wait for the end of an
-- outage, owners have limits of their own, and a restore shows in the endings.

-- Whole lines of its stored form. They are numbered on from the script's chunks, and count in its
-- bytes. A job from before this table has none.
CREATE TABLE comparison_chunks (
    script     INTEGER NOT NULL REFERENCES scripts ON DELETE CASCADE,
    number     INTEGER NOT NULL,
    -- 1 for a page of events, 2 for one of alignments and 3 for one of unaligned bases, each of which
    -- can be read without the rest; from 100 on, a part of one of a history's files; 0 for all else.
    content    INTEGER NOT NULL,
    data       BLOB NOT NULL,
    PRIMARY KEY (script, number)
) STRICT;

-- What an outage has kept the job from having, in words.
ALTER TABLE jobs ADD COLUMN waits_for TEXT;
-- When it stops waiting, and fails. This outlasts the tries in between.
ALTER TABLE jobs ADD COLUMN waits_until INTEGER;
-- Set if it failed since its genomes are unrelated, which identical jobs then take from the cache.
ALTER TABLE jobs ADD COLUMN unrelated INTEGER NOT NULL DEFAULT 0;
-- For a retry in no batch: the key of the first job that it, or any retry before it, was made from.
ALTER TABLE jobs ADD COLUMN origin INTEGER;
CREATE INDEX jobs_by_origin ON jobs (origin) WHERE origin IS NOT NULL;

-- Jobs with URLs to read are a queue of their own.
DROP INDEX jobs_queued;
CREATE INDEX jobs_queued ON jobs (owner, min(unread, 1), priority DESC, key, not_before, memory)
    WHERE state = 'queued';
CREATE INDEX jobs_waiting ON jobs (owner, batch) WHERE waits_for IS NOT NULL AND ended_at IS NULL;
DROP INDEX jobs_cached;
CREATE INDEX jobs_cached ON jobs (problem, owner, version) WHERE state = 'succeeded' OR unrelated = 1;

-- Its jobs that are due for a retry. They have `replaced` = 2, and count neither as failed nor as
-- cancelled.
ALTER TABLE batches ADD COLUMN again INTEGER NOT NULL DEFAULT 0 CHECK (again >= 0);
-- How often it has been cancelled, by which a retry of all of it sees that it is to stop.
ALTER TABLE batches ADD COLUMN stops INTEGER NOT NULL DEFAULT 0;
CREATE INDEX jobs_again ON jobs (batch, batch_row) WHERE replaced = 2;
DROP INDEX batches_feeding;
CREATE INDEX batches_feeding ON batches (owner, priority DESC, key) WHERE fed < due OR again > 0;

-- The owner's own limits, where the tokens give any.
ALTER TABLE usage ADD COLUMN max_bytes INTEGER;
ALTER TABLE usage ADD COLUMN max_open_jobs INTEGER;
ALTER TABLE usage ADD COLUMN max_pairs INTEGER;
ALTER TABLE turns ADD COLUMN max_running INTEGER;

-- An ending's time in nanoseconds, plus a little at random, and above that of the ending before it.
-- One from before this column has 0. An owner's row has that of the last.
ALTER TABLE endings ADD COLUMN stamp INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage ADD COLUMN stamp INTEGER NOT NULL DEFAULT 0;

DROP TRIGGER job_added;
DROP TRIGGER job_ended;

CREATE TRIGGER job_added AFTER INSERT ON jobs BEGIN
    INSERT INTO usage (owner, open_jobs, bytes) VALUES (new.owner, new.ended_at IS NULL, new.bytes)
        ON CONFLICT DO UPDATE SET open_jobs = open_jobs + excluded.open_jobs,
            bytes = bytes + excluded.bytes;
    INSERT INTO labels SELECT new.owner, key, value, new.key FROM json_each(new.labels);
    UPDATE batches SET open = open + (new.ended_at IS NULL), changed_at = new.created_at,
                       succeeded = succeeded + (new.state = 'succeeded'),
                       failed = failed + (new.state = 'failed')
        WHERE id = new.batch;
END;

CREATE TRIGGER ended_job_added AFTER INSERT ON jobs WHEN new.ended_at IS NOT NULL BEGIN
    INSERT INTO usage (owner, open_jobs, bytes) VALUES (new.owner, 0, 0) ON CONFLICT DO NOTHING;
    UPDATE usage SET endings = endings + 1,
                     stamp = max(stamp, new.ended_at * 1000000) + 1 + (random() & 1023)
        WHERE owner = new.owner;
    INSERT INTO endings SELECT new.key, owner, endings, new.batch, stamp FROM usage
        WHERE owner = new.owner;
END;

CREATE TRIGGER job_ended AFTER UPDATE OF ended_at ON jobs WHEN new.ended_at IS NOT NULL BEGIN
    SELECT RAISE(ABORT, 'a job ends only once') WHERE old.ended_at IS NOT NULL;
    UPDATE usage SET open_jobs = open_jobs - 1, endings = endings + 1,
                     stamp = max(stamp, new.ended_at * 1000000) + 1 + (random() & 1023)
        WHERE owner = new.owner;
    INSERT INTO endings SELECT new.key, owner, endings, new.batch, stamp FROM usage
        WHERE owner = new.owner;
    UPDATE batches SET open = open - 1, changed_at = new.ended_at,
                       succeeded = succeeded + (new.state = 'succeeded'),
                       failed = failed + (new.state = 'failed'),
                       cancelled = cancelled + (new.state = 'cancelled')
        WHERE id = new.batch;
END;

CREATE TRIGGER due_job_removed AFTER DELETE ON jobs WHEN old.replaced = 2 BEGIN
    UPDATE batches SET again = again - 1 WHERE id = old.batch;
END;
