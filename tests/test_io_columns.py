"""Every column that could change the answer is used, or stops the run with a --columns that works when pasted."""

import csv
import json
import re
import shlex
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from mpcarc import InputError, read
from mpcarc.cli import main

FIXTURES = Path(__file__).parent / "fixtures"
SAMPLES = FIXTURES / "inputs" / "defaults"
EXPECTED = list(csv.DictReader((SAMPLES / "expected.csv").read_text(encoding="utf-8").splitlines()))
TIMES = ["2026-04-06 08:00,2026-04-06 16:00", "2026-04-09 09:00,2026-04-09 12:00"]
PLAIN = [("06 08:00", "06 16:00"), ("09 09:00", "09 12:00")]


@pytest.fixture
def load(tmp_path):
    def load(text, **options):
        (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
        return read(tmp_path / "plan.csv", **{"rest": "1d"} | options)

    return load


@pytest.fixture
def pasted(load):
    """The refusal must name the column. Give the schedule under each flag that it offers."""

    def pasted(text, named, **options):
        with pytest.raises(InputError, match=re.escape(named)) as refusal:
            load(text, **options)
        flags = re.findall(r"--columns (\S+)", str(refusal.value))
        assert flags
        return [load(text, **options | {"columns": flag}) for flag in flags]

    return pasted


def beside(titles, first, second):
    return f"id,start,end,{titles}\na,{TIMES[0]},{first}\nb,{TIMES[1]},{second}"


def spans(schedule, form="%d %H:%M"):
    times = zip(schedule.start, schedule.end, strict=True)
    return [tuple(format(schedule.clock.instant(tick), form) for tick in span) for span in times]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_samples(case, capsys):
    command = ["solve", str(SAMPLES / case["file"]), *shlex.split(case["flags"]), "--json"]
    status = main(command)
    out, err = capsys.readouterr()
    if status:
        assert status == 2 and case["or a refusal that names"]
        assert case["or a refusal that names"] in err.replace(str(SAMPLES / case["file"]), "")
        assert not ("--overnight" in err and "--overnight" in command)
        for flag in reversed(re.findall(r"--columns (\S+)", err)):
            assert main([*command, "--columns", flag]) == 0
            out = capsys.readouterr().out
    assert status or case["covered"]
    if case["covered"]:
        answer = json.loads(out)
        assert (answer["covered"], len(answer["paths"])) == (int(case["covered"]), int(case["paths"]))


@pytest.mark.parametrize(
    "title", ["base", "Crew Base", "homebase", "Depot", "domicile", "base_code", "Home station", "Standort", "Dépôt"]
)
def test_bases(load, title):
    assert load(beside(title, "N", "S")).places == (("N", "N"), ("S", "S"))
    assert not load(beside(title, "N", "S"), columns="base=none").places


@pytest.mark.parametrize(
    "titles",
    ["origin,destination", "From,To", "ORIGIN_AIRPORT,DESTINATION_AIRPORT", "dep_stn,arr_stn", "von,nach"]
    + ["ADEP,ADES", "src,dst"]
    + ["Start location,End location", "from_stop_id,to_stop_id", "Departure airport,Arrival airport", "orig,dest"]
    + ["Startort,Zielort", "Abfahrtsbahnhof,Ankunftsbahnhof", "gare de départ,gare d'arrivée", "origen,destino"],
)
def test_origins_and_destinations(load, titles):
    assert load(beside(titles, "OSL,BGO", "TRD,OSL")).places == (("OSL", "BGO"), ("TRD", "OSL"))
    assert not load(beside(titles, "OSL,BGO", "TRD,OSL"), columns="origin=none").places


def test_places_in_two_spellings_are_one(load):
    text = beside("origin,origin city,dest,dest city", "OSL,Oslo,BGO,Bergen", "BGO,Bergen,OSL,Oslo")
    assert load(text).places == (("OSL", "BGO"), ("BGO", "OSL"))


@pytest.mark.parametrize(
    ("titles", "first", "second", "place"),
    [
        ("pilot base", "N", "S", ("N", "N")),
        ("origin", "N", "S", ("N", "N")),
        ("from terminal,to terminal", "N,S", "S,N", ("N", "S")),
        ("site", "N", "S", ("N", "N")),
        ("airport", "N", "S", ("N", "N")),
        ("skąd,dokąd", "WAW,KRK", "KRK,WAW", ("WAW", "KRK")),
        ("from wharf,to wharf", "N,S", "S,N", ("N", "S")),
    ],
)
def test_doubtful_places_are_asked_about(pasted, titles, first, second, place):
    used, *_, unused = pasted(beside(titles, first, second), titles.split(",")[0])
    assert (used.places[0], unused.places) == (place, ())


@pytest.mark.parametrize(
    ("first", "second"),
    [("OSL-BGO", "BGO-OSL"), ("Oslo → Bergen", "Bergen → Oslo"), ("New York to Boston", "Boston to New York")]
    + [("OSL/BGO", "BGO/OSL"), ("OSL->TRD->BGO", "BGO->OSL"), ("OSL-BGO-OSL", "BGO-TRD-BGO")],
)
def test_a_route_in_one_column_is_asked_about(pasted, first, second):
    (pooled,) = pasted(beside("strekning", first, second), "strekning")
    assert (spans(pooled), pooled.places) == (PLAIN, ())
    pasted(f"id,start,end\n{first},{TIMES[0]}\n{second},{TIMES[1]}", "split it")


def test_a_route_that_repeats_the_places_stops_nothing(load):
    assert load(beside("base,route", "OSL,OSL-BGO-OSL", "BGO,BGO-TRD-BGO")).places[0] == ("OSL", "OSL")
    assert load(beside("from,to,route", "OSL,BGO,OSL-BGO", "BGO,OSL,BGO-OSL")).places[0] == ("OSL", "BGO")


def test_a_pairing_runs_from_its_first_origin_to_its_last_destination_within_its_base(load):
    text = "duty,base,from,to,start,end\n1,N,A,B,1,2\n,,B,C,3,4\n2,S,C,A,5,6"
    assert load(text, rest=1, legs=True).places == (("A (N)", "C (N)"), ("C (S)", "A (S)"))


def test_round_times_in_utc_are_no_offsets(load):
    assert spans(load("id,date,dep_utc,arr_utc\na,2026-04-06,0800,1200")) == [("06 08:00", "06 12:00")]


def test_a_task_with_no_base_is_refused(pasted):
    (pooled,) = pasted(beside("base", "N", ""), "line 3")
    assert not pooled.places


def test_the_bases_of_a_gerad_folder():
    assert set(read(FIXTURES / "gerad", rest="7d").places) == {("HOME", "HOME")}
    assert not read(FIXTURES / "gerad", rest="7d", columns="base=none").places


IN_UTC = [("06 16:00", "06 21:00"), ("09 14:00", "09 20:00")]


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("dep_tz,arr_tz", "-8,-5", "-5,-8"),
        ("Start UTC offset,End UTC offset", "-0800,-0500", "-0500,-0800"),
        ("origin_timezone,dest_timezone", "America/Anchorage,America/Chicago", "America/Chicago,America/Anchorage"),
        ("depoff,arroff", "-08:00,-05:00", "-05:00,-08:00"),
    ],
)
def test_zones_are_used(load, titles, first, second):
    assert spans(load(beside(titles, first, second))) == IN_UTC


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("depoff,arroff", "-800,-500", "-500,-800"),
        ("DepGMTVar,ArrGMTVar", "-480,-300", "-300,-480"),
        ("dep_utc_diff,arr_utc_diff", "-8,-5", "-5,-8"),
        ("depz,arrz", "-8,-5", "-5,-8"),
        ("z1,z2", "-0800,-0500", "-0500,-0800"),
        ("fuso a,fuso b", "-08:00,-05:00", "-05:00,-08:00"),
        ("tz1,tz2", "-8,-5", "-5,-8"),
        ("dtz,atz", "America/Anchorage,America/Chicago", "America/Chicago,America/Anchorage"),
    ],
)
def test_what_may_be_zones_is_asked_about(pasted, titles, first, second):
    assert list(map(spans, pasted(beside(titles, first, second), titles.split(",")[0]))) == [IN_UTC, PLAIN]


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("duration", "9:00", "3:00"),
        ("Travel time", "9h 00m", "3h 00m"),
        ("block_minutes", "540", "180"),
        ("Fahrzeit", "540", "180"),
        ("ElapsedTime", "540", "180"),
        ("czas przejazdu", "9:00", "3:00"),
        ("hours", "32", "3"),
    ],
)
def test_a_duration_longer_than_its_task(pasted, title, first, second):
    longer, same = map(spans, pasted(beside(title, first, second), title))
    assert same == PLAIN and longer[0][1] > PLAIN[0][1] and longer[1] == PLAIN[1]


def test_a_zone_that_is_also_given_as_an_offset_is_no_second_zone(load):
    schedule = load(beside("timezone,utc offset", "Europe/Paris,2", "Asia/Tokyo,9"))
    assert spans(schedule) == [("06 06:00", "06 14:00"), ("09 00:00", "09 03:00")]


def test_local_times_between_places_need_no_zones(load):
    assert spans(load(beside("from,to,duration", "JFK,LAX,11:00", "LAX,SFO,3:00"))) == PLAIN


@pytest.mark.parametrize(
    "title", ["required_people", "Headcount", "staff", "Crew size", "nurses needed", "No. of staff", "Anzahl", "demand"]
)
def test_a_count_of_people(load, pasted, title):
    several, one = pasted(beside(title, 2, 1), title)
    assert (several.labels, one.labels) == (("a (1 of 2)", "a (2 of 2)", "b"), ("a", "b"))
    assert load(beside(title, 1, 1)).n == 2


@pytest.mark.parametrize(("first", "second"), [("2 nurses", "1 nurse"), ("2", "open"), ("2-3", "1"), ("2.5", "1")])
def test_a_count_of_people_that_is_no_plain_number(pasted, first, second):
    (one,) = pasted(beside("needed", first, second), "needed")
    assert one.labels == ("a", "b")


def test_a_range_of_weekdays_is_no_duration(pasted):
    pasted("shift,days,start,end\nearly,Mon-Fri,06:00,10:00\nlate,Sat,12:00,19:00", "days")


def test_a_task_that_ends_at_another_base(pasted):
    moving, staying = pasted(beside("base,base_end", "A,B", "B,A"), "base_end")
    assert (moving.places, staying.places) == ((("A", "B"), ("B", "A")), (("A", "A"), ("B", "B")))


def test_a_date_of_return_ends_the_task(load):
    assert spans(load("id,date,start,end,return date\na,2026-04-06,08:00,16:00,2026-04-08")) == [
        ("06 08:00", "08 16:00")
    ]


def test_two_pairs_of_times_with_the_same_titles(pasted):
    first, *_ = pasted(beside("start,end", "2026-04-06 18:00,2026-04-06 20:00", ","), "column 4")
    assert spans(first) == PLAIN


def test_an_empty_column_is_no_id(load):
    assert load(f"number,subject,start,end\n,a,{TIMES[0]}\n,b,{TIMES[1]}").labels == ("a", "b")


@pytest.mark.parametrize(
    "titles",
    ["start2,end2", "Start (2nd part),End (2nd part)", "In 2,Out 2", "actual start,actual end", "wznowienie,koniec"]
    + ["overtime start,overtime end"],
)
def test_another_start_and_end(pasted, titles):
    later = ["2026-04-06 18:00,2026-04-06 20:00", "2026-04-09 18:00,2026-04-09 20:00"]
    first, *_ = pasted(beside(titles, *later), titles.split(",")[0])
    assert spans(first) == PLAIN


def test_a_second_piece_far_down_the_file(pasted):
    rows = "".join(f"{k},06:00,09:00,,\n" for k in range(300))
    pasted(f"duty,on1,off1,on2,off2\n{rows}x,06:00,09:00,15:00,19:00", "on2")


def test_one_flag_settles_every_doubt(pasted):
    text = "kurs,sched dep,sched arr,dep,arr,depoff,arroff,drivers\n"
    text += f"a,{TIMES[0]},{TIMES[1]},-800,-500,2\nb,{TIMES[1]},{TIMES[0]},-500,-800,1"
    assert spans(pasted(text, "sched dep")[0]) == [IN_UTC[0], *IN_UTC]


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("paid hours,exported at", "12:00,2026-05-01 09:12", "4:00,2026-05-01 09:12"),
        ("Created on,Last modified", "2026-01-02 10:00,2026-01-03 11:00", "2026-01-04 10:00,2026-01-05 11:00"),
        ("break start,break end", "12:00,12:30", "10:00,10:15"),
        ("Break,Overtime,Total", "0:30,1:00,8:00", "0:15,0:00,3:00"),
        ("brutto,netto,tillegg", "8:00,7:30,0:30", "3:00,3:00,0:00"),
        ("dep_delay,arr_delay", "-5,-8", "0,-3"),
        ("actual start,actual end", ",", ","),
        ("duration,hours", "8:00,7.5", "3:00,3"),
        ("duration", "28800", "10800"),
        ("Location,Department,Ward,Notes", "Room 1,ICU,3,to do", "Room 2,ER,4,from Ann"),
        ("base pay,passengers,staff no,crew id", "120,150,17,3", "130,80,23,4"),
        ("destination,via", "LAX,ORD", "SFO,DEN"),
        ("Dep gate,Arr gate,start km,end km", "A1,B2,1200,1340", "A2,B3,1340,1420"),
        ("Week,Weekday,Contract start,Contract end", "15,Mon,2020-01-01,2030-01-01", "15,Thu,2021-01-01,2031-01-01"),
        ("code,kind,grade", "A-1,stand-by,1-2", "B-1,on-call,2-1"),
        ("signed off by,checked in by", "Ann,Bo", "Bo,Ann"),
    ],
)
def test_columns_that_change_nothing_stop_nothing(load, titles, first, second):
    schedule = load(beside(titles, first, second))
    assert (spans(schedule), schedule.places) == (PLAIN, ())


@pytest.mark.parametrize(
    ("rows", "right"),
    [
        ("a,2026-04-06,2026-04-08\nb,2026-04-09,2026-04-09", [("06 00:00", "09 00:00"), ("09 00:00", "10 00:00")]),
        ("a,2026-04-06 00:00,2026-04-08 00:00", [("06 00:00", "08 00:00")]),
        ("a,2026-04-06 08:00,2026-04-08", [("06 08:00", "09 00:00")]),
        (f"a,2026-04-01,2026-04-02\nb,{TIMES[0]}", [("01 00:00", "03 00:00"), PLAIN[0]]),
        ("a,Fri,Mon", [("07 00:00", "11 00:00")]),
    ],
)
def test_a_date_with_no_time_lasts_through_its_day(load, rows, right):
    assert spans(load(f"id,start,end\n{rows}")) == right


def test_whole_days_in_a_frame_and_a_workbook(tmp_path):
    frame = pd.DataFrame({"id": ["a"], "start": [date(2026, 4, 6)], "end": [date(2026, 4, 8)]})
    frame.to_excel(tmp_path / "plan.xlsx", index=False)
    for source in frame, frame.astype({"start": "datetime64[s]", "end": "datetime64[s]"}), tmp_path / "plan.xlsx":
        assert spans(read(source, rest="1d")) == [("06 00:00", "09 00:00")]
    late = pd.DataFrame({"id": ["a"], "start": [datetime(2026, 4, 6, 16)], "end": [datetime(2026, 4, 7)]})
    assert spans(read(late, rest="1d")) == [("06 16:00", "07 00:00")]


@pytest.mark.parametrize(
    ("title", "days", "apart"),
    [("day", "Monday Thursday", 3), ("Weekday", "tue SUN", 5), ("Wochentag", "Di Do", 2), ("jour", "lun. mar.", 1)]
    + [("día", "miércoles sábado", 3), ("Day of week", "Sun Mon", 1)],
)
def test_weekdays(load, title, days, apart):
    schedule = load(f"id,{title},start,end\n" + "".join(f"{day},{day},08:00,16:00\n" for day in days.split()))
    assert schedule.labels == tuple(days.split())
    assert schedule.clock.duration(schedule.start[1] - schedule.start[0]) == timedelta(apart)


@pytest.mark.parametrize(
    ("first", "second", "apart"), [("1,Fri", "2,Mon", 3), ("1,Sun", "1,Sat", 6), ("7,Mo", "9,Mo", 14)]
)
def test_weeks_and_weekdays(load, first, second, apart):
    schedule = load(f"id,week,day,start,end\na,{first},08:00,16:00\nb,{second},08:00,16:00")
    assert (schedule.labels[0], schedule.clock.duration(schedule.start[1] - schedule.start[0]).days) == ("a", apart)


@pytest.mark.parametrize(("title", "value"), [("headway_secs", 600), ("Repeat", "weekly"), ("part 2", "18:00-20:00")])
def test_a_row_that_stands_for_more_than_its_times(pasted, title, value):
    assert list(map(spans, pasted(beside(title, value, value), title))) == [PLAIN]


def test_a_shift_that_ends_as_it_starts_may_last_a_day(load):
    text = "id,date,start,end\na,2026-04-06,08:00,08:00"
    with pytest.raises(InputError, match="--overnight"):
        load(text)
    assert spans(load(text, overnight=True)) == [("06 08:00", "07 08:00")]


def test_merged_cells(tmp_path):
    book = openpyxl.Workbook()
    for row in ["duty", "date", "start", "end"], [7, date(2026, 4, 6), "08:00", "09:00"], [7, None, "15:00", "16:00"]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "plan.xlsx")
    assert spans(read(tmp_path / "plan.xlsx", rest="1d", legs=True)) == PLAIN[:1]
    with pytest.raises(InputError, match="--legs"):
        read(tmp_path / "plan.xlsx", rest="1d")


def test_a_day_number_in_a_workbook_that_counts_from_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in ["id", "date", "start", "end"], ["a", (date(2026, 4, 6) - date(1904, 1, 1)).days, "08:00", "16:00"]:
        book.active.append(row)
    book.save(tmp_path / "plan.xlsx")
    assert spans(read(tmp_path / "plan.xlsx", rest="1d"), "%Y-%m-%d") == [("2026-04-06", "2026-04-06")]


@pytest.mark.parametrize("zone", ["CET", "EET", "WET", "cet"])
def test_european_zones_have_summer_time(load, zone):
    row = "a,2026-03-28 22:00,2026-03-29 09:00"
    for schedule in load(f"id,start,end\n{row}", timezone=zone), load(f"id,start,end,tz\n{row},{zone}"):
        assert schedule.clock.duration(schedule.end[0] - schedule.start[0]) == timedelta(hours=10)


@pytest.mark.parametrize("zone", ["EST", "CEST", "pdt"])
def test_a_zone_for_part_of_the_year_is_no_zone_for_a_file(load, zone):
    with pytest.raises(InputError, match="whole year"):
        load(beside("x", 1, 2), timezone=zone)


def test_named_zones_need_a_date(load):
    text = "id,start,start zone,end,end zone\na,01:00,{},23:00,{}"
    with pytest.raises(InputError, match="line 2.*date"):
        load(text.format("America/Sao_Paulo", "Europe/Istanbul"))
    assert spans(load(text.format("-03:00", "+03:00"))) == [("01 04:00", "01 20:00")]


def test_a_feed_with_several_services(tmp_path):
    stops = (SAMPLES / "headways" / "stop_times.txt").read_text(encoding="utf-8")
    (tmp_path / "stop_times.txt").write_text(stops, encoding="utf-8")
    (tmp_path / "trips.txt").write_text("service_id,trip_id\nwk,loop\nwk,late\nsat,other", encoding="utf-8")
    assert not read(tmp_path / "stop_times.txt", rest="1h", legs=True).places
    (tmp_path / "trips.txt").write_text("service_id,trip_id\nwk,loop\nsat,late", encoding="utf-8")
    with pytest.raises(InputError, match="trips.txt.*service_id"):
        read(tmp_path / "stop_times.txt", rest="1h", legs=True)


def test_a_place_in_two_spellings_is_refused(pasted):
    (pooled,) = pasted(beside("base", "North", "NORTH"), "'NORTH' is also spelt 'North'")
    assert not pooled.places


def test_a_duty_that_runs_daily_is_not_merged_across_its_days(pasted):
    text = "duty,date,start,end\n7,2026-04-06,08:00,09:00\n,,15:00,16:00\n7,2026-04-09,08:00,09:00\n,,15:00,16:00"
    assert [schedule.n for schedule in pasted(text, "'duty'", legs=True)] == [2, 1]


def test_a_date_outweighs_a_weekday_in_the_cell_of_a_time(load):
    text = "id,date,start,end\na,2026-04-06,Mon 22:00,Tue 06:00\nb,2026-04-13,Mon 08:00,Mon 09:00"
    assert spans(load(text)) == [("06 22:00", "07 06:00"), ("13 08:00", "13 09:00")]
