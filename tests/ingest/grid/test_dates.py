import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from babel.dates import format_datetime
from hypothesis import given, settings
from hypothesis import strategies as st

from service.errors import InputError
from service.ingest.grid.dates import is_date, read_moments
from service.wording.refusals import worded
from service.wording.warnings.reading import about_reading
from tests.ingest.support import delimited, read, refusal

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=100)


def table(*dates):
    return delimited([["Created"], *[[date] for date in dates]])


def days(*dates, **options):
    return [stamp[:10] for stamp in read(table(*dates), **options)["data"]["timestamps"]]


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T15:30:00Z",
        "2026-03-14T16:30:00.000+0100",
        "2026-03-14 10:30:00 -0500",
        "2026-03-14 15:30:00 UTC",
        "2026-03-14 08:30 PDT",
        "2026/3/14 15:30",
        "14/Mar/26 3:30 PM",
        "14/Mär/26 15:30",
        "14-MRZ-2026 15:30",
        "14/三月/26 3:30 下午",
        "3/14/2026 3:30:00\u202fPM",
        "14/03/2026 3:30 p. m.",
        "14.03.2026, 15:30",
        "March 14th, 2026 at 3:30pm",
        "Sat, 14 Mar 2026 15:30:00 GMT",
        "Sat Mar 14 2026 21:00:00 GMT+0530",
        "14 de marzo de 2026 15:30",
        "2026年3月14日 15:30",
        "2026. 3. 14. 오후 3:30",
        "Sat Mar 14 2026 16:30:00 GMT+0100 (Mitteleuropäische Normalzeit)",
        "Sat Mar 14 16:30:00 CET 2026",
        "2026-03-14T16:30+01:00[Europe/Paris]",
        "2026-03-14 11:30 America/New_York",
        "2026-03-14 18:30:00 MSK",
        "3/14/2026 11:30 AM ET",
        "Saturday, March 14, 2026 at 8:30:00 AM Pacific Daylight Time",
        "14 March 2026 16:30 Central European Standard Time",
        "March 14, 2026 9:30 AM (Mountain Time)",
        "14.03.2026 16:30 W. Europe Standard Time",
        "Sa, 14 Mrz 2026 16:30:00 +0100",
        "sábado, 14 de marzo de 2026, 15:30",
        "samedi 14 mars 2026 à 15h30",
        "la 14.3.2026 klo 15.30",
        "14-MAR-26 03.30.00.000000 PM",
        "2026/03/14(土) 15:30",
        "2026年3月14日土曜日 15時30分",
        "２０２６／０３／１４　１５：３０",
        "20260314T153000Z",
        "46095.6458333333",
        "1773502200",
        "1773502200000",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert read(table(text))["data"]["timestamps"] == ["2026-03-14T15:30:00Z"]


def test_date_and_time_in_two_columns():
    assert read("Date,Time\n2026-03-14,3:30 PM\n")["data"]["timestamps"] == ["2026-03-14T15:30:00Z"]


def test_one_date_settles_the_order_for_all():
    assert days("01/02/2026", "13/02/2026") == ["2026-02-01", "2026-02-13"]
    assert days("01/02/2026", "02/13/2026") == ["2026-01-02", "2026-02-13"]
    assert days("01/02/26", "13/02/26") == days("26/02/01", "26/02/13") == ["2026-02-01", "2026-02-13"]


def test_an_order_that_stays_open_names_the_option():
    error = refusal(table("01/01/2026", "03/04/2026"))
    assert error.field == "row 3, column Created"
    assert "date_order to dmy (03 April 2026) or mdy (04 March 2026)" in error.message
    assert days("03/04/2026", date_order="mdy") == ["2026-03-04"]


def test_orders_that_conflict():
    assert refusal(table("13/02/2026", "02/14/2026")).field == "row 3, column Created"
    assert "date_order" in refusal(table("13/02/2026"), date_order="mdy").message


def test_dates_half_converted_by_a_spreadsheet():
    assert "swapped" in refusal(table("2026-01-03", "2026-02-03", "13/03/2026")).message


@worded()
def moments(texts, *optional, warnings=None):
    columns = read_moments(texts, None, str, [] if warnings is None else warnings, optional)
    return [column.tolist() for column in columns]


@pytest.mark.parametrize(
    ("zones", "hours", "warned"),
    [("IST IST", 5.5, 1), ("IST GMT", 1, 0), ("IST IDT", 2, 0), ("CST CDT", -6, 0), ("CST UTC", -6, 1)],
)
def test_an_ambiguous_zone_is_settled_by_its_column_or_reported(zones, hours, warned):
    warnings = []
    [read_] = moments([f"2026-03-14 12:00 {zone}" for zone in zones.split()], warnings=warnings)
    assert read_[0] == datetime(2026, 3, 14, 12) - timedelta(hours=hours)
    assert [about_reading(each).code for each in warnings] == ["zone_assumed"] * warned


def test_a_column_has_one_language():
    assert moments(["3 lip 2026", "3 paź 2026"])[0][0].month == 7
    assert moments(["3 lip 2026", "3 ožu 2026"])[0][0].month == 6
    assert moments(["mar., 3 mars 2026", "mar, 7 abr 2026"])[0] == [
        datetime(2026, 3, 3),
        datetime(2026, 4, 7),
    ]


LANGUAGES = "de fr es pt it nl pl cs sv da no tr fi hu ro sk sl hr ca id ru uk bg el zh ja ko"


@pytest.mark.parametrize("language", LANGUAGES.split())
def test_every_month_and_weekday_of_a_language(language):
    dates = [datetime(2026, month, 13 + month, 15, 30) for month in range(1, 13)]
    for pattern in ("EEE, d MMM y HH:mm", "EEEE, d MMMM y HH:mm", "dd/MMM/yy HH:mm"):
        assert moments([format_datetime(date, pattern, locale=language) for date in dates]) == [dates]


def test_closing_dates_never_raise_and_share_the_order():
    closed = ["05/06/2026", "", "soon", "31/02/2026", "0000-00-00 00:00:00", "1970-01-01T00:00:00Z"]
    assert moments(["13/01/2026"], closed)[1] == [datetime(2026, 6, 5), *[None] * 5]
    assert moments(["01/02/2026"], ["01/13/2026"]) == [[datetime(2026, 1, 2)], [datetime(2026, 1, 13)]]
    assert moments(["2026-01-01"], ["05/06/2026"])[1] == moments(["01/01/2026"], ["05/06/2026"])[1] == [None]


@pytest.mark.parametrize("text", ["v1.2.10", "Release 2.10", "Sprint 3 2026", "LAMP-12", "1.5", "10:30"])
def test_names_with_numbers_are_no_dates(text):
    assert not is_date(text)


def test_english_dates_do_not_load_babel():
    code = "from service.ingest.grid.dates import is_date; import sys; is_date('Mon, 12/Jun/23 8:08 PM PST')"
    code += "; is_date('Release 2.10'); is_date('Build 1.2.10'); sys.exit('babel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


PATTERNS = [
    "%d/%b/%y %I:%M %p",
    "%Y-%m-%dT%H:%M:%S.%f%z",
    "%a, %d %B %Y %H:%M:%S %z",
    "%Y/%m/%d",
    "%d.%m.%Y %H:%M",
    "%b %d, %Y %I:%M:%S%p",
]
ZONES = st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters)))
DATES = st.datetimes(datetime(1971, 1, 1), datetime(2068, 12, 30), timezones=ZONES)


@QUICK
@given(st.lists(st.tuples(DATES, st.sampled_from(PATTERNS), st.booleans()), min_size=1, max_size=12))
def test_a_column_of_mixed_shapes_agrees_with_strptime(cells):
    texts, expected = [], []
    for date, pattern, unpadded in cells:
        text = date.strftime(pattern)
        peer = datetime.strptime(text, pattern)
        texts.append(f" {text.removeprefix('0').replace(' 0', ' ')}" if unpadded else text)
        expected.append(peer.astimezone(UTC).replace(tzinfo=None) if peer.tzinfo else peer)
    assert read_moments(texts, "dmy", str, [])[0].tolist() == expected
    assert all(map(is_date, texts))


PIECES = st.sampled_from(
    [*"0123456789/-.: T+,\0\n", "2026", "12", "31", "Mar", "PM", "Z", "月", "９", "\ud800"]
)
CELLS = st.lists(PIECES, max_size=12).map("".join) | st.builds(
    datetime.strftime, DATES, st.sampled_from(PATTERNS)
)


@QUICK
@given(st.lists(CELLS, max_size=8))
def test_a_cell_reads_the_same_alone_as_in_any_column(texts):
    together = read_moments([], "dmy", str, [], [texts])[1]
    for text, moment in zip(texts, together, strict=True):
        if np.isnat(moment):
            with pytest.raises(InputError), worded():
                read_moments([text], "dmy", str, [])
        else:
            assert read_moments([text], "dmy", str, [])[0][0] == moment


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-03-14 3:30 PM XYZT", "'XYZT' in"),
        ("31/Feb/26 9:00 AM", "no day and time that exists"),
        ("2026-03-14 25:00", "no day and time that exists"),
        ("0000-00-00 00:00:00", "no day and time that exists"),
        ("14-Mar", "has no year"),
        ("#######", "Widen the column"),
        ("3 days ago", "is not a date"),
    ],
)
def test_a_refusal_gives_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        moments([text])
