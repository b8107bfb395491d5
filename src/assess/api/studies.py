"""The indices that assess computes, and the evaluation of strategies. No document is written unless asked for."""

from collections.abc import Mapping, Sequence

from assess.api.arguments import Folder, check_milestone, checked, checked_formats, opened, silent
from assess.run import Run
from assess.workflow.inputs.mse_design import MseRequest
from assess.workflow.runs.parallel import Workers
from assess.workflow.verbs.indices.cpue import standardise_stock
from assess.workflow.verbs.indices.eggs import assess_egg_surveys
from assess.workflow.verbs.indices.survey import assess_trawl_surveys
from assess.workflow.verbs.mse import evaluate_strategies


@checked
def cpue(
    stock: str, *, changes: Mapping[str, object] | None = None, formats: Sequence[str] = (), folder: Folder = "."
) -> Run:
    """As `assess cpue`. `changes` are keys of the stock's [cpue], such as `family`."""
    return standardise_stock(opened(folder), stock, changes or {}, None, checked_formats(formats), silent).run


@checked
def eggs(
    stock: str,
    *,
    changes: Mapping[str, object] | None = None,
    example: bool = False,
    formats: Sequence[str] = (),
    folder: Folder = ".",
) -> Run:
    """As `assess eggs`. `changes` are keys of the stock's [eggs], such as `ageing`."""
    return assess_egg_surveys(opened(folder), stock, changes or {}, None, checked_formats(formats), example, silent).run


@checked
def survey(stock: str, *, formats: Sequence[str] = (), folder: Folder = ".") -> Run:
    """As `assess survey`."""
    return assess_trawl_surveys(opened(folder), stock, None, checked_formats(formats)).run


@checked
def mse(
    stock: str,
    *,
    quick: bool = False,
    year: int | None = None,
    milestone: str | None = None,
    simulations: int | None = None,
    workers: int | None = None,
    formats: Sequence[str] = (),
    folder: Folder = ".",
) -> Run:
    """As `assess mse`."""
    check_milestone(milestone)
    if simulations is not None and not 2 <= simulations <= 100_000:
        raise ValueError("simulations must be from 2 to 100,000")
    choice, chosen = MseRequest(quick, year, milestone, simulations), checked_formats(formats)
    return evaluate_strategies(opened(folder), stock, choice, Workers(workers), None, None, chosen, silent).run
