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
