"""What holds for all of a table's rows, and where each thing was said: a flag, a title, the layout or the stock."""

from dataclasses import dataclass

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables import labels
from assess.readers.tables.grid.body import Body
from assess.readers.tables.grid.columns import Header, Sample
from assess.readers.tables.grid.evidence import columns_of_years
from assess.readers.tables.grid.stated_columns import stated_field
from assess.readers.tables.grid.wide import units_across
from assess.readers.tables.kinds import LENGTHS, QUOTAS
from assess.readers.tables.left_out import Incomplete
from assess.readers.tables.options import ReadOptions
from assess.readers.tables.titles.anexo import programme_in
from assess.readers.tables.titles.country import check_no_other_country, country_in_labels, country_in_titles
from assess.readers.tables.titles.layouts import ANEXO, Layout
from assess.readers.tables.titles.statements import (
    SHEET_NAME,
    TITLE,
    Statement,
    stated_in_titles,
    title_lines,
    unit_in_titles,
)
from assess.readers.tables.wording import fields_in, without_file_dates
from assess.species.mentions import species_introduced
from assess.vocabulary import words_of

FLAG, STOCK = "--set", "--stock"


@dataclass(frozen=True)
class Context:
    values: dict[str, Statement]  # by field, for those without a column
    units: dict[str, Statement]  # by field, for those whose header gives none

    @property
    def constants(self) -> dict[str, str]:
        return {name: said.value for name, said in self.values.items()}


def stated_above(sheet: Sheet, header: Header, layout: Layout) -> dict[str, Statement]:
    titles = " ".join([*title_lines(sheet, header), sheet.name or ""])
    stated = stated_in_titles(sheet, header)
    if header.kind == QUOTAS and header.is_vague and labels.mentions(f"{titles} {sheet.file}", "remanente, remanentes"):
        stated["type"] = Statement("carry_over", TITLE)
    if header.kind == LENGTHS and labels.mentions(titles, "crucero, survey, acustico, acustica, hidroacustico"):
        stated["source"] = Statement("survey", TITLE)
    elif layout.name == ANEXO and (programme := programme_in(sheet.name or "")):
        stated["programme"] = Statement(programme, SHEET_NAME)
    origin = TITLE if layout.name == ANEXO else "layout"
    return stated | {name: Statement(value, origin) for name, value in layout.values.items()}


def context_of(
    sheet: Sheet, header: Header, layout: Layout, above: dict[str, Statement], body: Body, options: ReadOptions
) -> Context:
    kind, flagged = header.kind, _flagged(header, options)
    values = {name: Statement(text, STOCK) for name, text in options.defaults.items()}
    values = values | above | _species(sheet, header, values.get("species"), above.get("species"))
    if "country" not in {*flagged, *header.given}:
        check_no_other_country(sheet, header, were_chosen=bool(options.columns))
    if "country" not in {*above, *flagged} and not header.given & {"country", "region"} and kind.field("country"):
        named = [one.value for name, one in (above | flagged).items() if name in ("species", "fleet")]
        signs = (
            country_in_titles(sheet, header)
            or values.get("country")
            or country_in_labels(sheet, header, body.rows, named)
        )
        values |= {"country": signs} if signs else {}
    values = {name: said for name, said in values.items() if kind.field(name) and name not in header.given} | flagged
    if len(across := set(units_across(header).values())) == 1 and len(units_across(header)) == len(header.wide):
        header.units.setdefault(kind.measures[0], across.pop())
    units = {name: Statement(unit, "layout") for name, unit in layout.units.items()}
    for one in (one for one in kind.fields if one.units and one.name not in {*header.units, *units}):
        is_read = one.name in header.given or (header.wide and one.name == kind.measures[0])
        is_flagged = ("length_unit" if "mm" in one.units else "unit") in flagged and one.units.keys() & {"mm", "t"}
        if is_read and not is_flagged and (said := unit_in_titles(sheet, header, one, body.footnotes)):
            units[one.name] = said
    return Context(values, units)


def _species(sheet: Sheet, header: Header, own: Statement | None, titled: Statement | None) -> dict[str, Statement]:
    """A title's `merluza` does not contradict a stock of `Merluza del sur`."""
    if own and titled:
        return {"species": own} if set(words_of(titled.value)) < set(words_of(own.value)) else {}
    titles = title_lines(sheet, header)
    names = {name for title in titles if (name := species_introduced(without_file_dates(title)))}
    is_unsaid = not own and not titled and not any("species" in fields_in(title) for title in titles)
    return {"species": Statement(names.pop(), TITLE)} if is_unsaid and len(names) == 1 else {}


def _flagged(header: Header, options: ReadOptions) -> dict[str, Statement]:
    kind, flagged = header.kind, {}
    for name, text in options.values.items():
        if not (found := stated_field(kind, name)):
            fields = ", ".join(one.name for one in kind.fields)
            raise Refusal(f"--set: {kind.name} has no field '{name}'. Its fields are: {fields}.")
        if found[0] in {*header.columns, header.across, *header.above}:
            raise Refusal(f"--set: the table has a column for {name}. To override it, add --columns {name}=")
        flagged[found[0]] = Statement(text, FLAG)
    return flagged


def check_complete(sheet: Sheet, header: Header, context: Context, other_kind: str) -> None:
    """`other_kind` is a further remedy for a table without years."""
    present = header.given | set(context.values)
    present |= {"year"} if present & {"date", "landed_at"} else set()
    present |= {"species"} if present & {"species_code", "ifop_species_code"} else set()
    present |= {"length_unit"} if "length_mm" in {*context.units, *header.units} else set()
    needed = [*header.kind.required, "species", *(["length_unit"] if header.kind.field("length_unit") else [])]
    if missing := [name for name in needed if name not in present]:
        flags = " ".join(_flag_for(name, sheet, header) for name in missing)
        raise Incomplete(
            f"{sheet.place()} holds {header.kind.name}, but does not give the {' or the '.join(missing)}. Add {flags}"
            + (", or name the --stock." if missing == ["species"] else other_kind * ("year" in missing)),
            missing,
        )


def _flag_for(name: str, sheet: Sheet, header: Header) -> str:
    """With a real value only where the file suggests one: it will be followed to the letter."""
    if name == "year":
        if letters := columns_of_years(header, Sample(sheet, header.index)):
            return f"--columns year={letters[0] if len(letters) == 1 else 'COLUMN'}"
        named = fields_in(sheet.file).get("year", set())
        return f"--set year={named.pop() if len(named) == 1 else 'YEAR'}"
    return {"species": "--set species=NAME", "length_unit": "--set length_unit=cm (or mm)"}.get(
        name, f"--columns {name}=COLUMN"
    )
