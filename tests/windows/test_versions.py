"""The installer's fixed versions against pyproject.toml. This needs no Wine."""

from addin.installer.versions import dependencies, disagreements, fixed


def test_every_dependency_has_a_fixed_version_that_suits_it():
    found = disagreements(dependencies(), fixed("wheels.txt"), {})
    assert [line for line in found if line.startswith("pyproject.toml")] == []


def test_each_kind_of_disagreement_is_named_with_conditions_judged_for_windows():
    requires = {
        "a": ["w; sys_platform == 'win32'", "l; sys_platform == 'linux'", "x; extra == 'x'"],
        "b": ["y; extra == 'y'"],
    }
    versions = {"a": "1.0", "b": "2.0", "spare": "1.0"}
    assert disagreements(["A>=2", "b[y]"], versions, requires) == [
        "a needs w, which is not listed",
        "b needs y, which is not listed",
        "nothing needs spare",
        "pyproject.toml needs a>=2, not 1.0",
    ]
