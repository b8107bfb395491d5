"""The views: the rows in force, at present or as of an earlier change. They are made anew after any migration."""

from assess.warehouse.datasets import ALL_LANDINGS, DATASETS, UNIT_LANDINGS, Dataset

AS_OF = "coalesce(getvariable('as_of'), (SELECT max(change_id) FROM changes))"
_HISTORY = {
    "active_loads": f"""
        FROM loads SEMI JOIN (
            SELECT load_id FROM changes WHERE change_id <= {AS_OF}
            GROUP BY load_id HAVING arg_max(action, change_id) <> 'withdraw'
        ) USING (load_id)""",
    "masks": f"SELECT * EXCLUDE (change_id) FROM core.masks WHERE change_id = {AS_OF}",
}
# A file that names a species without its code gets the code that another file gave it, whichever came first.
_SPECIES = "SELECT spelling, species_code AS code, species AS name FROM core.species"
_NAMES = f"""
    SELECT country AS named_in, spelling, species_key AS key, species AS name, species_code AS code,
        whole_key, whole_species, management_unit
    FROM core.species_names WHERE change_id = {AS_OF}"""
_LANDINGS_COLUMNS = (
    "year, month, region, port, species_code, species, fleet, tonnes, stock, country, waters, "
    "may_include_aquaculture, load_id, management_unit, months_covered"
)


def _unmasked(dataset: Dataset, contest: str) -> str:
    names = [*dataset.dimensions, *(["stock", "management_unit"] if contest == ALL_LANDINGS else [])]
    scopes = ", ".join(f"scope ->> '{name}' AS {name}" for name in names)
    matches = [f"(mask.{name} IS NULL OR mask.{name} = item.{name}::VARCHAR)" for name in names]
    matches += ["mask.year = item.year"] if dataset.has_years else []
    return (
        f"NOT EXISTS (FROM (SELECT load_id, year, {scopes} FROM masks WHERE contest = '{contest}') AS mask "
        f"WHERE mask.load_id = item.load_id AND {' AND '.join(matches)})"
    )


def _in_force(dataset: Dataset, *contests: str) -> str:
    """Changes from before core.species_names have no rows in it, and show the names as they were stored."""
    # In `landings`, a management unit is a part of its species. Elsewhere it is a name of its own.
    key = "named.whole_key" if ALL_LANDINGS in contests else "named.key"
    is_by_unit = bool({ALL_LANDINGS, UNIT_LANDINGS} & set(contests))
    return f"""
        FROM (
            SELECT stock, edition, milestone, versions.* REPLACE (
                coalesce({key}, species_key) AS species_key,
                coalesce(CASE WHEN named.key <> species_key THEN named.code END, species_code, named.code, known.code)
                    AS species_code,
                coalesce(
                    {"named.whole_species" if is_by_unit else "named.name"},
                    CASE WHEN species_code IS NULL THEN known.name END, species
                ) AS species
            ){", management_unit" * is_by_unit}
            FROM core.{dataset.name} AS versions JOIN active_loads USING (load_id)
            LEFT JOIN ({_SPECIES}) AS known ON known.spelling = species_key AND country = 'CL'
            LEFT JOIN ({_NAMES}) AS named ON named.spelling = species_key AND named_in = country
        ) AS item WHERE {" AND ".join(_unmasked(dataset, contest) for contest in contests)}"""


def _of_runs(table: str, columns: dict[str, str]) -> str:
    types = ", ".join(f'"{name}": "{dtype}"' for name, dtype in columns.items())
    return (
        f"SELECT run_id, stock, edition, estimates, unnest(from_json(records, '[{{{types}}}]'), recursive := true) "
        f"FROM runs JOIN core.run_tables USING (run_id) WHERE name = '{table}'"
    )


def view_statements() -> list[str]:
    landings = DATASETS["landings"]
    views = _HISTORY | {
        dataset.view_name: f"SELECT * EXCLUDE (species_key) {_in_force(dataset, dataset.name)}"
        + (" AND stock IS NOT NULL" if dataset is landings else "")
        for dataset in DATASETS.values()
    }
    quantities = ("total_biomass_t", "spawning_biomass_t", "recruits_millions", "fishing_mortality")
    views |= {
        "landings": f"SELECT {_LANDINGS_COLUMNS} {_in_force(landings, landings.name, ALL_LANDINGS)} "
        "AND load_id IN (SELECT load_id FROM loads WHERE origin = 'ingested')",
        UNIT_LANDINGS: f"SELECT {_LANDINGS_COLUMNS} {_in_force(landings, UNIT_LANDINGS)} "
        "AND stock IS NULL AND management_unit IS NOT NULL",
        "surveys": "SELECT * EXCLUDE (kind) FROM abundance_indices WHERE kind = 'survey'",
        "rows_in_force": " UNION ALL ".join(
            [
                "SELECT load_id FROM landings WHERE stock IS NULL",
                *(f"SELECT load_id FROM {dataset.view_name}" for dataset in DATASETS.values()),
            ]
        ),
        "run_trajectories": _of_runs(
            "trajectory", {"year": "INTEGER"} | {name + end: "DOUBLE" for name in quantities for end in ("", "_sd")}
        ),
        "run_cba": _of_runs("cba", {"strategy": "VARCHAR", "scenario": "VARCHAR", "risk": "DOUBLE", "cba_t": "DOUBLE"}),
    }
    return [f"CREATE OR REPLACE VIEW {name} AS {query}" for name, query in views.items()]
