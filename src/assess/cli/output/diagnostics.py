"""How a run's diagnostics went, where it has them. What failed is among its cautions."""

from assess.run import Run


def describe(run: Run) -> list[str]:
    tables, lines = run.tables, []
    if "diagnostics" in tables:
        judged = tables["diagnostics"].drop_nulls("passed")
        lines.append(f"Diagnostics: {judged['passed'].sum()} of {judged.height} pass.")
    if "posterior_mixing" in tables:
        cba = tables["posterior_mixing"].row(0, named=True)
        lines.append(
            f"MCMC: the CBA has R-hat {cba['r_hat']:.3f} and an effective sample size of {cba['effective_size']:,.0f}; "
            f"{cba['divergences']} divergences."
        )
    return ["", *lines] if lines else []
