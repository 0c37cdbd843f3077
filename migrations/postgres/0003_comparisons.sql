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
