/** The ways to start a game: from the home page, from a file, and from a link. */

import { button, oneAtATime, Refusal, submit, withProgress } from "../shared/actions.js";
import {
  districtOptions,
  field,
  fieldRow,
  form,
  numberInput,
  select,
  textInput,
} from "../shared/fields.js";
import { inBase64 } from "../shared/files.js";
import { closeThen, dialog, link, muted, p, row } from "../shared/layout.js";
import { term } from "../shared/terms.js";
import { begin } from "./desk.js";
import { recall, remember } from "./shelf.js";
import { ask, menu, stored } from "./transport.js";

/** @import { Option } from "../shared/types" */
/** @import { Menu, Offer, Screen } from "./types" */

const LARGEST_FILE = 1_000_000;
const anySeed = () => 1 + Math.floor(Math.random() * 9999);
const lastPlayer = () => recall("player") ?? "";
const inTurn = oneAtATime();

/** Scenarios from files. @type {Offer[]} */
const opened = [];

/** The built-in scenarios, after any that were opened from files. @param {Menu} offers */
export function scenariosOf({ scenarios, real }) {
  const ofCounts = scenarios.some(({ name }) => name === real.scenario?.name)
    ? null
    : real.scenario;
  return [...opened, ...scenarios, ...(ofCounts ? [ofCounts] : [])];
}

/** The years whose counts the site has, if they are of this scenario's rivers. @param {Offer | undefined} offer */
async function realYearsOf(offer) {
  const { scenario, years } = (await menu()).real;
  return `${offer?.stocks}` === `${scenario?.stocks}` ? years.map(({ year }) => year) : [];
}

/** @param {"new" | "resume"} what @param {object} fields */
function start(what, fields) {
  return inTurn(async () => {
    const desk = await withProgress("Setting up the season", (told) => ask(what, fields, told));
    location.hash = begin(desk);
  });
}

/** @param {Offer} offer */
export const quickStart = (offer) =>
  start("new", { scenario: offer.source, seed: anySeed(), player: lastPlayer() });

/** @type {Screen} */
export async function startFromLink(given, progress) {
  const fields = await fieldsOf(given, scenariosOf(await menu()));
  const desk = await ask("new", { ...fields, player: lastPlayer() }, progress);
  return () => location.replace(begin(desk));
}

/** A link's query as a request. Python refuses what is not a number. @param {URLSearchParams} given @param {Offer[]} offers */
export async function fieldsOf(given, offers) {
  const name = given.get("scenario") ?? offers[0].name;
  const offer = offers.find((each) => each.name === name);
  /** @type {Record<string, string | number | object | null>} */
  const fields = {
    scenario: offer?.source ?? name,
    district: given.get("district"),
    seed: anySeed(),
  };
  for (const key of ["seed", "year", "years"]) {
    const text = given.get(key);
    if (text !== null) fields[key] = /^\d+$/.test(text) ? Number(text) : text;
  }
  if ((await realYearsOf(offer)).includes(Number(fields.year)))
    fields.real = await stored(`year-${fields.year}.json`);
  return fields;
}

/** @param {File} file */
export async function openFile(file) {
  if (file.size > LARGEST_FILE)
    throw new Refusal(`${file.name}: is too large to be a game, an assignment or a scenario`);
  const { desk, scenario } = await withProgress(`Opening ${file.name}`, async (progress) =>
    ask("upload", { name: file.name, content: await inBase64(file) }, progress),
  );
  if (scenario) {
    opened.unshift(scenario);
    await offerGame(scenario);
  } else if (desk?.about.assigned && !desk.about.player) askForName(desk.about.title, desk.game);
  else if (desk) location.hash = begin(desk);
}

/** @param {boolean} required */
function nameInput(required) {
  const input = textInput(80, { required, autocomplete: "name", value: lastPlayer() });
  input.addEventListener("change", () => remember("player", input.value));
  return input;
}

/** Before an assignment. @param {string} title @param {string} game */
export function askForName(title, game) {
  const name = nameInput(true);
  const go = closeThen(() => start("resume", { game, player: name.value }));
  dialog(title, form(field("Your name, for the file that you hand in", name), submit("Start", go)));
}

/** Each value is a part of a link's query. @param {Offer} offer @param {number} [chosen] */
async function seasonSelect(offer, chosen) {
  /** @type {Option[]} */
  const options = [["", "One season"]];
  for (const years of [2, 6, 10]) options.push([`&years=${years}`, `A campaign of ${years} years`]);
  const real = await realYearsOf(offer);
  for (const year of real) options.push([`&year=${year}`, `The real season of ${year}`]);
  for (const year of offer.years.toReversed())
    if (!real.includes(year)) options.push([`&year=${year}`, `The runs of ${year}`]);
  return select(options, chosen && `&year=${chosen}`);
}

/** @param {Offer} offer @param {number} [year] */
export async function offerGame(offer, year) {
  const district = select(districtOptions(offer.districts), offer.district);
  const season = await seasonSelect(offer, year);
  const seed = numberInput(0, 1_000_000, { value: anySeed() });
  const name = nameInput(false);
  function query() {
    const chosen = { scenario: offer.name, district: district.value, seed: seed.value };
    return new URLSearchParams(`${new URLSearchParams(chosen)}${season.value}`);
  }
  const play = closeThen(async () =>
    start("new", { ...(await fieldsOf(query(), [offer])), player: name.value }),
  );
  const watch = button("Watch a rule play", () => (location.hash = `#watch?${query()}`));
  const shared = link("A link to this game", `#new?${query()}`);
  const hint =
    " gives everyone the same fish. A campaign is several years in a row: the fish that you let spawn are the parents of later runs.";
  const entries = form(
    offer.about && p(offer.about),
    fieldRow(field("District", district), field("Season", season)),
    fieldRow(field("Seed", seed), field("Your name (optional)", name)),
    muted("The same ", term("seed"), hint),
    row(submit("Play", play), watch, !opened.includes(offer) && shared),
  );
  entries.addEventListener("input", () => (shared.href = `#new?${query()}`));
  dialog(offer.title, entries);
}
