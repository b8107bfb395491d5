"""Ctrl-C during MCMC."""

import os
import signal
import threading

import duckdb
import pytest
from helpers import EXAMPLE

from assess.assessment.diagnostics import posterior

EDITION = "stocks/merluza_ejemplo/editions/2024.toml"
STORED = "SELECT json_array_length(records), md5(records) FROM core.run_tables WHERE name = 'posterior_draws'"


def ask_for(folder, draws):
    folder.write(EDITION, f"diagnostics = {{ chains = 2, warmup = 50, draws = {draws} }}")


def test_an_interrupted_chain_stops_the_command_and_stores_nothing(example, monkeypatch):
    sample = posterior.nutpie.sample

    def interrupted(*arguments, **options):
        threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        return sample(*arguments, **options)

    monkeypatch.setattr(posterior.nutpie, "sample", interrupted)
    ask_for(example, 100_000)
    before, handler = example.contents(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert example.call("fit", *EXAMPLE, "--mcmc").exit_code == 130
    finally:
        signal.signal(signal.SIGINT, handler)
    assert example.contents() == before


@pytest.mark.parametrize(
    ("damage", "flags"),
    [("to_json((records::JSON::JSON[])[:70])", ()), ("replace(records, 'false', 'true')", ("--refit",))],
    ids=["cut", "refit"],
)
def test_stored_chains_are_replaced(example, damage, flags):
    ask_for(example, 50)
    example.run("fit", *EXAMPLE, "--mcmc")
    whole = example.query(STORED).rows()
    with duckdb.connect(example.path / "assess.duckdb") as connection:
        connection.execute(f"UPDATE core.run_tables SET records = {damage} WHERE name = 'posterior_draws'")
    assert example.query(STORED).rows() != whole
    example.run("fit", *EXAMPLE, "--mcmc", *flags)
    assert example.query(STORED).rows() == whole
