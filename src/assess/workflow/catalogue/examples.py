"""The commented examples that a stock starts from, and taking one back out of its files."""

import re
import tomllib

import tomlkit

from assess.workflow.catalogue.stock import BUNDLED_STOCKS
from assess.workflow.catalogue.toml_layers import Table

EXAMPLES = BUNDLED_STOCKS.parent / "examples"
_FITTED_TO_LENGTHS = ("age", "length")


def example(kind: str, /, **values: str) -> str:
    text = (EXAMPLES / f"{kind}.toml").read_text(encoding="utf-8")
    return re.sub(r'"<(\w+)>"', lambda found: values[found[1]] if found[1] == "name" else f'"{values[found[1]]}"', text)


def example_table(kind: str) -> Table:
    return tomllib.loads(example(kind))


def identity(key: str, name: str | None) -> str:
    """The opening of a new stock's definition."""
    return example("stock", name=tomlkit.string(name or key.replace("_", " ").capitalize()).as_string())


def without_example_model(text: str) -> str | None:
    """The file without the example's tables that are still as written. None unless the model is one of them."""
    own = tomllib.loads(text)
    kind = next((kind for kind in _FITTED_TO_LENGTHS if own.get("model") == example_table(kind)["model"]), None)
    if not kind:
        return None
    if example(kind) in text and not text.partition(example(kind))[2].strip():
        return text.partition(example(kind))[0].rstrip() + "\n"
    document, invented = tomlkit.parse(text.replace(example(kind).partition("\n")[0], "")), example_table(kind)
    for name in (name for name in ("model", "data", "advice") if own.get(name) == invented[name]):
        del document[name]
    if own.get("report", {}).get("remarks") == invented["report"]["remarks"]:
        del document["report"]["remarks"]
    return tomlkit.dumps(document)
