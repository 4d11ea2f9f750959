"""All states by county for one year, beside EPA's NONROAD on the same data files.

    python benchmarks/fleet.py NONROAD_PROGRAM [DATA_FOLDER]

The program is NONROAD2008a, compiled from NONROAD/NR08a/SOURCE of USEPA/EPA_MOVES_Model. It gets
all the states in one run, which is its quicker way, and writes no output by model year. Both are
whole processes. Airshed's includes its checks, VOC and PM2.5, and hashes. MOVES5's fleet is other
work, with twice the rows and a climate for each state, so its ratio is only a guide.
"""

import csv
import os
import runpy
import sys
import tempfile
from pathlib import Path

from measure import AIRSHED, in_turns

ROOT = Path(__file__).parents[1]
COLUMNS = runpy.run_path(str(ROOT / "tests/fleet/nonroad_columns.py"))["COLUMNS"]
YEAR = 2026

STUDY = f"""
kind = "fleet"
year = {YEAR}
nonroad_data = "DATA"
state = "all"
temperature = {{ min_f = 55, max_f = 78, mean_f = 68 }}
[fuel]
rvp_psi = 9
oxygen_pct = 3.5
ethanol_pct = 10
gasoline_sulfur_ppm = 10
diesel_sulfur_ppm = 15
"""
OPTIONS = {
    "Title 1": "All states",
    "Title 2": "Boats",
    "RVP": 9.0,
    "Oxygen %": 3.5,
    "Gasoline sulfur %": 0.001,
    "Diesel sulfur %": 0.0015,
    "Marine sulfur %": 0.0015,
    "Gas sulfur %": 0.003,
    "Minimum F": 55.0,
    "Maximum F": 78.0,
    "Mean F": 68.0,
    "Altitude": "LOW",
    "EtOH market %": 100.0,
    "EtOH volume %": 10.0,
}
EXHAUST = {
    "THC exhaust": "EXHTHC",
    "CO exhaust": "EXHCO",
    "NOX exhaust": "EXHNOX",
    "PM exhaust": "EXHPM",
}
EVAPORATIVE = {
    "Diurnal": "EVDIU",
    "TANK PERM": "EVTANK",
    "NON-RM HOSE PERM": "EVHOSE",
    "RM FILL NECK PERM": "EVNECK",
    "RM SUPPLY/RETURN": "EVSUPRET",
    "RM VENT PERM": "EVVENT",
    "HOT SOAKS": "EVHOTSK",
    "RUNINGLOSS": "EVRUNLS",
}


def figures(name):
    with (ROOT / f"src/airshed/fleet/data/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def option_file():
    """The same study for NONROAD, which reads the first two packets by position."""
    states = [state for state in figures("states") if state["state"] != "US"]
    factors = EXHAUST | {"BSFC": "BSFC", "Crankcase": "CRANK", "Spillage": "SPILLAGE"} | EVAPORATIVE
    files = {
        "MESSAGE": "all.msg",
        "OUTPUT DATA": "all.out",
        "ALLOC XREF": "DATA/ALLOCATE/ALLOCATE.XRF",
        "ACTIVITY": "DATA/ACTIVITY/ACTIVITY.DAT",
        "EXH TECHNOLOGY": "DATA/TECH/TECH-EXH.DAT",
        "EVP TECHNOLOGY": "DATA/TECH/TECH-EVP.DAT",
        "SEASONALITY": "DATA/SEASON/SEASON.DAT",
        "REGIONS": "DATA/SEASON/SEASON.DAT",
        "US COUNTIES FIPS": "DATA/ALLOCATE/FIPS.DAT",
    }
    period = ["Annual", "Period total", YEAR, "", "", "Weekday", "", ""]
    packets = {
        "PERIOD": [("", value) for value in period],
        "OPTIONS": OPTIONS.items(),
        "REGION": [("", "COUNTY"), *(("", f"{state['fips']}000") for state in states)],
        "SOURCE CATEGORY": [("", engine["scc"]) for engine in figures("engines")],
        "RUNFILES": files.items(),
        "POP FILES": [("", f"DATA/POP/{state['state']}.POP") for state in states],
        "GROWTH FILES": [("National defaults", "DATA/GROWTH/NATION.GRW")],
        "ALLOC FILES": [
            ("", f"DATA/ALLOCATE/{state['state']}_{water}.ALO")
            for state in states
            for water in ("WOB", "WIB")
        ],
        "EMFAC FILES": [(key, f"DATA/EMSFAC/{name}.EMF") for key, name in factors.items()],
        "DETERIORATE FILES": [
            (key, f"DATA/DETFAC/{name}.DET") for key, name in (EXHAUST | EVAPORATIVE).items()
        ],
        "STAGE II": [("Control Factor", 0.0)],
    }
    text = "".join(
        f"/{name}/\n" + "".join(f"{key:<19}:{value}\n" for key, value in lines) + "/END/\n"
        for name, lines in packets.items()
    )
    sulfur = [("T2M", 0.035), ("T3M", 1.0), ("T4M", 1.0)]
    lines = "".join(f"{name:<10}{base:<10}0.02247\n" for name, base in sulfur)
    return f"{text}/PM BASE SULFUR/\n{lines}/END/\n"


def agreement(folder):
    """How far the two are apart, over every county, class, pollutant and process."""
    import polars as pl

    lines = (folder / "all.out").read_text().splitlines()
    start = next(number for number, line in enumerate(lines) if line.startswith("Cnty"))
    text = "\n".join(lines[start:]).replace(" ", "")
    theirs = pl.read_csv(
        text.encode(), columns=["Cnty", "SCC", "HP", *COLUMNS], truncate_ragged_lines=True
    )
    # Some builds of NONROAD give about 1e-37 in a county with no water.
    theirs = theirs.unpivot(index=["Cnty", "SCC", "HP"]).filter(pl.col("value") > 1e-25)
    names = pl.DataFrame(
        [(k, *v) for k, v in COLUMNS.items()], ["variable", "pollutant", "process"], orient="row"
    )
    ours = pl.read_csv(folder / "out/tables/emissions.csv").join(names, on=["pollutant", "process"])
    ours = ours.filter(pl.col("tonnes") > 0).select(
        "variable",
        Cnty=pl.col("area").str.extract(r"(\d{5})").cast(pl.Int64),
        SCC="scc",
        HP=pl.col("horsepower").str.extract(r"-(\d+)").cast(pl.Int64),
        tons=pl.col("tonnes") / 0.90718474,
    )
    both = theirs.join(ours, on=["Cnty", "SCC", "HP", "variable"], how="full", coalesce=True)
    worst = both.select((pl.col("tons") / pl.col("value") - 1).abs().max()).item()
    print(f"{both.drop_nulls().height:,} values agree within {worst:.4%}")
    for side, column in (("Airshed", "value"), ("NONROAD", "tons")):
        if counties := sorted(set(both.filter(pl.col(column).is_null())["Cnty"])):
            print(f"Counties with values from {side} only: {counties}")


def main(program, data=None):
    reference = ROOT / os.environ.get("AIRSHED_REFERENCE", "../shared/reference")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "DATA").symlink_to(Path(data or reference / "fleet/nonroad-data").resolve())
        (folder / "study.toml").write_text(STUDY)
        (folder / "moves.toml").write_text(f'kind = "fleet"\nyear = {YEAR}\nstate = "all"')
        (folder / "all.opt").write_text(option_file())
        commands = {
            "NONROAD": [Path(program).resolve(), "all.opt"],
            "Airshed": [*AIRSHED, "run", "study.toml", "--out", "out"],
            "tables only": [*AIRSHED, "run", "study.toml", "--out", "tables", "--tables-only"],
            "MOVES5's fleet": [*AIRSHED, "run", "moves.toml", "--out", "moves"],
            "its tables only": [*AIRSHED, "run", "moves.toml", "--out", "own", "--tables-only"],
        }
        costs = in_turns(commands, repeats=7, cwd=folder)
        if "ERROR" in (messages := (folder / "all.msg").read_text()):
            sys.exit(f"NONROAD failed:\n{messages[-2000:]}")  # its exit status is 0 all the same
        for side, cost in costs.items():
            print(f"{side:16} {cost} {costs['NONROAD'].wall_s / cost.wall_s:5.1f} times as fast")
        agreement(folder)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
