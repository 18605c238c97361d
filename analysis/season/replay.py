"""One season of a study again, with the rule's inputs and notes day by day."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.agents.bay import Bay
from bristolbay.agents.rules.catalogue import ASSESSORS, PROCESSOR_RULES, RULES
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import RESULTS_FORMAT
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.season.season import Season
from bristolbay.scenarios.century import Block, seasons
from bristolbay.scenarios.real_years import from_results
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.scenario import scenario
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world import limits
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.files import read_text, user_path
from bristolbay.world.io.settings import require_format


class Replay(Season):
    """A finished season, whose report also lists each day's inputs, hours and notes."""

    def __init__(
        self, block: Block, year: int, stored: "pd.Series[float] | None", district: str | None
    ) -> None:
        start = partial(_bay_of_year, block, year)
        self._replicate, self._district = block.replicates.stop, district
        setup = SeasonSetup(
            block.scenario, block.strategies[0], start().nature, year, block.seed, dated=True
        )
        self._begin(setup, block.rule_set, start)
        self._differs = stored is not None and not np.allclose(
            self.finish().summary["escapement"], stored, rtol=1e-6
        )
        self.finish()

    def _about(self) -> Mapping[str, object]:
        return {**super()._about(), "command": "replay", "replicate": self._replicate}

    def _report(self) -> Report:
        report = super()._report()
        report.title = f"Replicate {self._replicate}. {report.title}"
        if self._differs:
            report.warning(
                "This differs from the stored study: the rule or the installation has changed."
            )
        report.heading("Day by day")
        known, openings, events = self.knowledge, self.openings, self.events
        notes = (
            events[events["agent"] == "rule"].groupby(["subject", "date"])["event"].agg("; ".join)
        )
        stocks = self._setup.scenario.stocks
        for district, opened in openings.groupby("district", sort=False):
            hours = opened.groupby("date")["hours"].agg(
                lambda each: " ".join(f"{h:.3g}" for h in each)
            )
            local = [name for name, stock in stocks.items() if stock.district == district]
            rows = known[known["stock"].isin(local) & (known["goal"] > 0)]
            first = ~rows["date"].duplicated()
            table = rows[["stock", "count", "target", "in_river", "to_come"]].copy()
            table.insert(0, "date", rows["date"].map(spoken).where(first, ""))
            table["hours"] = rows["date"].map(hours).where(first, "")
            table["notes"] = (
                rows["date"]
                .map(lambda date, name=district: notes.get((name, date), ""))
                .where(first, "")
            )
            table.columns = [name.replace("_", " ").capitalize() for name in table.columns]
            caption = f"{district}: inputs, and hours in {', '.join(opened['area'].unique())}"
            report.table(table, caption, abbreviated, headline=district == self._district)
        return report


def _bay_of_year(block: Block, year: int) -> Bay:
    return next(bay for bay in seasons(block, record_year=year) if bay.year == year)


def replay(
    results: str | Path,
    *,
    replicate: int = 1,
    year: int | None = None,
    strategy: str | None = None,
    rule: RuleLike | None = None,
    assessor: OneRule | None = None,
    district: str | None = None,
) -> Season:
    """Replay a season of the study saved in the folder ``results``.

    Stored results never run code, so a rule of the user's own must be named again.
    """
    if not isinstance(results, str | Path):
        raise InputError("replay reads a study's folder; call the study's save(folder) first")
    folder = user_path(results)
    about, chosen = _read_about(folder), scenario(folder / "scenario.toml")
    first = chosen.study.first_year
    year = first if year is None else year
    limits.require_within("the replicate", replicate, 1, about["replicates"])
    if not first <= year < first + about["years"]:
        raise InputError(
            f"the year must be from {first} to {first + about['years'] - 1}, not {year}"
        )
    strategy = choose("strategy", strategy or about["strategies"][0], about["strategies"])
    rule = rule or _built_in(about["rules"][0], RULES | PROCESSOR_RULES, "--rule")
    rule_set = load_rules(
        chosen, rule, assessor or _built_in(about["assessor"], ASSESSORS, "--assessor")
    )
    if isinstance(rule, str) and rule in about["rules"]:
        rule_set = evolve(rule_set, name=rule)
    choose("rule in this study", rule_set.name, about["rules"])
    choose("assessor in this study", rule_set.assessor.name, [about["assessor"]])
    block = Block(
        chosen,
        (strategy,),
        rule_set,
        about["seed"],
        range(replicate - 1, replicate),
        about["years"],
        arrivals=from_results(chosen, folder).arrivals if "real years" in about else None,
    )
    keys = {"strategy": strategy, "rule": rule_set.name, "replicate": replicate, "year": year}
    try:
        filters = [(key, "==", value) for key, value in keys.items()]
        with (folder / "annual.parquet").open("rb") as file:
            stored = pd.read_parquet(file, filters=filters)["escapement"]
    except (OSError, ValueError, KeyError):
        stored = None
    again = Replay(block, year, stored, district and choose("district", district, chosen.districts))
    again._inputs = (folder.absolute() / "about.json",)
    return again


def _built_in(name: str, catalogue: Mapping[str, object], flag: str) -> str:
    parts = [part.partition("(")[0].rpartition("=")[2].strip() for part in name.split(";")]
    if not all(part in catalogue for part in parts):
        raise InputError(
            f"the study used your own code, {name}; name it again with {flag} file.py:name"
        )
    return name


def _read_about(folder: Path) -> dict[str, Any]:
    path = folder / "about.json"
    kinds = {
        "replicates": int,
        "years": int,
        "seed": int,
        "strategies": list,
        "rules": list,
        "assessor": str,
    }
    try:
        about = dict(json.loads(read_text(path)))
    except (json.JSONDecodeError, TypeError):
        about = {"format": RESULTS_FORMAT}
    require_format(about.get("format"), RESULTS_FORMAT, str(path))
    if about.get("command") != "study" or not all(
        isinstance(about.get(k), v) for k, v in kinds.items()
    ):
        raise InputError(f"{path}: does not describe the results of `bristolbay study`")
    return about
