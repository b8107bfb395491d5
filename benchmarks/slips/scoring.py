"""Whether a slip did harm, and whether the analyst was pointed to it."""

import math
from dataclasses import dataclass

from .catalogue import Slip
from .stocks import Stock
from .trial import Caution, Outcome

HARMFUL_CHANGE = 0.2
HARMLESS, CRASH = "harmless", "crash"
REFUSED, CAUTIONED, OTHER, SILENT = "refused rightly", "cautioned rightly", "other alarm only", "silent"


@dataclass(frozen=True)
class Case:
    stock: Stock
    slip: Slip | None  # None for the clean stock itself
    outcome: Outcome
    clean: Outcome

    @property
    def cba_ratio(self) -> float | None:
        slipped, clean = self.outcome.cba_t, self.clean.cba_t
        if slipped is None or clean is None:
            return None
        return slipped / clean if clean else math.inf if slipped else 1.0

    @property
    def status_changed(self) -> bool:
        return self.outcome.is_fitted and self.outcome.status != self.clean.status

    @property
    def new_alarms(self) -> list[Caution]:
        usual = {caution.identity for caution in self.clean.cautions}
        return [caution for caution in self.outcome.cautions if caution.is_alarm and caution.identity not in usual]

    @property
    def verdict(self) -> str:
        """A refused case has no CBA to judge by, and counts as harmful."""
        if self.slip is None:
            return "clean"
        blame, ratio = self.slip.blame, self.cba_ratio
        if self.outcome.crash:
            return CRASH
        if ratio is None:
            return REFUSED if blame.is_named_in(self.outcome.refusal) else OTHER
        if abs(ratio - 1) <= HARMFUL_CHANGE and not self.status_changed:
            return HARMLESS
        for alarm in self.new_alarms:
            if alarm.dataset in blame.datasets:
                return CAUTIONED
            if alarm.dataset in ("fit", "settings") and blame.is_named_in(alarm.message):
                return CAUTIONED
        return OTHER if self.new_alarms else SILENT

    @property
    def is_harmful(self) -> bool:
        """A crash is too: it gives no advice, and no help."""
        return self.slip is not None and self.verdict != HARMLESS

    @property
    def is_caught(self) -> bool:
        return self.verdict in (REFUSED, CAUTIONED)
