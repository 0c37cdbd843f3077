-- The comments in ../sqlite say what this holds.

CREATE TABLE comparison_chunks (
    script     BIGINT NOT NULL REFERENCES scripts ON DELETE CASCADE,
    number     BIGINT NOT NULL,
    content    BIGINT NOT NULL,
    data       BYTEA NOT NULL,
    PRIMARY KEY (script, number)
);

-- Chunks come compressed.
ALTER TABLE comparison_chunks ALTER data SET STORAGE EXTERNAL;

ALTER TABLE jobs
    ADD COLUMN waits_for TEXT,
    ADD COLUMN waits_until BIGINT,
    ADD COLUMN unrelated BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN origin BIGINT;

CREATE INDEX jobs_by_origin ON jobs (origin) WHERE origin IS NOT NULL;
DROP INDEX jobs_queued;
CREATE INDEX jobs_queued ON jobs (owner, least(unread, 1), priority DESC, key, not_before, memory)
    WHERE state = 'queued';
CREATE INDEX jobs_waiting ON jobs (owner, batch) WHERE waits_for IS NOT NULL AND ended_at IS NULL;
DROP INDEX jobs_cached;
CREATE INDEX jobs_cached ON jobs (problem, owner, version, key)
    WHERE state = 'succeeded' OR unrelated = 1;

ALTER TABLE batches
    ADD COLUMN again BIGINT NOT NULL DEFAULT 0 CHECK (again >= 0),
    ADD COLUMN stops BIGINT NOT NULL DEFAULT 0;
CREATE INDEX jobs_again ON jobs (batch, batch_row) WHERE replaced = 2;
DROP INDEX batches_feeding;
CREATE INDEX batches_feeding ON batches (owner, priority DESC, key) WHERE fed < due OR again > 0;

ALTER TABLE usage
    ADD COLUMN max_bytes BIGINT,
    ADD COLUMN max_open_jobs BIGINT,
    ADD COLUMN max_pairs BIGINT,
    ADD COLUMN stamp BIGINT NOT NULL DEFAULT 0;
ALTER TABLE turns ADD COLUMN max_running BIGINT;
ALTER TABLE endings ADD COLUMN stamp BIGINT NOT NULL DEFAULT 0;

CREATE OR REPLACE FUNCTION job_changed() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    it jobs := CASE tg_op WHEN 'DELETE' THEN old ELSE new END;
    added INT := CASE tg_op WHEN 'INSERT' THEN 1 WHEN 'DELETE' THEN -1 ELSE 0 END;
    -- How the numbers of open and of ended jobs change.
    opened INT := CASE WHEN tg_op = 'UPDATE' THEN -1 WHEN it.ended_at IS NULL THEN added ELSE 0 END;
    ended INT := added - opened;
    own usage;
    label RECORD;
BEGIN
    IF tg_op = 'UPDATE' AND old.ended_at IS NOT NULL THEN
        RAISE 'a job ends only once';
    END IF;
    -- First, so that the check of scripts sees a job that has just taken one from the cache.
    UPDATE usage SET open_jobs = open_jobs + opened, bytes = bytes + added * it.bytes,
                     endings = endings + (ended > 0)::INT,
                     stamp = CASE WHEN ended <= 0 THEN stamp
                         ELSE greatest(stamp, it.ended_at * 1000000) + 1 + (random() * 1023)::INT END
        WHERE owner = it.owner RETURNING * INTO own;
    IF ended > 0 THEN
        INSERT INTO endings VALUES (it.key, it.owner, own.endings, it.batch, own.stamp);
    END IF;
    IF it.batch IS NOT NULL AND it.replaced = 0 THEN
        UPDATE batches SET open = open + opened,
            succeeded = succeeded + ended * (it.state = 'succeeded')::INT,
            failed = failed + ended * (it.state = 'failed')::INT,
            cancelled = cancelled + ended * (it.state = 'cancelled')::INT,
            changed_at = greatest(changed_at, coalesce(it.ended_at, it.created_at))
        WHERE id = it.batch;
    ELSIF it.replaced = 2 THEN
        UPDATE batches SET again = again - 1 WHERE id = it.batch;
    END IF;
    IF tg_op = 'INSERT' THEN
        INSERT INTO labels
            SELECT it.owner, key, value, it.key FROM json_each_text(it.labels::JSON);
    ELSIF tg_op = 'DELETE' THEN
        FOR label IN SELECT * FROM json_each_text(old.labels::JSON) LOOP
            DELETE FROM labels WHERE owner = old.owner AND name = label.key
                AND value = label.value AND job = old.key;
        END LOOP;
        DELETE FROM endings WHERE job = old.key;
        DELETE FROM scripts WHERE key = old.script
            AND NOT EXISTS (SELECT 1 FROM jobs WHERE script = old.script);
    END IF;
    RETURN NULL;
END $$;
