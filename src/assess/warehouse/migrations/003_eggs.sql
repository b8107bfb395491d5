CREATE TABLE core.egg_stations (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    survey VARCHAR,
    stratum VARCHAR,
    station VARCHAR,
    latitude DOUBLE NOT NULL,
    longitude DOUBLE NOT NULL,
    depth_m DOUBLE,
    time_gmt_h DOUBLE,
    local_time_h DOUBLE,
    sampled_area_m2 DOUBLE,
    stage_1 DOUBLE, stage_2 DOUBLE, stage_3 DOUBLE, stage_4 DOUBLE, stage_5 DOUBLE, stage_6 DOUBLE,
    stage_7 DOUBLE, stage_8 DOUBLE, stage_9 DOUBLE, stage_10 DOUBLE, stage_11 DOUBLE,
    unstaged_eggs DOUBLE,
    total_eggs DOUBLE,
    egg_density DOUBLE, -- a square metre
    temperature_c DOUBLE,
    salinity DOUBLE,
    chlorophyll DOUBLE,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);

CREATE TABLE core.egg_cohorts (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    survey VARCHAR,
    stratum VARCHAR,
    latitude DOUBLE NOT NULL,
    longitude DOUBLE NOT NULL,
    depth_m DOUBLE,
    temperature_c DOUBLE,
    age_from_d DOUBLE NOT NULL,
    age_to_d DOUBLE NOT NULL,
    egg_density DOUBLE,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);

CREATE TABLE core.adult_hauls (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    survey VARCHAR,
    stratum VARCHAR,
    vessel VARCHAR,
    haul VARCHAR NOT NULL,
    time_gmt_h DOUBLE,
    latitude DOUBLE,
    longitude DOUBLE,
    sampled_fish INTEGER,
    females INTEGER,
    histology_females INTEGER,
    mature_females INTEGER,
    batch_fecundity DOUBLE,
    female_share DOUBLE, -- by weight
    spawning_fraction DOUBLE,
    weight_g DOUBLE,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);

CREATE TABLE core.females (
    load_id INTEGER NOT NULL,
    year INTEGER NOT NULL,
    survey VARCHAR,
    stratum VARCHAR,
    vessel VARCHAR,
    haul VARCHAR NOT NULL,
    weight_g DOUBLE,
    ovary_free_weight_g DOUBLE,
    batch_fecundity DOUBLE,
    ovary VARCHAR, -- 'immature', 'mature', 'migrating' or 'hydrated'
    follicle_stage INTEGER,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);

CREATE TABLE core.incubation (
    load_id INTEGER NOT NULL,
    temperature_c DOUBLE NOT NULL,
    stage INTEGER NOT NULL,
    age_h DOUBLE,
    age_sd_h DOUBLE,
    count INTEGER,
    country VARCHAR, species_key VARCHAR, species_code INTEGER, species VARCHAR
);
