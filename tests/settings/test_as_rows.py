import pytest

from cablerel.settings.as_rows import as_rows, offers


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (
            "Add --decimal point or --decimal comma.",
            "Set the Settings row 'decimal' = point or comma.",
        ),
        (
            'add --column "failed=Fault date".',
            """set the Settings row 'column failed' = "Fault date".""",
        ),
        ("Change --from or --to.", "Change the Settings row 'from' or the Settings row 'to'."),
        ("with --column cause=HEADER;", "with the Settings row 'column cause';"),
        ("the cell holds a--to--b, or --", "the cell holds a--to--b, or --"),
    ],
)
def test_flags_become_rows(flags, rows):
    assert as_rows(flags) == rows


def test_the_values_that_a_text_proposes():
    text = 'Add --no-date 1950-01-01. Or --exclude "assets.Status=To go" and --exclude assets.S=X.'
    expected = {"no_date": ["1950-01-01"], "exclude": ["assets.Status=To go", "assets.S=X"]}
    assert offers(text) == expected
