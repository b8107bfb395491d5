"""Tables whose headers suit one kind while they hold another. Stored as the wrong one, they would still be fitted."""

from assess.errors import Refusal
from assess.readers.sheets.sheet import Sheet
from assess.readers.tables import labels
from assess.readers.tables.fields import SIZE
from assess.readers.tables.grid.columns import Header
from assess.readers.tables.kinds import BIOLOGY, LANDINGS, LENGTHS
from assess.readers.tables.titles.statements import title_lines

_WEIGHTS = "peso, pesos, weight, weights"
_MATURITY = "madurez, maturity, ojiva"
_COUNTS = "numero, frecuencia, frecuencias, ejemplares, number, numbers, frequency, frequencies"


def check_lookalikes(sheet: Sheet, header: Header, has_unit: bool, is_confirmed: bool) -> None:
    """`has_unit`: something gives the measure's unit. `is_confirmed`: the user has named the kind."""
    line = sheet.cells["line"][header.index]
    if header.kind == LENGTHS and header.is_vague and not has_unit:
        letter = header.columns.get("frequency", "")
        if labels.mentions(header.names.get(letter, ""), _WEIGHTS):
            raise Refusal(
                f"{sheet.place(line, letter)}: '{header.names[letter]}' is not a count of fish. If it is their mean "
                "weight, use --kind biology; if it is tonnes at length, --kind lengths --set unit=t."
            )
        about = " ".join([*title_lines(sheet, header), sheet.name or "", sheet.file])
        is_biology = labels.mentions(about, f"{_WEIGHTS}, {_MATURITY}, {BIOLOGY.hints}")
        if is_biology and not is_confirmed and not labels.mentions(about, _COUNTS):
            raise Refusal(
                f"{sheet.place(line)}: its name or title suggests weight or maturity, which need the columns "
                f"{BIOLOGY.template}. If these are frequencies, confirm it with --kind lengths."
            )
    if header.kind == LANDINGS and not is_confirmed:
        for letter in header.spare:
            name = header.names[letter]
            is_length = labels.names_field(name, SIZE) and labels.split_unit(name)[0] != "longitud"
            if is_length or labels.split_unit(name)[0] in ("edad", "age"):
                amounts = header.columns.get("tonnes")
                as_lengths = "--kind lengths" + f" --columns frequency={amounts}" * bool(amounts)
                raise Refusal(
                    f"{sheet.place(line, letter)}: a catch by '{name}' may be in numbers, and would be added up as "
                    "landings. If it is their weight, confirm it with --kind landings"
                    + (f"; for a length composition, use {as_lengths}" if is_length else ".")
                )


def other_kind_without_years(header: Header) -> str:
    """Biology has no years, and may come with the number of fish weighed."""
    weight = BIOLOGY.field("weight_g")
    has_weights = weight and any(labels.names_field(header.names[letter], weight) for letter in header.spare)
    is_possible = header.kind == LENGTHS and has_weights
    return " or, to read its weights and maturity, --kind biology" if is_possible else ""
