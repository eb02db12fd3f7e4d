import json

import pytest

from tests.cli.harness import host, offline, pauses, shipwhen  # noqa: F401


@pytest.fixture
def imported(client):
    """What the gate's reader makes of a pull."""

    def read(outcome, **options):
        assert outcome.code == 0, outcome.err
        response = client.post("/import", content=outcome.out, params=options)
        assert response.status_code == 200, response.text
        return json.loads(response.text)

    return read
