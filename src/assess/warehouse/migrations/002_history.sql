-- Loads that overlap in part, withdrawals, and the tables that files other than ADMB's bring.
DROP VIEW IF EXISTS edition_loads;

ALTER TABLE loads ADD COLUMN sheet VARCHAR;
ALTER TABLE loads ADD COLUMN options JSON; -- the flags that it was read with
ALTER TABLE loads ADD COLUMN milestone VARCHAR; -- of its edition: 'initial' or 'revised'

CREATE TABLE changes (
    change_id INTEGER PRIMARY KEY,
    changed_at_utc TIMESTAMP NOT NULL,
    action VARCHAR NOT NULL, -- 'load', 'withdraw' or 'restore'
    load_id INTEGER NOT NULL,
    reason VARCHAR
);

-- What each load says that it covers. A dimension that is absent from scope means all of its values.
CREATE TABLE core.claims (
    load_id INTEGER NOT NULL,
    dataset VARCHAR NOT NULL,
    year INTEGER, -- NULL for a load that replaces a whole dataset, and for biology
    scope JSON NOT NULL,
    resolves VARCHAR[] NOT NULL -- the dimensions that its rows are broken down by
);

-- After each change, the parts of each load that give way to another.
CREATE TABLE core.masks (
    change_id INTEGER NOT NULL,
    contest VARCHAR NOT NULL, -- a dataset, or 'all_landings'
    load_id INTEGER NOT NULL,
    by_load_id INTEGER NOT NULL,
    year INTEGER,
    scope JSON NOT NULL
);
CREATE TABLE core.masked_changes (change_id INTEGER NOT NULL);

-- Chilean species codes, learnt from files that give both code and name. The first name of a code stays.
CREATE TABLE core.species (spelling VARCHAR PRIMARY KEY, species_code INTEGER NOT NULL, species VARCHAR NOT NULL);

ALTER TABLE core.landings ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.landings ADD COLUMN species_key VARCHAR;
ALTER TABLE core.landings ADD COLUMN waters VARCHAR;
ALTER TABLE core.landings ADD COLUMN may_include_aquaculture BOOLEAN DEFAULT false;

ALTER TABLE core.quotas ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.quotas ADD COLUMN species_key VARCHAR;
ALTER TABLE core.quotas ADD COLUMN species_code INTEGER;
ALTER TABLE core.quotas ADD COLUMN species VARCHAR;
ALTER TABLE core.quotas ADD COLUMN region VARCHAR;
ALTER TABLE core.quotas ADD COLUMN fleet VARCHAR;
ALTER TABLE core.quotas ADD COLUMN initial_quota_t DOUBLE; -- before the year's revision
ALTER TABLE core.quotas ADD COLUMN advised_t DOUBLE;
ALTER TABLE core.quotas ADD COLUMN landed_t DOUBLE; -- as counted against the quota

CREATE TABLE core.carry_overs (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL, -- the year into which the quota is carried
    area VARCHAR,
    carry_over_t DOUBLE,
    country VARCHAR,
    species_key VARCHAR,
    species_code INTEGER,
    species VARCHAR,
    region VARCHAR,
    fleet VARCHAR
);

ALTER TABLE core.discards ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.discards ADD COLUMN species_key VARCHAR;
ALTER TABLE core.discards ADD COLUMN species_code INTEGER;
ALTER TABLE core.discards ADD COLUMN species VARCHAR;
ALTER TABLE core.discards ADD COLUMN semester VARCHAR;
ALTER TABLE core.discards ADD COLUMN month INTEGER;
ALTER TABLE core.discards ADD COLUMN area VARCHAR;
ALTER TABLE core.discards ADD COLUMN fishery VARCHAR;
ALTER TABLE core.discards ADD COLUMN fleet VARCHAR;
ALTER TABLE core.discards ADD COLUMN total_t DOUBLE;

ALTER TABLE core.abundance_indices ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.abundance_indices ADD COLUMN species_key VARCHAR;
ALTER TABLE core.abundance_indices ADD COLUMN species_code INTEGER;
ALTER TABLE core.abundance_indices ADD COLUMN species VARCHAR;
ALTER TABLE core.abundance_indices ADD COLUMN month INTEGER;
ALTER TABLE core.abundance_indices ADD COLUMN region VARCHAR;
ALTER TABLE core.abundance_indices ADD COLUMN zone VARCHAR;
ALTER TABLE core.abundance_indices ADD COLUMN timing DOUBLE; -- the fraction of the year gone when it was measured

ALTER TABLE core.sex_ratios ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.sex_ratios ADD COLUMN species_key VARCHAR;
ALTER TABLE core.sex_ratios ADD COLUMN species_code INTEGER;
ALTER TABLE core.sex_ratios ADD COLUMN species VARCHAR;

ALTER TABLE core.length_compositions ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.length_compositions ADD COLUMN species_key VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN species_code INTEGER;
ALTER TABLE core.length_compositions ADD COLUMN species VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN month INTEGER;
ALTER TABLE core.length_compositions ADD COLUMN region VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN zone VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN fleet VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN programme VARCHAR;
ALTER TABLE core.length_compositions ADD COLUMN unit VARCHAR DEFAULT 'number'; -- or 't', for biomass at length

ALTER TABLE core.biology ADD COLUMN country VARCHAR DEFAULT 'CL';
ALTER TABLE core.biology ADD COLUMN species_key VARCHAR;
ALTER TABLE core.biology ADD COLUMN species_code INTEGER;
ALTER TABLE core.biology ADD COLUMN species VARCHAR;

CREATE TABLE core.logbooks (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    month INTEGER,
    vessel_code VARCHAR NOT NULL,
    vessel_name VARCHAR,
    vessel_type VARCHAR,
    hold_capacity_m3 DOUBLE,
    fleet VARCHAR,
    departed_at TIMESTAMP,
    landed_at TIMESTAMP NOT NULL,
    hauled_at TIMESTAMP,
    departure_port_code VARCHAR,
    landing_port_code VARCHAR,
    haul_number INTEGER,
    latitude DOUBLE,
    longitude DOUBLE,
    latitude_ddmmss INTEGER,
    longitude_ddmmss INTEGER,
    region VARCHAR,
    zone VARCHAR,
    area VARCHAR,
    country VARCHAR,
    species_key VARCHAR,
    species_code INTEGER,
    species VARCHAR,
    ifop_species_code INTEGER,
    catch_kg DOUBLE,
    trip_catch_kg DOUBLE,
    depth_m DOUBLE,
    duration_min DOUBLE
);

CREATE TABLE core.catch_rates (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    month INTEGER,
    vessel_code VARCHAR,
    hold_capacity_m3 DOUBLE,
    hold_class VARCHAR,
    fleet VARCHAR,
    region VARCHAR,
    zone VARCHAR,
    area VARCHAR,
    depth_m DOUBLE,
    country VARCHAR,
    species_key VARCHAR,
    species_code INTEGER,
    species VARCHAR,
    catch_rate DOUBLE
);

UPDATE loads SET milestone = CASE
    WHEN edition = (SELECT max(year) FROM core.landings l WHERE l.load_id = loads.load_id) THEN 'revised' ELSE 'initial'
END WHERE edition IS NOT NULL;

-- Every earlier load replaced whole datasets of one edition.
INSERT INTO changes SELECT load_id, loaded_at_utc, 'load', load_id, NULL FROM loads;

UPDATE core.landings SET species_key = regexp_replace(lower(strip_accents(species)), '[^a-z0-9]', '', 'g');

INSERT INTO core.claims
SELECT load_id, dataset, NULL, '{}', [] FROM load_datasets
UNION ALL SELECT DISTINCT load_id, 'quotas', year, '{}', [] FROM core.quotas
UNION ALL SELECT DISTINCT load_id, 'discards', year, '{}', [] FROM core.discards
UNION ALL SELECT DISTINCT load_id, 'sex_ratios', year, '{}', [] FROM core.sex_ratios
UNION ALL SELECT DISTINCT load_id, 'abundance_indices', year, json_object('series', series), ['series']
    FROM core.abundance_indices
UNION ALL SELECT DISTINCT load_id, 'length_compositions', year,
    json_object('source', source, 'sex', sex, 'unit', unit), ['source', 'sex', 'unit']
    FROM core.length_compositions
UNION ALL SELECT DISTINCT load_id, 'biology', NULL, json_object('sex', sex), ['sex'] FROM core.biology
UNION ALL SELECT DISTINCT load_id, 'landings', year,
    json_object('country', 'CL', 'species_key', species_key),
    ['country', 'species_key']
    FROM core.landings;

-- Set when a stored run is written again after another one of its edition.
ALTER TABLE runs ADD COLUMN restored_at_utc TIMESTAMP;
