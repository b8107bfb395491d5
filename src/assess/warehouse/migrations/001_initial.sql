-- raw holds the files as they came, core every version of their rows, and the views (views.py) those in force.
CREATE SCHEMA raw;
CREATE SCHEMA core;

CREATE TABLE schema_version (version INTEGER NOT NULL);

CREATE TABLE loads (
    load_id INTEGER PRIMARY KEY,
    loaded_at_utc TIMESTAMP NOT NULL,
    reader VARCHAR NOT NULL,
    origin VARCHAR NOT NULL, -- 'ingested' from a user's files, or 'published' in a report and bundled
    stock VARCHAR,
    edition INTEGER,
    content_sha256 VARCHAR NOT NULL
);

CREATE TABLE load_files (load_id INTEGER NOT NULL, name VARCHAR NOT NULL, sha256 VARCHAR NOT NULL);

-- A dataset with no rows is listed too: it says that the edition has none.
CREATE TABLE load_datasets (load_id INTEGER NOT NULL, dataset VARCHAR NOT NULL, row_count BIGINT NOT NULL);

CREATE TABLE raw.files (sha256 VARCHAR PRIMARY KEY, content BLOB NOT NULL);

CREATE TABLE core.landings (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    month INTEGER,
    region VARCHAR,
    port VARCHAR,
    species_code INTEGER,
    species VARCHAR,
    fleet VARCHAR,
    tonnes DOUBLE,
    cv DOUBLE
);

CREATE TABLE core.quotas (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    area VARCHAR,
    quota_t DOUBLE
);

CREATE TABLE core.discards (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    target_species VARCHAR,
    retained_t DOUBLE,
    retained_t_sd DOUBLE,
    discarded_t DOUBLE,
    discarded_t_sd DOUBLE
);

CREATE TABLE core.abundance_indices (
    load_id INTEGER NOT NULL,
    series VARCHAR NOT NULL,
    kind VARCHAR NOT NULL, -- 'cpue' or 'survey'
    year INTEGER NOT NULL,
    value DOUBLE,
    unit VARCHAR, -- NULL for a relative index
    cv DOUBLE
);

CREATE TABLE core.sex_ratios (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    female_share DOUBLE,
    cv DOUBLE
);

CREATE TABLE core.length_compositions (
    load_id INTEGER NOT NULL,
    source VARCHAR NOT NULL, -- 'fleet', or the series of a survey
    sex VARCHAR NOT NULL,
    year INTEGER NOT NULL,
    length_mm DOUBLE NOT NULL,
    frequency DOUBLE, -- counts or proportions, as given
    sample_size DOUBLE
);

CREATE TABLE core.biology (
    load_id INTEGER NOT NULL,
    sex VARCHAR NOT NULL,
    length_mm DOUBLE NOT NULL,
    weight_g DOUBLE,
    maturity DOUBLE
);

CREATE TABLE runs (
    run_id VARCHAR PRIMARY KEY,
    created_at_utc TIMESTAMP NOT NULL,
    stock VARCHAR NOT NULL,
    edition INTEGER NOT NULL,
    estimates VARCHAR NOT NULL,
    objective DOUBLE,
    manifest JSON NOT NULL
);

-- Each model has its own tables, so they are stored as JSON rows beside their column types.
CREATE TABLE core.run_tables (
    run_id VARCHAR NOT NULL,
    name VARCHAR NOT NULL,
    column_types JSON NOT NULL,
    records JSON NOT NULL
);
