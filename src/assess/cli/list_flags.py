"""Flags whose value is a list."""

import re

import typer

_MOST_NAMES = 1000


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    """`a=1,b=2`, given once or more. A comma that no `name=` follows is part of the value."""
    pairs = [part.partition("=") for text in given or [] for part in re.split(r",(?=\s*\w+\s*=)", text)]
    if not all(name.strip() and sign for name, sign, _ in pairs):
        raise typer.BadParameter("write it as FIELD=VALUE", param_hint=flag)
    return {name.strip(): value.strip() for name, _, value in pairs}


def header_names(given: str | None) -> tuple[str, ...]:
    names = []
    for name in given.split(",") if given else []:
        if series := re.fullmatch(r"\s*(\d+(?:\.\d+)?):(\d+(?:\.\d+)?):(\d+(?:\.\d+)?)\s*", name):
            first, last, step = map(float, series.groups())
            if not step or not 0 <= (last - first) / step < _MOST_NAMES:
                raise typer.BadParameter(f"{name} must be FIRST:LAST:STEP", param_hint="--header")
            names += [f"{first + count * step:g}" for count in range(round((last - first) / step) + 1)]
        else:
            names.append(name.strip())
    return tuple(names)


def formats(given: list[str] | None, with_pdf: bool = True) -> list[str]:
    from assess.reporting.run_folder import DOCUMENTS, FORMATS

    names = {name.strip().lower() for text in given or ["pdf"] for name in text.split(",")}
    if unknown := names - {*FORMATS, "all"}:
        raise typer.BadParameter(f"'{min(unknown)}' is none of {', '.join(FORMATS)} and all", param_hint="--format")
    names |= set(DOCUMENTS) if "all" in names else set()
    return [name for name in FORMATS if name in names and (with_pdf or name != "pdf")]
