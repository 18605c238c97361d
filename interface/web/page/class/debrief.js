/** After a shared season: the truth on the map, the bays side by side, and who cost whom what. */

import { attempt } from "../shared/actions.js";
import { standingMark } from "../shared/charts.js";
import { fill, h } from "../shared/dom.js";
import { field, select } from "../shared/fields.js";
import { card, list, p, small, table } from "../shared/layout.js";
import { replay } from "../shared/replay.js";
import { inUnit, short, standing } from "../shared/words.js";
import { mishapLine } from "./clock.js";
import { whenReady } from "./link.js";

/** @import { Child } from "../shared/types" */
/** @import { Ask, BayResult, OwnPart } from "./types" */

const STRUCK = "The rules met the same events, in every comparison below.";
const HOW =
  "Each column plays the season again with that one seat left to its rule, and everybody else's moves kept. It shows what that seat's own choices added to each stake, or took away.";

/** @param {Ask} ask */
export async function debrief(ask) {
  const { rules, bays, mishaps, own } = await whenReady(() => ask("debrief"));
  const names = bays.map((_, n) => `Bay ${n + 1}`);
  const which = select(names, `Bay ${own?.bay}`);
  const [costs, truth] = [h("div"), h("div")];
  async function showBay() {
    const chosen = which.selectedIndex;
    const season = await ask("replay", { bay: chosen + 1 });
    if (chosen !== which.selectedIndex) return;
    fill(costs, effectsOf(bays[chosen]));
    fill(truth, replay(season.bay, season.truth).element);
  }
  which.addEventListener("change", () => attempt(showBay));
  await showBay();
  return h(
    "div",
    { class: "room-debrief" },
    own && ownResult(own),
    mishaps.length > 0 &&
      card("What went wrong, in every bay", list(mishaps.map(mishapLine)), p(STRUCK)),
    bays.length > 1 && field("Look at", which),
    card("The season, with every fish shown", truth),
    card("What each seat's choices cost the others", costs),
    card(
      "The bays side by side",
      p("Every bay met the same fish. In the last column, rules hold every seat."),
      table(
        "The bays side by side",
        ["Outcome", ...names, "Rules alone"],
        outcomes([...bays, rules]),
      ),
    ),
  );
}

/** @param {OwnPart} part */
function ownResult({ stake, lead, seat, whole, days }) {
  if (!stake)
    return !whole && p(`You made none of the ${seat}'s moves, so its result is not yours.`);
  const { meaning, amount, unit } = stake;
  const where = whole ? "in your seat" : `on your ${days.length} of the ${seat}'s mornings`;
  const words = `With your classmates' same moves, the rule ${where} would have had ${inUnit(amount - lead, unit)}. One season holds a good deal of luck.`;
  return card(`${meaning}: ${inUnit(amount, unit)}`, p(words));
}

/** What one seat's choices did to another's stake, and as what share of it. @param {BayResult} bay @param {string} actor @param {string} seat */
function effectOf({ stakes, effects }, actor, seat) {
  const { amount, unit } = stakes[seat];
  const change = effects[actor][seat];
  const whole = unit === "points" ? 100 : Math.abs(amount - change) || 1;
  return { actor, seat, unit, change, share: change / whole };
}

/** @param {ReturnType<typeof effectOf>} effect */
function effectCell({ change, unit, share }) {
  if (Math.abs(share) < 0.005) return h("span", { class: "muted" }, "about 0");
  return h("span", { class: share < 0 ? "lost" : "gained" }, inUnit(change, unit, true));
}

/** @param {BayResult} bay */
function effectsOf(bay) {
  const [actors, seats] = [Object.keys(bay.effects), Object.keys(bay.stakes)];
  if (!actors.length) return p("Nobody made a move in this bay, so its rules decided everything.");
  const effects = seats.map((seat) => actors.map((actor) => effectOf(bay, actor, seat)));
  const worst = effects
    .flat()
    .filter(({ actor, seat, share }) => actor !== seat && share < -0.01)
    .sort((a, b) => a.share - b.share)
    .slice(0, 3)
    .map(
      ({ actor, seat, change, unit }) =>
        `The ${actor}'s choices cost the ${seat} ${inUnit(-change, unit)}.`,
    );
  const headings = actors.map((actor) => [actor, small(bay.holders?.[actor].join(", "))]);
  const rows = seats.map((seat, n) => [seat, ...effects[n].map(effectCell)]);
  return [list(worst), p(HOW), table("Effects", ["The stake of", ...headings], rows)];
}

/** @param {BayResult["stocks"][string]} river */
function escapementCell({ escapement, lower, upper }) {
  return [short(escapement), upper > 0 && standingMark(standing(escapement, { lower, upper }))];
}

/** A table's rows, with a column for each bay. @param {BayResult[]} bays */
function outcomes(bays) {
  const { stocks, bycatch, stakes } = bays[0];
  /** @param {Child} name @param {(bay: BayResult) => Child} cell */
  const line = (name, cell) => [name, ...bays.map(cell)];
  return [
    ...Object.keys(stocks).map((name) =>
      line(`${name} escapement`, (bay) => escapementCell(bay.stocks[name])),
    ),
    ...Object.keys(bycatch).map((name) =>
      line(`${name} escapement`, (bay) => short(bay.bycatch[name])),
    ),
    line("Catch", (bay) => short(bay.catch)),
    line("Days on limits", (bay) => bay.daysOnLimits),
    ...Object.entries(stakes).map(([seat, { meaning, unit }]) =>
      line([seat, small(meaning)], (bay) => [
        inUnit(bay.stakes[seat].amount, unit),
        small(bay.holders?.[seat].join(", ")),
      ]),
    ),
  ];
}
