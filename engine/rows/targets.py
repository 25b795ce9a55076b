"""The targets of a list as plain data."""

from engine.rows.records import Data
from engine.rows.screening import curve_data
from engine.screening.targets import Target

TARGET_COLUMNS = (
    "name",
    "ri",
    "quantifier",
    "qualifier",
    "internal_standard",
    "response_factor",
    "rt_min",
)


def target_data(target: Target) -> Data:
    data = {
        name: getattr(target, "minutes" if name == "rt_min" else name) for name in TARGET_COLUMNS
    }
    return data | {"curve": curve_data(target.curve)} if target.curve else data
