"""A run's risk analysis, and all that a production model's run says."""

from assess.cli.output.tables import aligned
from assess.run import Run


def options(run: Run) -> list[str]:
    if "risk_cba" not in run.tables:
        return []
    settings = run.manifest["settings"]["risk"]
    rows = [
        [
            f"{100 * limit:g} % of B0",
            *(None if cba is None else text for text in (f"{mortality or 0:.3f}", f"{cba or 0:,.0f}")),
        ]
        for limit, mortality, cba in run.tables["risk_cba"]
        .filter(recruitment="stock_recruit")
        .select("limit", "fishing_mortality", "cba_t")
        .rows()
    ]
    title = f"At a risk of {100 * settings['level']:g} % of ending under a limit after {settings['years']} years:"
    return [
        "",
        title,
        aligned(["limit", "F", f"CBA {run.manifest['year']} (t)"], rows, [False, True, True], missing="-"),
    ]


def production(run: Run) -> list[str]:
    last, settings = run.tables["status"].row(-1, named=True), run.manifest["settings"]
    biomass = run.tables["trajectory"]["spawning_biomass_t"][-1]
    lines = [f"In {last['year']} the spawning biomass is {biomass:,.0f} t, {last['depletion']:.2f} of B0."]
    if msy := run.value("reference_points", "msy_t"):
        lines.append(f"RMS {msy:,.0f} t, at an F of {run.value('reference_points', 'f_msy'):.3f}.")
    lines += options(run)
    if decision := settings.get("decision"):
        lines.append(f"The analyst's stated decision, which is not computed: {decision['catch_t']:,.0f} t.")
    return lines
