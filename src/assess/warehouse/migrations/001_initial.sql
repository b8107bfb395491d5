-- raw holds the files as they came, core every version of their rows, and main's views the versions in force.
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

-- The load that supplies each dataset of each edition: the latest, and a user's before a bundled one.
CREATE VIEW edition_loads AS
SELECT stock, edition, dataset, load_id
FROM loads JOIN load_datasets USING (load_id)
QUALIFY row_number() OVER (PARTITION BY stock, edition, dataset ORDER BY origin = 'published', load_id DESC) = 1;

CREATE VIEW stock_landings AS
SELECT stock, edition, year, tonnes, cv, load_id
FROM core.landings JOIN edition_loads USING (load_id) WHERE dataset = 'landings';

-- Editions repeat each other's years, so only the latest edition of a year counts.
CREATE VIEW landings AS
SELECT year, month, region, port, species_code, species, fleet, tonnes, stock
FROM core.landings JOIN edition_loads USING (load_id) WHERE dataset = 'landings'
QUALIFY edition = max(edition) OVER (PARTITION BY stock, year);

CREATE VIEW quotas AS
SELECT stock, edition, versions.*
FROM core.quotas AS versions JOIN edition_loads USING (load_id) WHERE dataset = 'quotas';

CREATE VIEW discards AS
SELECT stock, edition, versions.*
FROM core.discards AS versions JOIN edition_loads USING (load_id) WHERE dataset = 'discards';

CREATE VIEW abundance_indices AS
SELECT stock, edition, versions.*
FROM core.abundance_indices AS versions JOIN edition_loads USING (load_id) WHERE dataset = 'abundance_indices';

CREATE VIEW surveys AS SELECT * EXCLUDE (kind) FROM abundance_indices WHERE kind = 'survey';

CREATE VIEW sex_ratios AS
SELECT stock, edition, versions.*
FROM core.sex_ratios AS versions JOIN edition_loads USING (load_id) WHERE dataset = 'sex_ratios';

CREATE VIEW length_compositions AS
SELECT stock, edition, versions.*
FROM core.length_compositions AS versions JOIN edition_loads USING (load_id)
WHERE dataset = 'length_compositions';

CREATE VIEW biology AS
SELECT stock, edition, versions.*
FROM core.biology AS versions JOIN edition_loads USING (load_id) WHERE dataset = 'biology';

CREATE VIEW run_trajectories AS
SELECT run_id, stock, edition, estimates, unnest(from_json(records, '[{
    "year": "INTEGER",
    "total_biomass_t": "DOUBLE", "total_biomass_t_sd": "DOUBLE",
    "spawning_biomass_t": "DOUBLE", "spawning_biomass_t_sd": "DOUBLE",
    "recruits_millions": "DOUBLE", "recruits_millions_sd": "DOUBLE",
    "fishing_mortality": "DOUBLE", "fishing_mortality_sd": "DOUBLE"
}]'), recursive := true)
FROM runs JOIN core.run_tables USING (run_id) WHERE name = 'trajectory';

CREATE VIEW run_cba AS
SELECT run_id, stock, edition, estimates, unnest(from_json(records, '[{
    "strategy": "VARCHAR", "scenario": "VARCHAR", "risk": "DOUBLE", "cba_t": "DOUBLE"
}]'), recursive := true)
FROM runs JOIN core.run_tables USING (run_id) WHERE name = 'cba';
