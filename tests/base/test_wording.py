from pim.base.wording import score, share


def test_rounding_does_not_claim_all_or_nothing():
    assert [share(part, 100_000) for part in (0, 1, 99_999, 100_000)] == ["0%", "<0.1%", ">99.9%", "100%"]
    assert [score(value) for value in (0.99999, 1.0)] == ["0.999", "1.000"]
