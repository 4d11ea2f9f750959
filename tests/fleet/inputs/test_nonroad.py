"""Reading a NONROAD DATA folder, whole, damaged or edited."""

import contextlib
import math

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import airshed
from airshed.fleet.inputs.readers import nonroad
from airshed.fleet.model.figures import keyed

FOLDER = 'nonroad_data = "DATA"\nstate = "DE"'
DELAWARE = keyed("states")["DE"]
PARSERS = {
    "POP/DE.POP": lambda text: nonroad.parse_population(text, "file", DELAWARE, 2026),
    "GROWTH/NATION.GRW": lambda text: nonroad.parse_growth(text, "file", [DELAWARE]),
    "ALLOCATE/DE_WOB.ALO": lambda text: nonroad.parse_water(text, "file", DELAWARE, "WOB", 2026),
}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def engines(result):
    return {
        row[:2]: row[2]
        for row in result.tables["activity"].select("area", "engine", "engines").rows()
    }


def test_engines_grow_with_the_index_and_follow_the_water(fleet, data):
    result, growth = fleet(FOLDER), 1300 / 1020
    assert engines(result) == pytest.approx(
        {
            ("Kent (10001)", "outboard"): 250 * growth,
            ("New Castle (10003)", "outboard"): 750 * growth,
            ("Kent (10001)", "gasoline_inboard"): 100 * growth,
            ("New Castle (10003)", "gasoline_inboard"): 100 * growth,
        }
    )
    assert result.tables["population"]["mean_hp"].to_list() == [60, 87.5]  # blank: the midpoint
    assert any("overstates recent fleets" in finding.message for finding in result.findings)
    assert len(result.inputs) == 5


def test_windows_files_in_lower_case_give_the_same(fleet, data):
    expected = fleet(FOLDER).tables["emissions"]
    for path in sorted(data.rglob("*"), reverse=True):
        if path.is_file():
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n") + b"\x1a")
        path.rename(path.with_name(path.name.lower()))
    assert fleet('nonroad_data = "."\nstate = "delaware"').tables["emissions"].equals(expected)


def test_a_states_own_growth_wins(fleet, data):
    own = f"10000      1996  092{7:>25}\n10000      2000  092{7:>25}\n"
    edit(data / "GROWTH/NATION.GRW", "/GROWTH/\n", f"/GROWTH/\n{own}")
    assert fleet(FOLDER).figures["engines"] == pytest.approx(1200)


def test_the_latest_year_that_is_not_after_the_study_is_used(fleet, data):
    lines = [(10001, 2020, 30), (10003, 2020, 10), (10001, 2030, 0)]
    later = "".join(f"WOB  {fips}      {year}{km2:>20}\n" for fips, year, km2 in lines)
    edit(data / "ALLOCATE/DE_WOB.ALO", "/END/", f"{later}/END/")
    shares = fleet(FOLDER).tables["allocation"].filter(engine="outboard")
    assert shares["share"].to_list() == [0.75, 0.25]


def test_own_shares_need_no_water_files(fleet, data):
    (data / "ALLOCATE/DE_WOB.ALO").unlink()
    result = fleet(FOLDER + '\nallocation = "a.csv"', a="region,area,weight\nde,Bay,3\nde,Pond,1")
    by_area = result.tables["annual"].select("area", pl.col("CO_tonnes") / pl.sum("CO_tonnes"))
    assert dict(by_area.rows()) == pytest.approx({"Bay": 0.75, "Pond": 0.25})


@pytest.mark.parametrize("name", PARSERS)
def test_a_missing_file_is_named(study, data, name):
    (data / name).unlink()
    with pytest.raises(airshed.InputError, match=f"DATA/{name}: There is no such file"):
        airshed.check(study(FOLDER))


@pytest.mark.parametrize("name", PARSERS)
def test_a_file_cut_off_anywhere_is_refused(data_files, name):
    text = data_files[name].rstrip()
    for length in range(len(text)):
        with pytest.raises(airshed.InputError, match=r"is cut off|has no /\w+/ packet"):
            PARSERS[name](text[:length])


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("POP/DE.POP", "1,000.0", "1,00O.0", "row 4: Columns 106-122 should hold a population"),
        ("POP/DE.POP", "  1,000.0", "1,000", "row 4: The population should end in column 122"),
        ("POP/DE.POP", "1998 2282005010", "1998  2282005010", "row 4: '228200501' is not a boat"),
        ("POP/DE.POP", "   60   126", "   90   126", "90 hp is outside its class, 50-75"),
        ("POP/DE.POP", "   50    75", "   50    70", "50-70 hp is not one of NONROAD's"),
        ("POP/DE.POP", "126  DEFAULT", "126  MARINE ", "The scrappage curve is 'MARINE'"),
        ("POP/DE.POP", "10000 ", "10001 ", "'10001' is not the whole of Delaware"),
        ("POP/DE.POP", "2282005010", "22005010", "row 4: '22005010 B' is not a boat"),
        ("GROWTH/NATION.GRW", "2046  092", "2046  092 ", "row 6: Columns 17-20 should hold a code"),
        ("POP/DE.POP", "2282", "2260", "no recreational marine engines"),
        (
            "ALLOCATE/DE_WOB.ALO",
            "30     New",
            "20     New",
            "have 30 km² of water, but the state has 40",
        ),
        ("ALLOCATE/DE_WOB.ALO", "10003", "10001", "row 5: This repeats row 4"),
        ("ALLOCATE/DE_WOB.ALO", "WOB", "WIB", "not the WOB area of a county in Delaware"),
        ("GROWTH/NATION.GRW", "2046  092", "2046  093", "There is no growth for 2282005010"),
        ("GROWTH/NATION.GRW", "   0 9999", "  25 9999", "Growth by power or by technology"),
        (
            "GROWTH/NATION.GRW",
            "2046  092" + " " * 21 + "1500",
            "1997  092" + " " * 22 + "500",
            "falls to zero by 1998",
        ),
    ],
)
def test_damage_is_refused(study, data, name, old, new, message):
    edit(data / name, old, new)
    with pytest.raises(airshed.InputError, match=message):
        airshed.check(study(FOLDER))


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({'"DE"': '"Delawere"'}, "'Delawere' is not a state. Did you mean 'Delaware'"),
        ({'"DE"': '"MI"'}, "DATA/POP/MI.POP: There is no such file"),
        ({'state = "DE"': ""}, "`nonroad_data` needs a `state`"),
        ({'"DATA"': '"DATUM"'}, "DATUM: There is no such folder"),
        ({"2026": "2061"}, "2061 is outside EPA's data, which cover 1970 to 2060"),
        ({"2026": "1969"}, "1969 is outside EPA's data"),
    ],
)
def test_bad_settings(study, data, changed, message):
    with pytest.raises(airshed.InputError, match=message):
        airshed.check(study(FOLDER, changed))


EDITS = st.tuples(
    st.floats(0, 1),
    st.integers(0, 12),
    st.text(" \n\t/-+.,eE0129NanIf٣²", max_size=6),
)


@pytest.mark.parametrize("name", PARSERS)
@settings(max_examples=80)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_any_damage_gives_an_error_or_sound_figures(data_files, name, edits):
    text = data_files[name]
    for place, length, new in edits:
        start = int(place * len(text))
        text = text[:start] + new + text[start + length :]
    with contextlib.suppress(airshed.InputError):
        figures = [
            v for record in PARSERS[name](text) for v in record.values() if isinstance(v, float)
        ]
        assert figures
        assert all(math.isfinite(figure) and figure >= 0 for figure in figures)


def test_the_further_pollutants_come_when_asked_for(fleet, data):
    main, whole = fleet(FOLDER), fleet(FOLDER + '\npollutants = "all"')
    assert "benzene" in whole.figures.keys() - main.figures.keys()
    assert main.figures == pytest.approx({name: whole.figures[name] for name in main.figures})
    assert "The totals are the same" in airshed.compare(main, whole)


def test_the_encoding_of_the_users_tables_is_not_nonroads(fleet, data):
    assert fleet(FOLDER + '\nfiles = { encoding = "utf-16" }').figures == fleet(FOLDER).figures


def test_a_file_in_another_code_page_is_read_once_the_study_names_it(fleet, data):
    plain, file = fleet(FOLDER).figures, data / "POP/DE.POP"
    file.write_bytes("Население лодок по штатам\n".encode("cp1251") + file.read_bytes())
    with pytest.raises(airshed.InputError, match='encoding = "cp1251"'):
        fleet(FOLDER)
    assert fleet(FOLDER + '\nfiles = { encoding = "cp1251" }').figures == plain
