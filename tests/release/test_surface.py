from tests.release.surface import RECORD, lost, surface


def test_the_public_surface_is_as_released():
    recorded, now = set(RECORD.read_text(encoding="utf-8").splitlines()), set(surface())
    assert lost(recorded, now) == [], "Users rely on these. They may gain, but never change."
    assert sorted(now - recorded) == [], "Record additions: python -m tests.release.surface"


def test_only_additions_at_the_end_leave_a_line_whole():
    recorded = ["python f(a, b=1)", "columns t: a, b"]
    assert lost(recorded, ["python f(a, b=1, c=None)", "columns t: a, b, c"]) == []
    assert len(lost(recorded, ["python f(a, b=1, c)", "columns t: a, bc"])) == 2
    assert len(lost(recorded, ["python f(a, b=10)", "columns t: c, a, b"])) == 2
