"""The comparison of a page's output with the command's fails when it should."""

import pytest
from manual_reader import check_shown, follow

PRINTED = """\
Run 0123456789ab of 2024-03-01 10:15: 4 starts; largest gradient 3e-07.

year  ratio   cba_t
2024   1.25  14,040
Depletion 41 %
"""


@pytest.mark.parametrize(
    "shown",
    [
        "Run ba9876543210 of 2030-12-31 23:59: 4 starts; largest gradient 1e-11.\n...",
        "...\nyear ratio cba_t\n...\nDepletion 41 %",
        "...\n2024 1.26 14,039\nDepletion 42 %",
    ],
)
def test_what_varies_between_machines_passes(shown):
    check_shown(shown, PRINTED, is_fitted=True)


@pytest.mark.parametrize(
    "shown",
    [
        "...\n2024 1.27 14,040\n...",
        "...\n2024 1.25 14,042\n...",
        "...\n2024 -1.25 14,040\n...",
        "...\n2025 1.25 14,040\n...",
        "Run 0123456789ab of 2024-03-01 10:15: 5 starts; largest gradient 3e-07.\n...",
        "...\nyear ratio quota_t\n...",
        "...\nyear ratio cba_t\nDepletion 41 %",
        "...\nDepletion 41 %\n...\nyear ratio cba_t\n...",
        "...\n2024 1.25 14,040",
        "2024 1.25 14,040\n...",
    ],
)
def test_another_number_word_or_order_fails_and_so_does_an_unmarked_gap(shown):
    with pytest.raises(AssertionError, match="The page"):
        check_shown(shown, PRINTED, is_fitted=True)


def test_a_page_that_shows_a_wrong_number_fails(folder):
    """Without a fit, not even the last digit may differ."""
    page = '```sh\nassess query "SELECT 1200 + 34 AS n" --format csv\n```\n\n```text\nn\n{}\n```\n'
    assert list(follow(page.format(1234), folder))
    with pytest.raises(AssertionError, match="The page shows\n\n1235"):
        list(follow(page.format(1235), folder))
