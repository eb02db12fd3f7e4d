def refusal(outcome):
    assert (outcome.code, outcome.out) == (2, "")
    assert "s3cret" not in outcome.err
    assert "Traceback" not in outcome.err
    return outcome.err
