"""The few figures of an assessment that a committee asks for first, read from its run's tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl


@dataclass(frozen=True)
class Headline:
    """The status in the data's last year, and the CBA of the report's first page. What a model lacks is None."""

    last_year: int
    zone: str | None
    overfishing: bool | None
    spawning_biomass_t: float
    depletion: float | None  # BD/B0
    biomass_ratio: float | None  # BD/BD_RMS
    fishing_mortality: float
    fishing_ratio: float | None  # F/F_RMS
    cba_t: float | None  # at the upper of the risks advised
    cba_low_t: float | None  # at the lower
    risk: float | None  # the upper
    is_less_discards: bool

    @classmethod
    def of(cls, tables: Mapping[str, pl.DataFrame], manifest: Mapping[str, Any]) -> "Headline":
        last = tables["trajectory"].row(-1, named=True) | tables["status"].row(-1, named=True)
        settings, is_net = manifest["settings"], False
        if advice := settings.get("advice"):
            is_net = bool(advice["discard_rate"]) and "legal_range_floor" in advice
            rows = tables["cba"].filter(
                strategy=manifest["msy_strategy"], scenario="less_discards" if is_net else "base"
            )
            low, high = map(dict(rows.select("risk", "cba_t").rows()).get, advice["advised_risks"])
            risk = advice["advised_risks"][-1]
        else:
            rows = tables["risk_cba"].filter(limit=settings["risk"]["main_limit"])
            low = high = rows.filter(recruitment="stock_recruit")["cba_t"].item()
            risk = settings["risk"]["level"]
        return cls(
            last_year=last["year"],
            zone=last.get("zone"),
            overfishing=last.get("overfishing"),
            spawning_biomass_t=last["spawning_biomass_t"],
            depletion=last.get("depletion"),
            biomass_ratio=last.get("biomass_ratio"),
            fishing_mortality=last["fishing_mortality"],
            fishing_ratio=last.get("fishing_ratio"),
            cba_t=high,
            cba_low_t=low,
            risk=risk,
            is_less_discards=is_net,
        )

    def lines(self) -> dict[str, str]:
        """For display, by their label."""
        fishing = {None: None, True: "overfishing", False: "no overfishing"}[self.overfishing]
        ratios = {"BD/B0": self.depletion, "BD/BD_RMS": self.biomass_ratio}
        ratios |= {"F": self.fishing_mortality, "F/F_RMS": self.fishing_ratio}
        figures = [f"BD {self.spawning_biomass_t:,.0f} t"] if self.spawning_biomass_t is not None else []
        figures += [f"{name} {value:.2f}" for name, value in ratios.items() if value is not None]
        catches = dict.fromkeys(f"{one:,.0f}" for one in (self.cba_low_t, self.cba_t) if one is not None)
        found = {
            f"Status in {self.last_year}": ", ".join(filter(None, ((self.zone or "").replace("_", " "), fishing))),
            f"Estimates of {self.last_year}": "; ".join(figures),
            "CBA": " to ".join(catches) + " t" + ", less discards" * self.is_less_discards if catches else "",
        }
        return {label: text for label, text in found.items() if text}
