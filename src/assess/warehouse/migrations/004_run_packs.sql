-- What a run was computed from ('inputs'), and the words of each report written from it ('report'), as zip files.
CREATE TABLE core.run_packs (
    run_id VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    version INTEGER NOT NULL,
    content BLOB NOT NULL
);
