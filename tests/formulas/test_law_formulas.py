import pytest
from pytest import approx

from cablerel import CablerelError, LinearHazard, NoEstimateError, NormalMix, WearShock, Weibull
from cablerel import formulas as cr

BLOCKS = [
    (cr.CR_WEIBULL(2.5, 60, 3, 100), Weibull(2.5, 60, 3, reference_km=100)),
    (cr.CR_LINEAR_HAZARD(0.01, 0.002, 1), LinearHazard(0.01, 0.002, reference_km=1)),
    (cr.CR_NORMAL_MIX([50, 33], [6, 4], None, 1), NormalMix([50, 33], [6, 4], reference_km=1)),
    (cr.CR_WEAR_SHOCK(0.89, 10, 39, 2), WearShock(0.89, 10, 39, reference_km=2)),
]
TYPED = [["Law", "Weibull"], ["beta", 2.0], [None, None], ["ETA ", "50"]]
TABLE = [["time", "expected", "lower"], [0.1 * 3, 5.0, 2.0], [2024.0, 6.0, 3.0]]


@pytest.mark.parametrize(("block", "model"), BLOCKS)
def test_an_adjusted_block_gives_what_its_model_does(block, model):
    block, model = cr.CR_ADJUST(block, 7, 1.25, 30), model.adjust(7, 1.25, 30)
    for name in ("hazard", "cumulative_hazard", "cdf", "survival", "density"):
        values = getattr(cr, f"CR_{name.upper()}")(block, [[10, 25, 45]])
        assert values == [approx(getattr(model, name)([10, 25, 45]).tolist())]
    assert cr.CR_QUANTILE(block, cr.CR_CDF(block, 25)) == approx(25)


@pytest.mark.parametrize(("block", "model"), BLOCKS)
def test_life_lists_the_moments_and_b_lives(block, model):
    life = dict(cr.CR_LIFE(block))
    assert (life["mean"], life["deviation"]) == (model.mean(), model.deviation())
    shares = model.cdf([life[label] for label in ("b1", "b10", "median", "b90")])
    assert shares.tolist() == approx([0.01, 0.1, 0.5, 0.9])


def test_a_block_shows_its_component_and_unit():
    joint, cable = dict(cr.CR_WEIBULL(2, 50)), dict(cr.CR_WEIBULL(2, 50, 0, 100, "Day"))
    assert list(joint) == list(cable)
    assert (joint["component"], joint["reference_km"]) == ("joint", "")
    assert (cable["component"], cable["reference_km"], cable["time_unit"]) == ("cable", 100, "days")


def test_a_typed_block_needs_only_its_law_and_parameters():
    assert cr.CR_ADJUST(TYPED) == cr.CR_WEIBULL(2, 50)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("weibull", "must be a block"),
        ("#NUM!", "holds the error #NUM!"),
        (TYPED[1:], "no row 'law'"),
        (TYPED[:2], "needs a row 'eta'"),
        ([*TYPED, ["gama", 5]], "has no row 'gama'"),
        ([*TYPED, ["beta", 3]], "row 5: 'beta' stands twice"),
        ([*TYPED, ["component", "cable"]], "a cable needs reference_km"),
        ([*TYPED, ["component", "joint"], ["reference_km", 1]], "a joint has no length"),
        ([["law", "gumbel"]], "Use one of weibull, linear"),
    ],
)
def test_a_mistyped_block_is_refused(block, message):
    with pytest.raises(CablerelError, match=f"^model.*{message}"):
        cr.CR_HAZARD(block, 10)


def test_what_has_no_finite_answer_is_refused_with_its_reason():
    bounded = cr.CR_ADJUST(cr.CR_WEIBULL(0.5, 50), boundary_age=10)
    with pytest.raises(NoEstimateError, match="no mean life"):
        cr.CR_LIFE(bounded)
    with pytest.raises(CablerelError, match="row 2: 0.9 is a share that never fails"):
        cr.CR_QUANTILE(bounded, [0.1, 0.9])
    with pytest.raises(CablerelError, match="row 1: 0 is an age at which this law's rate is inf"):
        cr.CR_HAZARD(bounded, [0, 1])
    with pytest.raises(CablerelError, match="row 2: 40 is past the end"):
        cr.CR_CUMULATIVE_HAZARD(cr.CR_WEAR_SHOCK(0.89, 10, 39, 1), [39, 40])


def test_value_reads_blocks_and_tables():
    assert cr.CR_VALUE(cr.CR_WEIBULL(2, 50, 0, 100), " Reference km") == 100
    assert cr.CR_VALUE(TABLE, 0.3) == 5
    assert cr.CR_VALUE(TABLE, 2024, "Lower") == cr.CR_VALUE(TABLE, "2024", "lower") == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((TYPED, "shape"), "no row 'shape'. Use one of Law, beta, ETA"),
        ((TYPED, "beta", "lower"), "no column 'lower'"),
        (([*TABLE, TABLE[-1]], 2024), "has 2 rows"),
        (([["beta", "#DIV/0!"]], "beta"), "holds the error"),
        (("#NUM!", "beta"), "holds the error #NUM!"),
    ],
)
def test_value_never_guesses(arguments, message):
    with pytest.raises(CablerelError, match=message):
        cr.CR_VALUE(*arguments)
