"""Verifications as JUnit XML: a suite for each, and a case for each table."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from assess.workflow.verbs.verify import Verification

# XML cannot hold these, even escaped.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def junit(verifications: Sequence[Verification], refusal: str | None = None) -> bytes:
    """A `refusal` is a failure too, so that no reader takes a run that stopped for one that passed."""
    root = Element("testsuites", name="assess verify")
    for one in verifications:
        suite = SubElement(root, "testsuite", name=one.heading)
        if one.problems:
            _case(suite, "files and data", "failure", [*one.problems, *one.changes])
        elif not one.published.index.table:
            _case(suite, "editions", "skipped", one.notes)
        for name in dict.fromkeys(table.name for table in one.published.index.table):
            checks = [check for check in one.checks if check.cell.table.name == name]
            if differing := [f"{check.place}: {check.comparison}" for check in checks if check.outcome == "differs"]:
                _case(suite, name, "failure", [*differing, *(f"Changed since the pin: {line}" for line in one.changes)])
            elif all(check.outcome == "not recomputed" for check in checks):
                _case(suite, name, "skipped", ["Not recomputed."])
            else:
                _case(suite, name)
    if refusal:
        _case(SubElement(root, "testsuite", name="assess verify"), "refused", "failure", [refusal])
    for element in (root, *root):
        for attribute, tag in (
            ("tests", "testcase"),
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    indent(root)
    text = _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'.encode()


def _case(suite: Element, name: str, outcome: str | None = None, lines: Sequence[str] = ()) -> None:
    case = SubElement(suite, "testcase", classname=suite.attrib["name"], name=name)
    if outcome:
        SubElement(case, outcome, message=lines[0]).text = "\n".join(lines)
