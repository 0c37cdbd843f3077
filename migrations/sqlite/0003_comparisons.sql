-- A job on blocks or gene orders keeps its comparison beside its script.

-- Whole lines of its stored form. They are numbered on from the script's chunks, and count in its
-- bytes. A job from before this table has none.
CREATE TABLE comparison_chunks (
    script     INTEGER NOT NULL REFERENCES scripts ON DELETE CASCADE,
    number     INTEGER NOT NULL,
    -- Set if it is one page of events, which can be read without the rest.
    has_events INTEGER NOT NULL,
    data       BLOB NOT NULL,
    PRIMARY KEY (script, number)
) STRICT;
