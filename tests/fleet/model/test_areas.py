"""From regions to areas, in blocks."""

import polars as pl
import pytest

import airshed
from airshed.core import storage
from airshed.core.columns import as_enums
from airshed.core.files import sha256
from airshed.core.result import Repeats
from airshed.fleet.model import areas


@pytest.mark.parametrize(
    ("block_rows", "name"), [(1, '=Bay, "East"'), (200, "Two\nlines"), (10**6, ""), (200, "-1\r")]
)
def test_blocks_give_a_plain_joins_rows_and_a_plain_tables_bytes(
    tmp_path, monkeypatch, block_rows, name
):
    monkeypatch.setattr(areas, "BLOCK_ROWS", block_rows)
    regions = pl.DataFrame(
        {
            "region": [*"AABBC"],
            "engine": ["outboard", "diesel_inboard", "outboard", "diesel_inboard", "outboard"],
            "pollutant": "1,3-butadiene",
            "process": "exhaust",
            "tonnes": [1e-9, 2, 0, 4, 5e20],
        }
    ).join(pl.DataFrame({"horsepower": [str(n) for n in range(30)]}), how="cross")
    regions = regions.select(pl.exclude("tonnes"), "tonnes")
    shares = pl.DataFrame(
        {
            "region": [*"AABBBC"],
            "area": [name, *"bcdef"],
            "share": [0.25, 0.75, 0.5, 0.3, 0.2, 1],
            "group": [0, 0, 1, 1, 1, 2],
        }
    )
    shared = areas.share_out({"emissions": regions}, shares)["emissions"]
    joined = shares.join(regions, on="region", maintain_order="left_right")
    table = shared.table
    assert table.equals(
        joined.with_columns(pl.col("tonnes") * pl.col("share")).drop("share", "group")
    )
    sums = table.group_by("area", maintain_order=True).agg(pl.sum("tonnes"))
    assert shared.tonnes_by_area().of("1,3-butadiene")["tonnes"].to_list() == pytest.approx(
        sums["tonnes"].to_list()
    )
    assert shared.amounts_by_area()["tonnes"].to_list() == pytest.approx(sums["tonnes"].to_list())
    storage.write_table(table, tmp_path / "plain.csv")
    texts, enums = [shared.places, shared.keys], [as_enums(shared.places), shared.keys]
    for keys, make in ((texts, None), (texts, shared.made_with), (enums, shared.made_with)):
        repeats = Repeats(shared.made_with(*keys), keys, make)
        digest = storage.write_repeats(repeats, tmp_path / "quick.csv")
        assert digest == sha256(tmp_path / "quick.csv") == sha256(tmp_path / "plain.csv")


def test_a_table_that_the_caller_changed_is_written_as_changed(fleet, tmp_path):
    result = fleet()
    result.tables["emissions"] = result.tables["emissions"].head(2)
    assert (
        pl.read_csv(
            result.write(tmp_path / "out", tables_only=True) / "tables/emissions.csv"
        ).height
        == 2
    )


def test_a_table_that_the_caller_edited_in_place_is_written_as_edited(fleet, tmp_path):
    result = fleet()
    result.tables["emissions"][0, "area"] = "Bay, East"
    result.tables["emissions"][0, "tonnes"] = 7.0
    stored = airshed.open_result(result.write(tmp_path / "out", tables_only=True))
    assert stored.tables["emissions"].select("area", "tonnes").row(0) == ("Bay, East", 7.0)


def test_the_command_writes_what_python_does_though_it_never_spells_the_tables_out(
    study, command, tmp_path
):
    path = study(
        'ozone_months = [7]\nreport_by = ["engine"]\ntypical_day = { month = 7, day = "weekend" }',
        boats='region,engine,horsepower,engines\n"=North, Bay",outboard,60,9\nSouth,pwc,120,8',
    )
    result = airshed.run(path)
    assert result.tables["emissions"].schema["area"] == pl.String
    python = result.write(tmp_path / "python")
    assert command("run", path, "--out", "command").returncode == 0
    for file in [python / "report.html", *python.glob("tables/*")]:
        assert file.read_bytes() == (tmp_path / "command" / file.relative_to(python)).read_bytes()
    sheets = [
        pl.read_excel(folder / "results.xlsx", sheet_name="emissions")
        for folder in (python, tmp_path / "command")
    ]
    assert sheets[0].equals(sheets[1])
