/** The part of the teacher's form that chooses a scenario and a year, or uploads them. */

import { withProgress } from "../shared/actions.js";
import { fill, h } from "../shared/dom.js";
import { field, select, setOptions } from "../shared/fields.js";
import { encoded, fileInput } from "../shared/files.js";

/** @import { Option } from "../shared/types" */
/** @import { Ask, Offer, Offers, Plan, RealYear } from "./types" */

const FILES =
  "A scenario or an assignment (TOML), daily counts (CSV), or both. Choose them together.";
const YEAR = "A student who recognises a past year can look its run up.";

/** @param {string} path */
const served = async (path) => (await fetch(path)).json();

/** @param {Ask} ask @param {Offers} offers @param {(plan?: Plan) => void} changed With a plan, if a file has one. */
export async function fisheryFields(ask, { presets }, changed) {
  const scenarios = new Map(Object.entries(presets));
  /** The real years of each scenario. @type {Map<string, RealYear[]>} */
  const counted = new Map();
  const [scenario, year, note] = [select([]), select([]), h("span", { role: "status" }, FILES)];
  const chosen = () => scenarios.get(scenario.value) ?? presets.realistic;
  const realYears = () => counted.get(chosen().stocks.join()) ?? [];

  /** @param {Offer} offer */
  function choose(offer) {
    const name = offer.source in presets ? offer.source : `${offer.name} (your own)`;
    scenarios.set(name, offer);
    setOptions(scenario, [...scenarios.keys()], name);
  }

  function offerYears(wanted = year.value) {
    /** @type {Option[]} */
    const real = realYears().map((each) => [
      `real ${each.year}`,
      `${each.year}, day by day. ${each.about}`,
    ]);
    /** @type {Option[]} */
    const past = chosen().years.map((each) => [String(each), `${each}: its run sizes and timing`]);
    setOptions(year, [["", "A simulated year"], ...real, ...past], wanted);
  }

  /** @param {Offer} offer @param {Plan} plan @param {RealYear[]} [years] */
  function set(offer, plan, years = plan.real && [plan.real]) {
    choose(offer);
    const others = realYears().filter((each) => !years?.some((own) => own.year === each.year));
    if (years) counted.set(offer.stocks.join(), [...years, ...others]);
    const real = years || plan.counts;
    offerYears(real ? `real ${plan.year ?? realYears()[0]?.year}` : String(plan.year ?? ""));
  }

  /** @param {File[]} files */
  async function upload(files) {
    const sent = { files: await encoded(files), text: chosen().source };
    const found = await withProgress("Reading the files", () => ask("upload", sent));
    set(found.scenario ?? chosen(), found.plan, found.years);
    const lacks = found.plan.counts && !year.value ? " It names counts: choose those too." : "";
    fill(note, `Read ${files.map(({ name }) => name).join(", ")}.${lacks}`);
    changed(found.plan.kind && found.plan);
  }

  /** @param {boolean} single Whether the activity can be a past year. */
  async function plan(single) {
    const real = single && realYears().find((each) => `real ${each.year}` === year.value);
    const whole = real && ("stocks" in real ? real : await served(`../year-${real.year}.json`));
    const past = single && Number(year.value);
    return { scenario: chosen().source, real: whole || null, year: past || null };
  }

  const own = await served("../years.json");
  if (own.scenario) {
    const offer =
      presets[own.scenario.source] ?? (await ask("upload", { text: own.scenario.source })).scenario;
    set(offer, {}, own.years);
  }
  choose(presets.realistic);
  offerYears("");
  scenario.addEventListener("change", () => {
    offerYears();
    changed();
  });
  year.addEventListener("change", () => changed());
  const picker = fileInput({ multiple: true, accept: ".toml,.csv,.tsv,.txt" }, upload);
  return {
    fields: [field("Scenario", scenario), field("Your own files (optional)", picker, note)],
    yearField: field("Year", year, YEAR),
    isReal: () => year.value.startsWith("real"),
    chosen,
    set,
    plan,
  };
}
