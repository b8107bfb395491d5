"""The public files that an edition would carry from earlier ones, had they been loaded."""

from assess.warehouse.database import Connection
from assess.warehouse.edition_data import lengths_of_files
from assess.workflow.inputs.edition_inputs import EditionInputs


def commands_for_carried_inputs(connection: Connection, subject: EditionInputs) -> list[str]:
    stock, years = subject.stock, set[int]()
    while source := subject.edition.data.carried_from:
        subject = EditionInputs.of(connection, stock, source.year, source.milestone)
        if not subject.missing:
            break
        years |= {source.year, subject.edition.data.earlier_lengths_from or source.year}
    hashes = {year: [pin.sha256 for pin in stock.pinned_files(year)] for year in sorted(years)}
    return [
        stock.command_for_inputs(year)
        for year, pinned in hashes.items()
        if pinned and lengths_of_files(connection, pinned).is_empty()
    ]
