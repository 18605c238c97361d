"""A saved study or comparison, read as the recipe for any one of its seasons."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.rules.catalogue import ASSESSORS, BY_ROLE, RULES
from bristolbay.analysis.laboratory.trials import rules_for_variant
from bristolbay.analysis.reporting.result import RESULTS_FORMAT
from bristolbay.scenarios.batches.century import Block
from bristolbay.scenarios.config.rule_loading import OneRule, RuleLike, fingerprint, load_rules
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.scenarios.real.records import Records, records_used
from bristolbay.scenarios.real.years import from_results
from bristolbay.world import limits
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.files import read_text
from bristolbay.world.io.settings import require_format

WITH_ASSESSOR = "; assessor="  # Joins the names of a rule and a method, where methods are compared.
RECORDS_FILE = "records.json"
KINDS: dict[str, Any] = {
    "replicates": int,
    "years": int | None,
    "seed": int,
    "strategies": list,
    "rules": list,
    "assessor": str,
    "states": list | None,
    "real years": list | None,
    "rule digests": dict | None,
}


def state_prefix(number: int) -> str:
    """What the names of a state's files start with. State 1 is the scenario itself."""
    return f"state-{number}-" * (number > 1)


@frozen
class StoredRun:
    folder: Path
    about: Mapping[str, Any]
    scenario: Scenario

    @classmethod
    def read(cls, folder: Path) -> "StoredRun":
        path = folder / "about.json"
        text = read_text(path)
        try:
            about = dict(json.loads(text))
        except (TypeError, ValueError):
            about = {"format": RESULTS_FORMAT}
        require_format(about.get("format"), RESULTS_FORMAT, str(path))
        names = [about.get(key) for key in ("strategies", "rules", "states") if key in about]
        if (
            about.get("command") not in ("study", "compare")
            or not all(isinstance(about.get(key), kind) for key, kind in KINDS.items())
            or not all(each and all(isinstance(name, str) for name in each) for each in names)
        ):
            raise InputError(
                f"{path}: does not describe the results of `bristolbay study` or `compare`"
            )
        if about["command"] == "compare" and "arrivals" not in about:
            raise InputError(f"{folder}: is from release 1.0, which kept too little; compare again")
        return cls(folder, about, load_scenario(folder / "scenario.toml"))

    def block(
        self,
        replicate: int,
        strategy: str | None,
        rule: RuleLike | None,
        assessor: OneRule | None,
        state: str | None,
    ) -> Block:
        """The job of one replicate."""
        about, there = self.about, load_scenario(self._file(state, "scenario.toml"))
        limits.require_within("the replicate", replicate, 1, about["replicates"])
        strategy = choose("strategy", strategy or about["strategies"][0], about["strategies"])
        stored = self._rule_set(rule, assessor)
        rule_set = evolve(rules_for_variant(self.scenario, there, stored), name=stored.name)
        real = "real years" in about
        arrivals = from_results(there, self.folder).arrivals if real else None
        size = range(replicate - 1, replicate), about.get("years")
        job = Block(there, (strategy,), rule_set, about["seed"], *size, arrivals=arrivals)
        return evolve(job, records=self._records(job, state)) if real and not job.years else job

    def _records(self, job: Block, state: str | None) -> Records | None:
        """The real years' forecasts, goals and hours, as far as the job used them."""
        if not (names := records_used(job.scenario, [job.rule_set])):
            return None
        path, scenario = self._file(state, RECORDS_FILE), job.scenario
        stocks, places = len(scenario.stocks), (len(scenario.districts), len(scenario.gears) or 1)
        shapes: dict[str, Any] = {"real_year": (), "forecast": (stocks,), "real_goals": (2, stocks)}
        shapes["real_hours"] = (scenario.season.fishing_days, *places)
        text, years = read_text(path), len(self.about["real years"])
        try:
            stored = json.loads(text)
            return {n: np.array(stored[n], float).reshape(*shapes[n], years) for n in names}
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{path}: is not as the comparison wrote it") from None

    def _file(self, state: str | None, name: str) -> Path:
        states = self.about.get("states") or [self.scenario.name]
        number = 1 + states.index(choose("state", state or states[0], states))
        return self.folder / f"{state_prefix(number)}{name}"

    def _rule_set(self, rule: RuleLike | None, assessor: OneRule | None) -> RuleSet:
        names, kind = self.about["rules"], "in these results"
        crossed = WITH_ASSESSOR in names[0]
        if isinstance(rule, str) and crossed and rule in names:
            rule, _, named = rule.partition(WITH_ASSESSOR)
            assessor = assessor or _built_in(named, "--assessor")
        rule = rule or _built_in(names[0].partition(WITH_ASSESSOR)[0], "--rule")
        assessor = assessor or _built_in(self.about["assessor"], "--assessor")
        rule_set = load_rules(self.scenario, rule, assessor)
        ending = (WITH_ASSESSOR + rule_set.assessor.name) * crossed
        name = rule if isinstance(rule, str) and rule + ending in names else rule_set.name
        if not crossed:
            choose(f"assessor {kind}", rule_set.assessor.name, [self.about["assessor"]])
        return evolve(rule_set, name=choose(f"rule {kind}", name + ending, names))

    def year(self, block: Block, year: int | None) -> int:
        first = block.scenario.study.first_year
        if year is not None and block.years is None:
            raise InputError("these seasons stand alone; pick one with --replicate, not --year")
        last = first + (block.years or 1) - 1
        if year is not None and not first <= year <= last:
            raise InputError(f"the year must be from {first} to {last}, not {year}")
        return first if year is None else year

    def described(self, block: Block, state: str | None) -> str:
        """What a title adds to the number of a replicate."""
        real = self.about.get("real years") if block.years is None else None
        arrivals = f", the arrivals of {real[block.replicates[0] % len(real)]}" if real else ""
        return arrivals + f", in {state}" * bool(state)

    def warnings(self, block: Block, year: int, escapement: "pd.Series[float]") -> list[str]:
        if not self._differs(block, year, escapement):
            return []
        kind = "study" if self.about["command"] == "study" else "comparison"
        return [f"This differs from the stored {kind}: the rule or the installation has changed."]

    def _differs(self, block: Block, year: int, escapement: "pd.Series[float]") -> bool:
        """Whether a season that was run again is known not to be the stored one."""
        name = block.rule_set.name
        if self.about["command"] == "compare":
            digest = (self.about.get("rule digests") or {}).get(name)
            return bool(digest and digest != fingerprint(self.scenario, block.rule_set)[:8])
        keys = {"strategy": block.strategies[0], "rule": name, "year": year}
        keys["replicate"] = block.replicates.stop
        try:
            with (self.folder / "annual.parquet").open("rb") as file:
                stored = pd.read_parquet(file, filters=[(k, "==", v) for k, v in keys.items()])
            return not np.allclose(escapement, stored["escapement"], rtol=1e-6)
        except (OSError, ValueError, KeyError):
            return False


def _built_in(name: str, flag: str) -> str:
    known = {*RULES, *ASSESSORS, *(each for rules in BY_ROLE.values() for each in rules)}
    parts = [part.partition("(")[0].rpartition("=")[2].strip() for part in name.split(";")]
    if not known.issuperset(parts):
        raise InputError(
            f"these results used your own code, {name}; name it again with {flag} file.py:name"
        )
    return name
