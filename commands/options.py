"""The options that commands share. None means "not given", so that a settings file can speak."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer


def _panel(title: str) -> Any:
    def option(text: str, metavar: str) -> Any:
        return typer.Option(help=text, metavar=metavar, rich_help_panel=title, show_default=False)

    return option


_wind, _fleet, _run = _panel("Wind"), _panel("Bikes and costs"), _panel("Planning")
_sheet, _delay, _scoring = _panel("Sheets"), _panel("Other delays"), _panel("Scoring")
_again = _panel("Planning again")

File = Annotated[Path, typer.Argument(help="A sheet of stops, or a city, Solomon or VRPLIB file.")]
Out = Annotated[Path, typer.Option(help="The folder for the results.", metavar="DIR")]
Seed = Annotated[int, typer.Option(help="Seeds the search and the winds.", metavar="N")]
Algorithm = Annotated[
    str, _run("default, or the thesis's oFC, o5, o20 (any oM), SAM, ATW or NoW.", "NAME")
]


@dataclass
class SheetOptions:
    settings: Annotated[Path | None, _sheet("Depot, bike and costs, as TOML.", "FILE")] = None
    depot: Annotated[
        str | None, _sheet("With no depot row. On a map, or an address.", "LAT,LON")
    ] = None
    depot_hours: Annotated[str | None, _sheet("Such as 08:00-17:00.", "FROM-TO")] = None
    column: Annotated[
        list[str] | None, _sheet("As in weight=Paino or ignore=Notes. Repeatable.", "FIELD=HEADER")
    ] = None
    tab: Annotated[str | None, _sheet("The workbook's tab to read.", "NAME")] = None
    encoding: Annotated[str | None, _sheet("A text file's code page: cp1250, ...", "NAME")] = None
    decimal: Annotated[str | None, _sheet("point or comma, where it is unclear.", "MARK")] = None
    date_order: Annotated[str | None, _sheet("dmy or mdy, where it is unclear.", "ORDER")] = None
    date: Annotated[str | None, _sheet("The planning day: 2027-03-16 or tomorrow.", "DAY")] = None
    distances: Annotated[Path | None, _sheet("A matrix of road distances.", "FILE")] = None
    streets: Annotated[Path | None, _sheet("A map to ride on: .osm.pbf or .osm.", "MAP")] = None
    terrain: Annotated[list[Path] | None, _sheet("GeoTIFF or .hgt. Repeatable.", "FILE")] = None
    tiles: Annotated[str | None, _sheet("Map tiles for the report to offer.", "URL")] = None
    refresh: Annotated[
        bool | None,
        typer.Option("--refresh", help="Ask OSRM again, not the cache.", rich_help_panel="Sheets"),
    ] = None
    osrm: Annotated[str | None, _sheet("An OSRM server for streets.", "URL")] = None
    snap_radius: Annotated[float | None, _sheet("Furthest from a street (100).", "M")] = None
    detour: Annotated[float | None, _sheet("Road over straight distance (1.3).", "FACTOR")] = None
    elevation: Annotated[str | None, _sheet("sheet, flat or open-meteo.", "SOURCE")] = None
    max_slope: Annotated[float | None, _sheet("Limit on a leg's slope (0.1).", "FRACTION")] = None
    open_meteo_url: Annotated[str | None, _sheet("Another Open-Meteo server.", "URL")] = None


@dataclass
class WindOptions:
    wind_speed: Annotated[float | None, _wind("The mean. Without a wind: calm.", "M/S")] = None
    wind_speed_sd: Annotated[float | None, _wind("Its spread (2/9 of the mean).", "M/S")] = None
    wind_from: Annotated[str | None, _wind("Degrees or a compass name (0).", "DIRECTION")] = None
    wind_direction_sd: Annotated[float | None, _wind("Its spread (10).", "DEGREES")] = None
    winds: Annotated[Path | None, _wind("speed_ms,from_deg,weight,scenario,hour", "FILE")] = None
    forecast: Annotated[str | None, _wind("open-meteo, or a saved reply.", "SOURCE")] = None
    forecast_model: Annotated[str | None, _wind("(ecmwf_ifs025_ensemble)", "NAME")] = None
    timezone: Annotated[str | None, _wind("Of the clock times (the forecast's).", "NAME")] = None
    wind_exposure: Annotated[float | None, _wind("Scales all wind speeds (1).", "FACTOR")] = None
    speed_law: Annotated[str | None, _wind("gamma, weibull or lognormal.", "NAME")] = None
    direction_law: Annotated[str | None, _wind("normal or vonmises.", "NAME")] = None
    front: Annotated[
        str | None, _wind("A front, as in 0.3,11,NW or 0.3,11,NW,12:00.", "CHANCE,M/S,FROM")
    ] = None
    flatten_wind: Annotated[
        bool | None,
        typer.Option(
            "--flatten-wind", help="One wind a day, not by the hour.", rich_help_panel="Wind"
        ),
    ] = None
    knmi: Annotated[Path | None, _wind("Observed winds: a KNMI hourly file.", "FILE")] = None
    station: Annotated[int | None, _wind("Of the KNMI file, as in 260.", "N")] = None
    months: Annotated[str | None, _wind("Of the KNMI file, as in 11-2.", "LIST")] = None
    hours: Annotated[str | None, _wind("Of the KNMI file, 1 to 24 UT, as in 8-17.", "LIST")] = None
    traffic: Annotated[str | None, _delay("city (the default on a map) or none.", "NAME")] = None
    service_spread: Annotated[float | None, _delay("Service varies by ± this.", "MIN")] = None
    delay_per_km: Annotated[float | None, _delay("Mean random delay on a leg.", "MIN")] = None
    travel_times: Annotated[Path | None, _delay("Measured: from,to,minutes.", "FILE")] = None


@dataclass
class FleetOptions:
    bikes: Annotated[int | None, _fleet("The most routes (no limit).", "N")] = None
    riders: Annotated[str | None, _fleet("A number, their sheet, or none.", "N|FILE")] = None
    reload_minutes: Annotated[float | None, _fleet("Between a rider's trips (10).", "MIN")] = None
    capacity: Annotated[float | None, _fleet("What a bike carries (150).", "KG")] = None
    bike_width: Annotated[float | None, _fleet("For barriers on a map (0.9).", "M")] = None
    load_levels: Annotated[int | None, _fleet("Steps of load in the physics (10).", "L")] = None
    battery_wh: Annotated[float | None, _fleet("Warn of routes that need more.", "WH")] = None
    drag: Annotated[str | None, _fleet("physical, or thesis-code to compare.", "NAME")] = None
    departure: Annotated[str | None, _fleet("planned, opening or first-stop.", "RULE")] = None
    wait_cost: Annotated[float | None, _fleet("γ1, a minute of waiting (1).", "MIN")] = None
    late_cost: Annotated[float | None, _fleet("γ2, a late delivery (5).", "MIN")] = None
    late_minute_cost: Annotated[float | None, _fleet("γ3, a minute late (1).", "MIN")] = None
    min_on_time: Annotated[float | None, _fleet("Each stop's least chance.", "P")] = None


@dataclass
class RunOptions:
    solver: Annotated[str | None, _run("highs (the default), cbc or gurobi.", "NAME")] = None
    time_limit: Annotated[float | None, _run("For all planning, master included.", "S")] = None
    iterations: Annotated[int | None, _run("A budget of moves: repeatable.", "N")] = None
    threads: Annotated[int | None, _run("Cores to use (all).", "N")] = None


@dataclass
class AgainOptions:
    start_from: Annotated[Path | None, _again("A plan.json, or an edited stops.csv.", "PLAN")] = (
        None
    )
    now: Annotated[str | None, _again("What has happened by then stays.", "HH:MM")] = None
    change_cost: Annotated[float | None, _again("A stop that changes rider (2).", "MIN")] = None


@dataclass
class ScoringOptions:
    samples: Annotated[int | None, _scoring("Plan on exactly this many winds.", "M")] = None
    sampling: Annotated[str | None, _scoring("stratified, random or weighted.", "NAME")] = None
    kernel: Annotated[
        str | None, _scoring("epanechnikov, uniform, triangular, gaussian or none.", "NAME")
    ] = None
    bandwidth: Annotated[
        str | None, _scoring("Minutes, or amise, amise-gamma or silverman.", "H")
    ] = None


_Group = TypeVar("_Group", SheetOptions, WindOptions, FleetOptions)


def stated(**values: Any) -> dict[str, Any]:
    """The values that were given, so that the library's defaults hold for the rest."""
    return {name: value for name, value in values.items() if value is not None}


def filled(group: _Group, defaults: Mapping[str, Any]) -> _Group:
    """The group, with defaults for those of its options that were not given."""
    unset = (name for name, value in vars(group).items() if value is None and name in defaults)
    return replace(group, **{name: defaults[name] for name in unset})


# The library's names, as its errors use them, and the option that each one comes from.
FLAGS = {
    "capacity_kg": "--capacity",
    "reload_min": "--reload-minutes",
    "riders": "--riders",
    "now_min": "--now",
    "change_cost_min": "--change-cost",
    "width_m": "--bike-width",
    "traffic": "--traffic",
    "wait": "--wait-cost",
    "late": "--late-cost",
    "late_minute": "--late-minute-cost",
    "speed_ms": "--wind-speed",
    "speed_sd_ms": "--wind-speed-sd",
    "from_deg": "--wind-from",
    "direction_sd_deg": "--wind-direction-sd",
    "time_limit_s": "--time-limit",
    "service_spread_min": "--service-spread",
    "per_km_min": "--delay-per-km",
    "snap_radius_m": "--snap-radius",
    **{
        name: "--" + name.replace("_", "-")
        for name in (
            *("bikes", "load_levels", "battery_wh", "drag", "departure", "min_on_time", "solver"),
            *("iterations", "threads", "seed", "samples", "sampling", "kernel", "bandwidth"),
            *("speed_law", "direction_law", "stops", "days", "method", "gap", "runs", "algorithm"),
            *("decimal", "date_order", "detour", "elevation", "max_slope", "workers", "timezone"),
        )
    },
}
