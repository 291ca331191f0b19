import pytest

from combinat import ExtremalChannel, family, limits, prove
from proofs_check import check
from tests.certificates.forging import forged, malformed

INJECTIVE = prove("injective", family("Hprime", 3), k=3).certificate.to_json()
ACHIEVABLE = prove("achievable", family("H", 3), k=3).certificate.to_json()
ONTO = prove("onto", family("J", 3), k=3).certificate.to_json()
EXTREMAL = ExtremalChannel(2).capacity().certificate.to_json()
J_WITHOUT_SLACK = forged(ONTO, ["evidence"], lambda e: {k: e[k] for k in e if k != "slack"})


@pytest.mark.parametrize("honest", [INJECTIVE, ACHIEVABLE, ONTO, EXTREMAL])
def test_the_honest_one_is_valid_and_every_malformed_one_is_rejected(honest):
    assert check(honest).valid is True
    assert all(check(copy).valid is False for copy in malformed(honest))


def test_the_claim_states_the_bound():
    assert "capacity is at least 0.8929480" in check(ACHIEVABLE).claim
    assert "capacity is at most 0.8949465" in check(ONTO).claim


@pytest.mark.parametrize(
    ("honest", "path", "change", "reason"),
    [
        (INJECTIVE, ["claim", "k"], 2, "collide"),
        (INJECTIVE, ["claim", "rules"], [], "claimed set"),
        (INJECTIVE, ["claim", "capacity", "lower"], "0.893", "lower end"),
        (ACHIEVABLE, ["claim", "type"], "injective", "collide"),
        (ACHIEVABLE, ["claim", "k"], 2, "rejoin"),
        (J_WITHOUT_SLACK, ["claim", "type"], "achievable", "rejoin"),
        (J_WITHOUT_SLACK, ["claim", "type"], "injective", "collide"),
        (ACHIEVABLE, ["evidence", "blocks"], lambda old: list(range(len(old))), "higher block"),
        (ONTO, ["claim", "k"], 4, "not covered"),
        (ONTO, ["claim", "patterns"], lambda old: old[:-1], "claimed set"),
        (ONTO, ["claim", "capacity", "upper"], "0.8949", "upper end"),
        (ONTO, ["evidence", "slack"], 0, "not covered"),
        (
            forged(ACHIEVABLE, ["evidence"], lambda e: {**e, "slack": 3}),
            ["claim", "type"],
            "onto",
            "not covered",
        ),
        (EXTREMAL, ["claim", "k"], 3, "entries"),
        (EXTREMAL, ["claim", "alphabet"], "012", "entries"),
        (EXTREMAL, ["claim", "capacity"], lambda c: {**c, "lower": c["upper"]}, "lower end"),
        (EXTREMAL, ["claim", "capacity"], lambda c: {**c, "upper": c["lower"]}, "upper end"),
        (EXTREMAL, ["evidence", "cut"], 1, "entries"),
        (EXTREMAL, ["evidence", "cut"], 0, "cut must be"),
        (
            EXTREMAL,
            ["evidence", "dropped", "weights", 20],
            lambda w: str(int(w) * 101 // 100),
            "lower end",
        ),
        (EXTREMAL, ["evidence", "clamped", "weights", 20], lambda w: w + "0", "upper end"),
        (EXTREMAL, ["evidence", "clamped", "blocks", 20], 99, "higher block"),
    ],
)
def test_a_forged_field_is_rejected(honest, path, change, reason):
    verdict = check(forged(honest, path, change))
    assert verdict.valid is False
    assert reason in verdict.reason


def test_the_lower_side_cannot_stand_in_for_the_upper():
    with limits(search_states=20):
        wide = ExtremalChannel(2).capacity().certificate.to_json()
    assert check(wide)
    lower = wide["claim"]["capacity"]["lower"]
    narrowed = forged(wide, ["claim", "capacity", "upper"], lower[:8] + "99")
    swapped = forged(narrowed, ["evidence", "clamped"], wide["evidence"]["dropped"])
    assert check(swapped).valid is False
