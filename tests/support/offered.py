"""All that assess offers to programs, as plain values. Run under a release, it prints that release's list."""

import dataclasses
import inspect
import json
import sys
from enum import EnumType
from pathlib import Path
from typing import get_args

from typer.main import get_command

from assess import api, errors
from assess.cli import app


def choices(annotation):
    if isinstance(annotation, EnumType):
        return [one.value for one in annotation]
    return [one for one in get_args(annotation) if isinstance(one, str)]


def commands():
    root = get_command(app)
    return {
        name: {
            flag: {"choices": choices(one.type_descriptor.annotation), "required": one.required}
            for one in command.params
            for flag in (one.opts + one.secondary_opts)
        }
        for name, command in {"": root, **root.commands}.items()
    }


def python():
    found = {}
    for name, one in {"Refusal": errors.Refusal, **{name: getattr(api, name) for name in api.__all__}}.items():
        fields = [field.name for field in dataclasses.fields(one)] if dataclasses.is_dataclass(one) else []
        members = [member for member in (*fields, *vars(one)) if not member.startswith("_")]
        parameters = [] if name == "Refusal" else inspect.signature(one).parameters.values()
        found[name] = {
            "members": sorted(set(members)),
            "parameters": [str(parameter.replace(annotation=parameter.empty)) for parameter in parameters],
            "positional": [parameter.name for parameter in parameters if parameter.kind != parameter.KEYWORD_ONLY],
        }
    return found


def views(folder):
    rows = api.query("SELECT schema, name, unnest(column_names) FROM (SHOW ALL TABLES)", folder=folder).rows()
    found = {}
    for schema, name, column in rows:
        found.setdefault(f"{schema}.{name}", []).append(column)
    return found


def columns(output):
    return {
        path.stem: path.read_text("utf-8").partition("\n")[0].split(",") for path in sorted(output.glob("tables/*"))
    }


def refusal_listing(folder, file, text):
    """A wrong name is refused with the list of the right ones."""
    path = folder / "stocks/merluza_ejemplo" / file
    path.parent.mkdir(exist_ok=True)
    earlier = path.read_bytes() if path.exists() else None
    path.write_text(text)
    try:
        api.report("merluza_ejemplo", 2024, formats=["xlsx"], folder=folder)
    except errors.Refusal as refusal:
        return str(refusal).partition("It has: ")[2].removesuffix(".").split(", ")
    finally:
        path.write_bytes(earlier) if earlier else path.unlink()


def names(folder):
    kinds = {"values": "x", "figures": "figure-x", "tables": "table-x", "references": "section-x"}
    found = {kind: refusal_listing(folder, "discussion.md", f"{{{{ {name} }}}}") for kind, name in kinds.items()}
    return found | {"sections": refusal_listing(folder, "sections/x.md", "x")}


def offered(folder):
    """`folder` has the guide's stock, reported with its diagnostics."""
    output = folder / "informes/merluza_ejemplo_2024"
    return {
        "commands": commands(),
        "python": python(),
        "views": views(folder),
        "columns": columns(output),
        "manifest": sorted(json.loads((output / "manifest.json").read_text("utf-8"))),
        "names": names(folder),
    }


if __name__ == "__main__":
    print(json.dumps(offered(Path(sys.argv[1])), ensure_ascii=False))
