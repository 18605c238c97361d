"""Every command and public function that is not a single season or a game."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd

import bristolbay as bb
from golden import inputs
from golden.engine import RULES, SEASON
from golden.inputs import BROODS, CALIBRATED, bay
from golden.record import case, command, settings_table, tables_of, written_by

SAMPLED = 0.06  # A sampler's path differs between machines, so only its answer is held.
FEWER_ERRORS = ["count_error", "catchability", "run_size", "processing_limits", "run_timing"]
SWITCHED_OFF = " ".join(f"--set errors.{error}=false" for error in FEWER_ERRORS)
ONE = {"workers": 1, "seed": 4}

for name, line in {
    "season": "season two-rivers --seed 2 --strategy higher --set noise.forecast=0.4",
    "compare": "compare two-rivers --rule bayesian --replicates 20 --workers 1",
    "sweep": "sweep two-rivers --vary noise.count_daily=0,0.4 --replicates 20 --workers 1",
    "tune": "tune two-rivers --vary rule.delay=0:4 --evaluations 12 --replicates 20 --workers 1",
    "explain": f"explain two-rivers {SWITCHED_OFF} --replicates 20 --years 0 --workers 1",
    "capacity": "capacity two-rivers --added 0 --added 0.3 --replicates 4 --years 5 --workers 1",
    "bounds": "bounds --years 2000 --severity 0.3",
}.items():
    case(f"{name}-command")(lambda line=line: written_by(line))


@case("study-and-replay-commands")
def _():
    study = written_by(f"study {CALIBRATED} --strategy tr --replicates 3 --years 8 --workers 1")
    replay = written_by("replay out --replicate 2 --year 2020", "again")
    return study | {f"replay_{name}": table for name, table in replay.items()}


@case("study-from-escapements")
def _():
    latest = pd.DataFrame({"year": range(2020, 2025), "Alder": 60_000, "Birch": 20_000})
    latest = latest.melt("year", var_name="stock", value_name="escapement")
    result = bb.study("two-rivers", escapements=latest, replicates=4, years=6, **ONE)
    result.save("out")
    again = bb.replay("out", replicate=3, strategy="higher")
    replayed = {f"replay_{name}": table for name, table in tables_of(again, SEASON).items()}
    return tables_of(result, "summary annual") | replayed


def overall(summary):
    """Leave out the rows by size of run and by place, to keep the file small."""
    return summary[(summary["run_size"] == "all") & (summary["place"] == "all")]


@case("compare-rules")
def _():
    result = bb.compare(bay(), rule=RULES, indicator=inputs.all_in_range, replicates=40, **ONE)
    return {"summary": overall(result.summary), "table": result.table}


@case("compare-states")
def _():
    states = {"late": {"conditions.days_late": 3}, "small": {"conditions.run_factor": 0.6}}
    options = {"rule": ["in-river", inputs.half_days], "state": states, "replicates": 20}
    return {"summary": overall(bb.compare("two-rivers", **options, **ONE).summary)}


@case("compare-futures")
def _():
    options = {"rule": "in-river", "strategy": ["current", "tr"], "replicates": 20, "years": 7}
    return {"summary": overall(bb.compare(bay(), **options, **ONE).summary)}


@case("compare-counts")
def _():
    options = {"rule": ["published", "in-river"], "counts": inputs.write_counts("two-rivers")}
    summary = overall(bb.compare("two-rivers", replicates=40, **options, **ONE).summary)
    return {"summary": summary.drop(columns=["error", "change_error"])}  # 1.0's were too small.


@case("sweep")
def _():
    vary = {"rule.caution": [0, 0.3], "test_fishery.enabled": [False, True]}
    summary = bb.sweep("two-rivers", rule="bayesian", vary=vary, replicates=20, **ONE).summary
    return {"summary": summary[summary["place"] == "all"]}


@case("tune")
def _():
    options = {"vary": {"rule.scale": (0.6, 1.4)}, "require": "catch>=start", "evaluations": 12}
    result = bb.tune("two-rivers", rule="published", replicates=20, **options, **ONE)
    best = settings_table(result.best)
    return {"summary": overall(result.summary), "search": result.search, "best": best}


@case("explain")
def _():
    scenario = bb.scenario("two-rivers", {f"errors.{error}": False for error in FEWER_ERRORS[:4]})
    result = bb.explain(scenario, rule="published", replicates=20, years=5, **ONE)
    return tables_of(result, "attribution seasons by_run_size century")


@case("capacity")
def _():
    result = bb.capacity(bay("published"), strategy="beg", replicates=4, years=7, **ONE)
    return tables_of(result, "days needed costs")


@case("bounds")
def _():
    result = bb.bounds(risk=0.1, overfishing="harvest", severity=0.4, years=2000, seed=4)
    return tables_of(result, "stocks groups risks reductions")


@case("scenario")
def _():
    return {"two-rivers": settings_table(tomllib.loads(command("scenario two-rivers")))}


@case("scenario-published")
def _():
    return {"published": settings_table(tomllib.loads(command(f"scenario {CALIBRATED}")))}


@case("scenario-from-counts", tolerance=1e-3)
def _():
    command(f"scenario two-rivers --counts {inputs.write_counts('two-rivers')} --out fitted.toml")
    fitted = tomllib.loads(Path("fitted.toml").read_text("utf-8"))
    return {"fitted": settings_table({key: fitted[key] for key in ("stocks", "arrivals")})}


@case("validate-command")
def _():
    counts = inputs.write_counts("two-rivers")
    return written_by(f"validate two-rivers --counts {counts} --quick --workers 1")


@case("validate")
def _():
    return {"checks": bb.validate(part="bounds", quick=True, **ONE).checks}


def estimates(parameters):
    return parameters[["stock", "regime", "parameter", "estimate"]]


@case("fit-likelihood")
def _():
    result = bb.fit(stock=["Nushagak", "Igushik"], model="ml", period="1963-2009", **ONE)
    broods = result.broods.drop(columns="deviation")
    return {"parameters": estimates(result.parameters), "broods": broods}


@case("fit-command", SAMPLED)
def _():
    shutil.copy(BROODS, ".")
    tables = written_by("fit broods.csv --steps 400 --workers 1")
    return {"parameters": estimates(tables["parameters"]), "files": tables["files"]}


@case("fit-regimes", SAMPLED)
def _():
    result = bb.fit(stock="Wood", priors="calibrated", period="1963-2009", steps=500, **ONE)
    return {"parameters": estimates(result.parameters)}


@case("goals-command", SAMPLED)
def _():
    shutil.copy(BROODS, ".")
    tables = written_by("goals broods.csv --steps 400 --workers 1")
    return {"goals": tables["goals"], "files": tables["files"]}


@case("goals-from-escapements")
def _():
    series = pd.read_csv(BROODS, skiprows=1).iloc[:, :3]
    result = bb.goals(series, method="percentile", harvest_rate=0.3, **ONE)
    return {"goals": result.goals, "history": result.history, "risks": result.risks[::23]}


@case("policies", SAMPLED)
def _():
    result = bb.policies(BROODS, replicates=100, years=20, steps=400, daily=False, seed=4)
    best = result.best[["objective", "value", "fixed_escapement", "catch", "revenue"]]
    return {"best": best}  # The best floor lies on a flat top, and wanders.


@case("policies-command")
def _():
    shutil.copy(BROODS, ".")
    tables = written_by("policies broods.csv --replicates 5 --years 8 --steps 100")
    return {"files": tables["files"], "about": tables["about"]}
