/** A manager's hours by area and gear, on sliders that know the law. */

import { fill, h } from "./dom.js";
import { slider } from "./fields.js";
import { details, p, small, strong, table } from "./layout.js";
import { explained, term } from "./terms.js";
import { capital, grouped, hours, percent, short } from "./words.js";

/** @import { Choice, Hours, Seat } from "./types" */

/** They start at yesterday's hours. @param {Seat[]} seats */
export function openings(seats) {
  const rows = seats.flatMap((seat) => seat.choices).map(hoursSlider);
  const areas = grouped(rows, ({ choice }) => choice.area);
  const seen = new Set();
  const element = h(
    "div",
    { class: "openings" },
    areas.map(([, sliders]) => areaGroup(sliders, seen)),
    seats.map((seat) => gearTable(seat, seats.length > 1)),
  );
  return {
    element,
    /** @returns {Hours} */
    values: () => Object.fromEntries(rows.map((row) => [row.choice.name, row.get()])),
    /** @param {(choice: Choice) => number} value */
    set: (value) => rows.forEach((row) => row.set(value(row.choice))),
  };
}

/** @param {string[]} items */
const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** One area's sliders, or why it is closed.
 * @param {ReturnType<typeof hoursSlider>[]} sliders @param {Set<string>} seen Terms already explained. */
function areaGroup(sliders, seen) {
  const { area, special, rates, closedBy, regulations, announced } = sliders[0].choice;
  const shut = sliders.every(({ choice }) => choice.lawful.length === 1);
  const heading = p(strong(area), special && [" ", small(term("special area"))]);
  if (announced[0]) heading.append(small(` · open ${hours(announced[0])} today`));
  else if (announced.length && !shut) heading.append(small(" · closed today"));
  const group = h("div", { class: "area", role: "group", "aria-label": area });
  const others = regulations.filter((each) => !closedBy.includes(each));
  const sentences = others.map((each) => h("p", { class: "hint" }, `${capital(each)}.`));
  const law = others.length > 0 && details("Regulations", sentences);
  if (shut) {
    const reasons = explained(closedBy.map((each) => `${capital(each)}.`).join(" "), seen);
    return fill(group, heading, h("p", { class: "law" }, strong("Closed by law. "), reasons), law);
  }
  const shares = Object.entries(rates)
    .filter(([, rate]) => rate >= 0.02)
    .sort((a, b) => b[1] - a[1])
    .map(([stock, rate]) => `${percent(rate)} of the ${stock} fish`);
  const hint = h("p", { class: "hint" }, `A full day catches ${listed(shares)} that are here.`);
  const controls = sliders.map((each) => each.element);
  return fill(group, heading, controls, shares.length > 0 && hint, law);
}

/** Each gear's lawful periods, and its share of the catch against the plan. @param {Seat} seat @param {boolean} named */
function gearTable({ place, choices }, named) {
  const rows = choices.flatMap(({ area, gear, fleet, period }) => {
    if (!fleet || area !== choices[0].area) return [];
    const plan = fleet.allocation ? percent(fleet.allocation) : "none";
    const lawful = period ? `${period[0]}–${period[1]} h` : "any";
    return [[gear, short(fleet.boats), percent(fleet.share), plan, lawful]];
  });
  const headings = ["Boats", "Caught", term("allocation", "Allocation"), term("period", "Period")];
  const first = named ? place : "Nets";
  return rows.length > 0 && table(`${place} gears`, [first, ...headings], rows, { class: "gears" });
}

/** A slider that stops only at lawful hours. @param {Choice} choice */
function hoursSlider(choice) {
  const { name, gear, advice, lawful } = choice;
  const input = slider(0, lawful.length - 1, { "aria-label": `Hours for ${name}` });
  const shown = h("span", { class: "value", "aria-hidden": "true" });
  let chosen = 0;
  /** @param {number} value */
  function nearestStop(value) {
    const distances = lawful.map((each) => Math.abs(each - value));
    return distances.indexOf(Math.min(...distances));
  }
  /** The advice may lie between two stops. It is then kept exactly. @param {number} value */
  function set(value) {
    input.valueAsNumber = nearestStop(value);
    chosen = value === advice ? value : lawful[input.valueAsNumber];
    const closed = lawful.length > 1 ? "Closed" : "Law: 0 h";
    const words = chosen ? hours(chosen) : closed;
    const advised = advice === null ? "" : `; the advice is ${hours(advice)}`;
    input.setAttribute("aria-valuetext", words + advised);
    fill(shown, words);
  }
  input.addEventListener("input", () => set(lawful[input.valueAsNumber]));
  set(choice.last);
  const track = h("span", { class: "slide" }, input);
  if (advice !== null) {
    const mark = h("span", { class: "advised", title: `Advice: ${hours(advice)}` });
    mark.style.setProperty("--at", String(nearestStop(advice) / Math.max(lawful.length - 1, 1)));
    track.append(mark);
  }
  const gearName = gear === "drift" || gear === "set" ? term(`${gear} net`, gear) : gear;
  const label = gear && h("span", { class: "gear" }, gearName);
  const element = h("div", { class: "opening" }, label, track, shown);
  return { choice, element, set, get: () => chosen };
}
