import json


def refusal(outcome):
    assert (outcome.code, outcome.out) == (2, "")
    assert "s3cret" not in outcome.err
    assert "Traceback" not in outcome.err
    return outcome.err


def pull_warnings(outcome):
    """What a pull's JSON says may be missing."""
    assert outcome.code == 0, outcome.err
    document = json.loads(outcome.out)
    return (document[0]["shipwhen"] if isinstance(document, list) else document).get("warnings", [])
