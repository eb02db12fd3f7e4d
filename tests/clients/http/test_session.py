"""Throttling, broken connections and where the token may go: the same for every tracker."""

import json

import httpx
import pytest

from service.clients.http.session import Session
from tests.clients.fakes import Answer, github, github_issue, many
from tests.clients.support import refusal

NOON = "Mon, 05 Jan 2026 12:00:00 GMT"
NOON_EPOCH = 1767614400


@pytest.fixture
def site(host):
    return host(github(many(github_issue, 250)))


@pytest.fixture
def pull(shipwhen, site, monkeypatch):
    monkeypatch.setenv("GITHUB_TOKEN", "s3cret")
    return lambda *flags: shipwhen("pull", "github", "acme/shop", "--url", site.url, *flags)


@pytest.mark.parametrize(
    ("status", "headers", "message", "wait"),
    [
        (429, {"Retry-After": 7}, "", 7),
        (403, {"Retry-After": 7}, "", 7),
        (429, {"Retry-After": 0}, "", 1),
        (429, {"Retry-After": "Mon, 05 Jan 2026 12:00:20 GMT"}, "", 21),
        (403, {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": NOON_EPOCH + 90}, "", 91),
        (
            403,
            {"X-RateLimit-Remaining": 9, "X-RateLimit-Reset": NOON_EPOCH + 3000},
            "secondary rate limit",
            60,
        ),
        (429, {"RateLimit-Remaining": 0, "RateLimit-Reset": NOON_EPOCH + 30}, "", 31),
        (429, {"X-RateLimit-Reset": "2026-01-05T12:02Z"}, "", 121),
        (429, {"Retry-After": "nan"}, "", 60),
        (429, {}, "", 60),
        (503, {"Retry-After": 12}, "", 12),
        (502, {"X-RateLimit-Reset": NOON_EPOCH + 3000}, "", 1),
    ],
)
def test_it_waits_as_told_and_carries_on(pull, site, pauses, status, headers, message, wait):
    site.instead[2] = Answer({"message": message}, status, {"Date": NOON, **headers})
    outcome = pull()
    assert pauses == [wait]
    assert f"trying again in {wait} s" in outcome.err
    assert len(json.loads(outcome.out)) == 250


def test_a_long_wait_needs_leave(pull, site, pauses):
    site.instead = {2: Answer({}, 429, {"Retry-After": 3000}), 4: Answer({}, 429, {"Retry-After": 3000})}
    assert "raise --max-wait" in refusal(pull())
    assert pull("--max-wait", "3600").code == 0
    assert pauses == [3000]


def test_the_limit_is_on_all_waits_together(pull, site, pauses):
    site.instead = dict.fromkeys((1, 3), Answer({}, 429, {"Retry-After": 40}))
    assert "limit of 60 s" in refusal(pull("--max-wait", "60"))
    assert pauses == [40]


BROKEN = [Answer(many(github_issue, 5), breaks_off=True), Answer(b'[{"number": 1}, {"num'), Answer({}, 500)]


@pytest.mark.parametrize("broken", BROKEN)
def test_one_broken_page_is_fetched_again(pull, site, broken):
    site.instead[2] = broken
    assert len(json.loads(pull().out)) == 250


@pytest.mark.parametrize("broken", BROKEN)
def test_breaking_off_for_good_writes_nothing(pull, site, pauses, broken):
    site.instead = dict.fromkeys(range(2, 10), broken)
    assert "Gave up after 5 tries" in refusal(pull())
    assert pauses == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (Answer({"message": "Bad credentials: s3cret"}, 401), "has expired"),
        (Answer({"message": "Resource not accessible"}, 403, {"Retry-After": 0}), "may read"),
        (Answer({"message": "Pagination is limited"}, 422), "Pagination is limited"),
        (Answer(b"<html>Sign in</html>"), "web page"),
        (Answer({"message": "hello"}), "not a list of GitHub issues"),
        (Answer({"message": "\x1b[2J\n::error::x"}, 400), r"\x1b[2J ::error::x"),
    ],
)
def test_a_refusal_midway_writes_nothing(pull, site, pauses, answer, message):
    site.instead[2] = answer
    assert message in refusal(pull())
    assert pauses == []


@pytest.mark.parametrize("how", ["link", "redirect"])
def test_another_host_is_never_called(pull, site, host, how):
    other = host(github([]))
    site.instead[1] = {
        "link": Answer([github_issue(1)], headers={"Link": f'<{other.url}/next>; rel="next"'}),
        "redirect": Answer({}, 302, {"Location": f"{other.url}/next"}),
    }[how]
    assert f"pointed to {other.url}" in refusal(pull())
    assert other.calls == []


def test_pages_in_a_loop_are_an_error(pull, site):
    site.instead = dict.fromkeys(range(1, 9), Answer([github_issue(1)], headers={"Link": '</x>; rel="next"'}))
    assert "repeat or never end" in refusal(pull())


def test_endless_empty_pages_are_an_error(pull, site):
    site.instead = {n: Answer([], headers={"Link": f'</x?page={n}>; rel="next"'}) for n in range(1, 99)}
    assert "repeat or never end" in refusal(pull())


def test_redirects_in_a_loop_are_an_error(pull, site):
    site.instead = dict.fromkeys(range(1, 9), Answer({}, 302, {"Location": "/again"}))
    assert "keeps redirecting" in refusal(pull())


def test_a_token_with_a_line_break_is_not_printed(pull, site, monkeypatch):
    monkeypatch.setenv("GITHUB_TOKEN", "s3cret\nmore")
    assert "GITHUB_TOKEN: This holds a line break" in refusal(pull())
    assert site.calls == []


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ("http://me:s3cret@{}", "from the environment"),
        ("{}", "full address"),
        ("http://{}/?a=s3cret", "from ?"),
    ],
)
def test_a_bad_address_is_refused_unsent(pull, site, shape, message):
    assert message in refusal(pull("--url", shape.format(site.url.removeprefix("http://"))))
    assert site.calls == []


def test_https_is_never_downgraded(pull, site, secure):
    with secure(lambda call: Answer({}, 301, {"Location": site.url + call.path})) as (front, _):
        assert "not followed" in refusal(pull("--url", front.url))
    assert site.calls == []


def test_a_token_over_plain_http_brings_a_warning(offline):
    said = []
    Session("Tracker", httpx.URL("http://tracker.invalid/"), "Bearer s3cret", {}, said.append, 60).close()
    assert said == ["warning: the token goes to http://tracker.invalid unencrypted. Use https."]
