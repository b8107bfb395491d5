"""Running the cases: the clean stocks first, since each slip is judged against its own."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from .catalogue import SLIPS
from .inputs import Inputs
from .scoring import Case
from .stocks import STOCKS
from .trial import Outcome, assessed, empty_warehouse


def run_cases(stocks: Sequence[str], slips: Sequence[str], workers: int, draw: int) -> Iterator[Case]:
    with ExitStack() as stack:
        run = partial(_outcome, draw, empty_warehouse(Path(stack.enter_context(TemporaryDirectory()))))
        each = map
        if workers > 1:
            # Polars and DuckDB have threads, which a fork does not survive.
            pool = ProcessPoolExecutor(workers, get_context("spawn"))
            stack.callback(pool.shutdown, cancel_futures=True)
            each = pool.map
        clean = {}
        for stock, outcome in zip(stocks, each(run, [(stock, None) for stock in stocks]), strict=True):
            clean[stock] = outcome
            yield Case(replace(STOCKS[stock], draw=draw), None, outcome, outcome)
        fitted = [stock for stock in stocks if clean[stock].is_fitted]
        pairs = [(stock, slip) for stock in fitted for slip in slips if SLIPS[slip].applies_to(STOCKS[stock])]
        for (stock, slip), outcome in zip(pairs, each(run, pairs), strict=True):
            yield Case(STOCKS[stock], SLIPS[slip], outcome, clean[stock])


def _outcome(draw: int, warehouse: Path, names: tuple[str, str | None]) -> Outcome:
    stock, slip = replace(STOCKS[names[0]], draw=draw), names[1]
    inputs = Inputs.clean(stock)
    return assessed(SLIPS[slip].edit(inputs, stock.random(slip)) if slip else inputs, warehouse)
