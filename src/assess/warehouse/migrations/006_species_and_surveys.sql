-- Rows keep the name that their file gave. After each change, this says which species each stored name is.
CREATE TABLE core.species_names (
    change_id INTEGER NOT NULL,
    country VARCHAR NOT NULL,
    spelling VARCHAR NOT NULL, -- the rows' species_key
    given VARCHAR NOT NULL, -- their name
    species_key VARCHAR NOT NULL,
    species VARCHAR NOT NULL, -- with its management unit, if it has one
    species_code INTEGER,
    whole_key VARCHAR NOT NULL, -- these two are without it
    whole_species VARCHAR NOT NULL,
    management_unit VARCHAR
);

-- Each version of the working folder's species.toml and of the bundled table. The last is in force.
-- One that alters any name is a change, with the action 'rename' and the load 0.
CREATE TABLE core.species_aliases (version INTEGER NOT NULL, aliases JSON NOT NULL);

-- These stored proportions at length with the unit 'number'.
CREATE TABLE core.loads_before_proportions AS SELECT load_id FROM loads;

-- Of a yearly total that its file gives as incomplete.
ALTER TABLE core.landings ADD COLUMN months_covered INTEGER;

CREATE TABLE core.egg_parameters (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    survey VARCHAR,
    stratum VARCHAR,
    parameter VARCHAR NOT NULL, -- named with its unit; p0 is eggs a square metre and day, and z is a day's
    value DOUBLE NOT NULL,
    cv DOUBLE,
    given_unit VARCHAR, -- the file's, or NULL if it gave none
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);

CREATE TABLE core.trawl_hauls (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    month INTEGER,
    survey VARCHAR,
    stratum VARCHAR,
    zone VARCHAR,
    region VARCHAR,
    vessel VARCHAR,
    haul VARCHAR,
    latitude DOUBLE,
    longitude DOUBLE,
    depth_m DOUBLE,
    swept_area_km2 DOUBLE,
    catch_kg DOUBLE,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);
