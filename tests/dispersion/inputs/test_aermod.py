"""AERMOD from tables: its settings, its weather files, terrain and buildings."""

import numpy as np
import pytest
import rasterio
from dispersion import deck_kit
from dispersion import plume_kit as kit

import airshed

pytestmark = pytest.mark.usefixtures("noise")
X, Y = 500_000, 4_983_000  # on the middle line of UTM zone 18


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('model = "aermod"', "", "'weather' is for AERMOD. Set model = \"aermod\""),
        ('"rural"', '"urban"', "Urban land needs 'urban_population'"),
        ('"w.sfc"', '"w.sfc"\nprofile_file = "x.pfl"', "x.pfl: There is no such file"),
        ('"w.sfc"', '["w.sfc", "w.sfc"]', "Its hours do not follow those of w.sfc"),
        ('"rural"', '"rural"\nno2.method = "arm2"', "[no2] turns NOx into NO2"),
        ('"rural"', '"rural"\npollutant = "NOx"\nno2.method = "olm"', "'no2.ozone_ppb' is missing"),
        ('"rural"', '"rural"\npollutant = "NOx"\ndesign_values = true', "has no US design value"),
        ('"rural"', '"rural"\nterrain = "dem.tif"', "'terrain' needs the study tied to the Earth"),
    ],
    ids=range(8),
)
def test_bad_settings(aermod_study, old, new, message):
    with pytest.raises(airshed.InputError) as caught:
        airshed.check(aermod_study(base=deck_kit.STUDY.replace(old, new)))
    assert message in str(caught.value)


def test_elevations_are_for_every_place_or_none(aermod_study):
    with pytest.raises(airshed.InputError, match="1 sources and 0 receptors have none"):
        airshed.check(aermod_study(receptors="x_m,y_m,elevation_m\n500,0,230\n"))


def test_files_of_several_years_are_joined_in_order(aermod_study, tmp_path):
    deck_kit.write_weather(tmp_path, 6)
    whole = airshed.run(aermod_study()).tables["receptors"]
    deck_kit.write_weather(tmp_path, 3, "2021-06-04", stem="part_a")
    deck_kit.write_weather(tmp_path, 3, stem="part_b")
    assert (
        airshed.run(aermod_study(base=deck_kit.STUDY.replace("w.sfc", "part_*.sfc")))
        .tables["receptors"]
        .equals(whole)
    )


def test_observations_go_through_the_boundary_layer(aermod_study, tmp_path):
    settings = 'surface = "surface.csv"\nanemometer_height_m = 10\nlast_day = 1990-01-05'
    base = deck_kit.STUDY.replace("w.sfc", "pvlib:723170TYA.CSV")
    result = airshed.run(
        aermod_study(settings, base, surface="albedo,bowen,roughness_m\n0.18,0.8,0.1\n")
    )
    hours, layer = result.tables["hours"], result.tables["boundary_layer"]
    assert hours["obukhov_length_m"].equals(layer["obukhov_length_m"])
    again = airshed.run(result.write(tmp_path / "out", tables_only=True) / "aermod/aermod.inp")
    assert again.figures["mean_ug_m3"] == result.figures["mean_ug_m3"] > 0


@pytest.mark.parametrize(("setting", "base_m"), [("", 146), ("station_elevation_m = 300", 300)])
def test_profiles_start_at_the_elevation_that_the_observations_state(
    aermod_study, tmp_path, setting, base_m
):
    hours = [f"2021-06-01T{hour:02}:00,20,3,270,50" for hour in range(24)]
    (tmp_path / "open.csv").write_text(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "45,-75,146,-18000,GMT-5,GMT-5\n\n"
        "time,temperature_2m (°C),wind_speed_10m (m/s),wind_direction_10m (°),cloud_cover (%)\n"
        + "\n".join(hours),
        encoding="utf-8",
    )
    study = aermod_study(
        f'surface = "surface.csv"\nanemometer_height_m = 10\n{setting}',
        deck_kit.STUDY.replace("w.sfc", "open.csv"),
        surface="albedo,bowen,roughness_m\n0.18,0.8,0.1\n",
    )
    out = airshed.run(study).write(tmp_path / "out", tables_only=True)
    assert float((out / "aermod/aermod.inp").read_text().split("PROFBASE")[1].split()[0]) == base_m


def test_terrain_and_buildings_fill_the_tables(aermod_study, tmp_path):
    """A plane that rises 5 m in each 100 m eastward, and a hall of 40 by 20 m around the stack."""
    ground = np.tile(200 + 0.05 * (np.arange(80) * 50 - 1975.0), (80, 1))
    corner = rasterio.Affine(50, 0, X - 2000, 0, -50, Y + 2000)
    with rasterio.open(
        tmp_path / "dem.tif", "w", "GTiff", 80, 80, 1, "EPSG:32618", corner, "float32"
    ) as file:
        file.write(ground.astype("f4"), 1)
    hall = kit.wkt([(X - 20, Y - 10), (X + 20, Y - 10), (X + 20, Y + 10), (X - 20, Y + 10)])
    path = aermod_study(
        'crs = "EPSG:32618"\nterrain = "dem.tif"\nbuildings = "halls.csv"\naverages = [1]',
        sources=kit.HEADER + kit.STACK.replace("0,0", f"{X},{Y}", 1),
        receptors=f"x_m,y_m,elevation_m\n{X + 600},{Y},\n{X - 400},{Y},183\n",
        halls=f'id,polygon,height_m\nHall,"{hall}",15\n',
    )
    result = airshed.run(path)
    assert result.tables["sources"]["elevation_m"].item() == 200
    assert result.tables["receptors"]["elevation_m"].to_list() == [230, 183]
    assert result.tables["downwash"].filter(direction_deg=90).row(0) == (
        "S",
        90,
        15,
        20,
        40,
        -20,
        0,
    )
    assert result.tables["gep"].row(0) == ("S", 20, 37.5, 65)
    out = result.write(tmp_path / "out")
    assert "Terrain and buildings" in (out / "report.html").read_text("utf-8")
    assert (
        airshed.run(out / "aermod/aermod.inp").tables["downwash"].equals(result.tables["downwash"])
    )
