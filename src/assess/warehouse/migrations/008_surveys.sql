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
