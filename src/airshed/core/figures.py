"""The tables of figures that ship in each field's `data` folder."""

from functools import cache
from pathlib import Path

import polars as pl


def packaged_path(field: str, name: str) -> Path:
    return Path(__file__).parents[1] / field / "data" / f"{name}.csv"


@cache
def packaged(field: str, name: str, *, as_text: bool = False) -> pl.DataFrame:
    """`data/NAME.csv` of a field. Printed figures are read `as_text`, to keep their digits."""
    data = packaged_path(field, name).read_bytes()
    return pl.read_csv(data, infer_schema_length=0 if as_text else None)
