"""AERMOD's physics: both forms against EPA's program, and the fast one against the plain one."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
from dispersion import deck_kit
from hypothesis import given, settings
from hypothesis import strategies as st

import airshed
from airshed.dispersion.model.aermod import edges
from airshed.dispersion.model.aermod.air import rural_air
from airshed.dispersion.model.aermod.fast import FastEngine
from airshed.dispersion.model.aermod.grid import LEVELS_M
from airshed.dispersion.model.aermod.plain import PlainEngine, trace
from airshed.dispersion.model.aermod.plain import areas as plain_areas
from airshed.dispersion.model.aermod.scene import Receptors, Scene, Source, Tower, Town, Weather

CORNERS = deck_kit.DATA / "cases/corners"
SQUARE = np.array([[-50.0, -50], [-50, 50], [50, 50], [50, -50]])
BUILDING = np.repeat([[18.0], [30], [25], [-12], [3]], 36, axis=1)
STACK = Source("point", height_m=22, temperature_k=390, velocity_m_s=9, diameter_m=1.1)
SOURCES = [
    STACK,
    replace(STACK, height_m=80, diameter_m=3.5, x_m=70, decay_per_s=1e-4),
    replace(STACK, building=BUILDING, town=Town(1e6), elevation_m=4),
    replace(STACK, kind="capped", building=BUILDING, temperature_k=0),
    Source("volume", height_m=3, sigma_y0_m=6, sigma_z0_m=2, flat=True),
]
AREA = Source("area", rings=[SQUARE])


def ladder():
    """The 24 invented hours, which go from a still night to free convection, with no tower."""
    columns = np.loadtxt(deck_kit.DATA / "met/ladder.sfc", skiprows=1, usecols=range(20)).T
    tower = Tower(*np.full((6, 24, 1), np.nan))
    return Weather(np.ones(24, bool), *columns[6:13], *columns[15:20], tower)


def scattered(count, relief_m=0.0):
    random = np.random.default_rng(count)
    radius, angle = np.geomspace(10, 9000, count), random.normal(0, 0.7, count)
    ground = relief_m * random.uniform(-0.1, 1, count) * np.minimum(radius / 800, 1)
    hill = ground + relief_m * random.uniform(0, 0.5, count)
    return Receptors(radius * np.cos(angle), radius * np.sin(angle), ground, hill, 0 * radius)


def some(receptors, rows):
    return Receptors(*(values[rows] for values in vars(receptors).values()))


def each_alone(engine, sources, hours=24, first=0):
    return engine.concentrations(first, np.tile(np.eye(len(sources)), (hours, 1, 1)))


def run(form, sources, receptors, **hours):
    return each_alone(form(Scene(ladder(), sources, receptors)), sources, **hours)


def errors(found, expected):
    """Relative to each value, or to a ten-thousandth of its hour's highest."""
    return abs(found - expected) / (expected + 1e-4 * expected.max(2, keepdims=True) + 1e-9)


@pytest.mark.parametrize(("plain", "tolerance"), [(True, 1e-4), (False, 5e-3)])
def test_corners_of_the_physics_match_epas_program(monkeypatch, plain, tolerance):
    if plain:
        deck_kit.use_plain_form(monkeypatch)
    assert deck_kit.differences(airshed.run(CORNERS / "aermod.inp"), CORNERS).max() < tolerance


def test_profiles_match_epas_own(reference):
    """`steps/profiles.csv`, to its seven digits. That case's tower repeats the anemometer."""
    expected = pl.read_csv(reference / "aermod/steps/profiles.csv", infer_schema_length=None)
    expected = expected.filter(case="07-point")
    air = rural_air(ladder(), np.arange(12))
    levels = np.searchsorted(LEVELS_M, expected["z_m"].to_numpy())
    for name, profile in (
        ("speed_m_s", air.wind),
        ("sigma_v_m_s", air.sigma_v),
        ("sigma_w_m_s", air.sigma_w),
        ("dtheta_dz_k_m", air.gradient_k_m),
        ("theta_k", air.theta_k),
    ):
        found = profile[expected["hour"].to_numpy() - 1, levels]
        np.testing.assert_allclose(found, expected[name], rtol=2e-6, err_msg=name)


@pytest.mark.parametrize(("relief_m", "tolerance"), [(0, 2e-3), (150, 5e-3)])
def test_tables_agree_with_the_plain_form(relief_m, tolerance):
    """So many receptors that the fast form reads its tables of plumes, or of their rise."""
    receptors, rows = scattered(1500, relief_m), slice(0, None, 25)
    found = run(FastEngine, SOURCES, receptors)[:, :, rows]
    expected = run(PlainEngine, SOURCES, some(receptors, rows))
    assert np.quantile(errors(found, expected), 0.995) < tolerance
    np.testing.assert_allclose(found.mean(0), expected.mean(0), rtol=tolerance, atol=1e-4)


def test_the_table_serves_every_receptor_in_every_hour():
    """Against the same receptors in lots too small for a table. Some stand beside the source."""
    receptors = replace(scattered(1500), flagpole_m=np.full(1500, 1.5))
    sources = [
        *SOURCES,
        Source("point", 0, 0, 0, 1.4, 268, 35, 0.2),
    ]  # σy jumps as it passes 5 m
    lots = [
        run(FastEngine, sources, some(receptors, slice(i, i + 100))) for i in range(0, 1500, 100)
    ]
    found, expected = run(FastEngine, sources, receptors), np.concatenate(lots, axis=2)
    checked = np.maximum(found, expected) > 1e-5  # the table marks no kinks under 2e-6 µg/m³
    assert errors(found, expected)[checked].max() < 5e-3


def test_a_path_that_is_blown_back_past_its_stack_leaves_out_those_points():
    slab = np.repeat([[4.83], [16.3], [1.59], [-1.56], [2.99]], 36, axis=1)
    vents = [Source("point", 0, 0, 0, 4.01, 298.6, v, 0.46, building=slab) for v in (3.79, 6)]
    found, expected = (run(f, vents, scattered(12), hours=12) for f in (FastEngine, PlainEngine))
    assert errors(found, expected).max() < 5e-3


def areas_in_both_forms(relief_m):
    notched = np.array([[-90.0, -80], [90, -70], [100, 10], [10, -5], [20, 90], [-85, 75]])
    strip = np.array([[-300.0, -14], [300, 16], [300, 24], [-300, -6]])
    sources = [
        replace(AREA, rings=[notched, SQUARE / 4 - 40]),
        replace(AREA, rings=[strip], height_m=2, sigma_z0_m=1, town=Town(3e5)),
    ]
    receptors = scattered(40, relief_m)
    return [run(form, sources, receptors, hours=12) for form in (FastEngine, PlainEngine)]


@pytest.mark.parametrize("relief_m", [0, 60])
def test_both_forms_integrate_a_smooth_plume_over_areas_alike(relief_m, monkeypatch):
    sigmas = np.linspace(-edges.LAST_SIGMAS, edges.LAST_SIGMAS, 2001)
    monkeypatch.setattr(edges, "SIGMAS", sigmas)
    monkeypatch.setattr(edges, "SHARES_BELOW", np.vectorize(NormalDist().cdf)(sigmas))
    assert np.quantile(errors(*areas_in_both_forms(relief_m)), 0.995) < 0.01


@pytest.mark.parametrize("relief_m", [0, 60])
def test_both_forms_integrate_the_steps_of_aermods_normal_table_alike(relief_m):
    found, expected = areas_in_both_forms(relief_m)
    assert errors(found, expected)[:, 0].max() < 0.01
    assert np.quantile(errors(found, expected), 0.995) < 0.01
    assert (abs(found - expected) <= 0.01 * expected + 2e-4 * expected.max(2, keepdims=True)).all()


@pytest.mark.parametrize("form", [FastEngine, PlainEngine])
def test_areas_in_free_convection_are_summed_across_the_cusp_of_their_plume(form, monkeypatch):
    """A tower's low σw makes it sharp. The check takes short steps, and knows of no cusp."""
    reach, zeros, weather = np.geomspace(200, 2000, 24), np.zeros(24), ladder()
    measured = {"height_m": np.full((24, 1), 10.0), "sigma_w_m_s": np.full((24, 1), 0.15)}
    weather = replace(weather, tower=replace(weather.tower, **measured))
    scene = Scene(weather, [AREA], Receptors(reach, -0.05 * reach, zeros, zeros, zeros))
    found = each_alone(form(scene), [AREA], first=9, hours=1)
    monkeypatch.setattr(plain_areas, "_STEP_RATIO", 1.002)
    monkeypatch.setattr(plain_areas, "_NEAR_CUSP", np.zeros(1))
    expected = each_alone(PlainEngine(scene), [AREA], first=9, hours=1)
    np.testing.assert_allclose(found, expected, rtol=0.001)


def test_an_area_reaches_receptors_that_all_stand_beside_it():
    """They are much nearer along the wind than they are in all."""
    angles, zeros = np.linspace(0, 2 * np.pi, 24, endpoint=False), np.zeros(24)
    receptors = Receptors(100 * np.cos(angles), 100 * np.sin(angles), zeros, zeros, zeros)
    found, expected = (run(form, [AREA], receptors, hours=6) for form in (FastEngine, PlainEngine))
    np.testing.assert_allclose(found, expected, rtol=0.01, atol=1e-4 * expected.max())


@pytest.mark.parametrize("form", [FastEngine, PlainEngine])
def test_totals_are_each_sources_sum_in_the_first_channel(form):
    sources, totals = [SOURCES[4], STACK], np.ones((2, 9))
    engine = form(Scene(ladder(), sources, scattered(9)))
    engine.concentrations(0, np.tile([[2.0, 3.0], [5.0, 0.0]], (24, 1, 1)), totals)
    expected = 1 + each_alone(engine, sources).sum(0) * [[2], [3]]
    np.testing.assert_allclose(totals, expected, rtol=1e-5)


def test_an_area_is_the_sum_of_its_hole_and_the_rest():
    parts = [AREA, replace(AREA, rings=[SQUARE, SQUARE / 2]), replace(AREA, rings=[SQUARE / 2])]
    whole, rest, hole = np.moveaxis(run(FastEngine, parts, scattered(64)), 1, 0)
    np.testing.assert_allclose(rest + hole, whole, rtol=5e-3, atol=1e-4 * whole.max())


def test_no_bit_depends_on_threads_or_on_how_the_hours_are_cut():
    sources = [*SOURCES, AREA]
    engine = FastEngine(Scene(ladder(), sources, scattered(700, 80)))
    copy = pickle.loads(pickle.dumps(engine))
    with ThreadPoolExecutor(3) as pool:
        cuts = [(0, 1), (1, 7), (8, 16)]
        parts = list(pool.map(lambda cut: each_alone(copy, sources, cut[1], cut[0]), cuts))
    assert np.array_equal(np.concatenate(parts), each_alone(engine, sources))


@pytest.mark.parametrize("form", [FastEngine, PlainEngine])
def test_channels_are_weighted_sums_and_invalid_hours_are_zero(form):
    sources, weather = [SOURCES[0], SOURCES[4]], ladder()
    weather.valid[3], weather.obukhov_length_m[3] = False, math.nan
    engine = form(Scene(weather, sources, scattered(9)))
    rates = np.random.default_rng(1).integers(-1, 3, (24, 3, 2)).astype(float)
    found, alone = engine.concentrations(0, rates), each_alone(engine, sources)
    np.testing.assert_allclose(found, rates @ alone, rtol=1e-5, atol=1e-3)
    assert alone[2].any()
    assert not found[3].any()


def test_hourly_values_replace_the_sources_own():
    changing = replace(STACK, hourly={"velocity_m_s": np.where(np.arange(24) < 9, 9.0, 2.0)})
    found = run(FastEngine, [STACK, replace(STACK, velocity_m_s=2), changing], scattered(9))
    assert np.array_equal(found[:, 2], np.r_[found[:9, 0], found[9:, 1]])


def test_more_sources_than_one_group_holds_are_all_counted():
    found = run(FastEngine, [SOURCES[2]] * 40 + [AREA] * 35, scattered(9), hours=3)
    assert found.any(2).all()
    assert (found[:, :40] == found[:, :1]).all()
    assert (found[:, 40:] == found[:, -1:]).all()


def test_a_trace_gives_the_engines_own_value():
    scene = Scene(ladder(), [SOURCES[2]], scattered(12))
    found = trace(scene, 0, 0, 4)
    assert found.stable
    assert found.wake_weight > 0
    assert found.ug_m3_per_rate == pytest.approx(each_alone(PlainEngine(scene), [0], 1)[0, 0, 4])


def sizes(low, high):
    return st.just(0.0) | st.floats(math.log(low), math.log(high)).map(math.exp)


@settings(max_examples=60)
@given(
    st.sampled_from(["point", "capped", "horizontal", "volume", "area"]),
    st.tuples(sizes(0.01, 3000), sizes(100, 3000), sizes(0.001, 300), sizes(0.001, 50)),
    st.tuples(sizes(0.1, 400), sizes(0.1, 900), sizes(0.1, 900), st.floats(-900, 900)),
    st.none() | st.floats(100, 3e7).map(Town),
    st.sampled_from([0, 6000]),
)
def test_any_source_gives_finite_values_that_are_not_negative(kind, stack, box, town, relief_m):
    building = np.repeat([[*box, 0.0]], 36, axis=0).T
    source = Source(kind, 0, 0, 0, *stack, rings=[SQUARE], building=building, town=town)
    receptors = scattered(500, relief_m)
    receptors.x_m[:3], receptors.y_m[:3] = [0, 1, 5e6], 0
    found = run(FastEngine, [source], receptors)
    assert np.isfinite(found).all()
    assert found.min() > -1e-6 * found.max() - 1e-9


def test_an_hourly_height_reads_the_direction_in_the_usual_heights_cell():
    """As EPA's program does: it gives a direction here that the tower has at no height."""
    tower = Tower(*np.full((6, 24, 2), np.nan))
    tower.height_m[:], tower.wind_from_deg[:] = [10, 50], [250, 290]
    source = replace(SOURCES[4], height_m=22, hourly={"height_m": np.full(24, 4.0)})
    scene = Scene(replace(ladder(), tower=tower), [source], scattered(3))
    assert trace(scene, 0, 0, 1).wind_from_deg == pytest.approx(244)
