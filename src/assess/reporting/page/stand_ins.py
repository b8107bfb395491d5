"""Figures and tables that a report leaves out when they would add nothing. An analyst's text may still name them."""

from collections.abc import Collection

# What shows the same, in order of preference.
_STAND_INS = {
    "figure-coverage": ["table-series"],
    "figure-jitter": ["table-jitter", "section-jitter"],
    "table-jitter": ["section-jitter"],
    "table-hindcast": ["figure-hindcast"],
    "table-earlier": ["figure-earlier"],
    "figure-yields": ["table-yields"],
}


def stand_ins(names: Collection[str]) -> dict[str, str]:
    """For each name that the page lacks, the one of `names` that takes its place."""
    found = {name: [one for one in others if one in names] for name, others in _STAND_INS.items() if name not in names}
    return {name: others[0] for name, others in found.items() if others}
