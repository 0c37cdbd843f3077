-- A job on blocks or gene orders keeps its comparison beside its script.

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
