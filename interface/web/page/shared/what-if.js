/** Where escapement may end under each of a few plans. */

import { button, withProgress } from "./actions.js";
import { chartTable, fishAxis, goalBand, picture } from "./charts.js";
import { h, s } from "./dom.js";
import { closeThen, dialog, p, row, small, strong } from "./layout.js";
import { explained } from "./terms.js";
import { hours, percent, plural, range, short } from "./words.js";

/** @import { Hours, Plan, StockOutlook, WhatIf } from "./types" */

/**
 * Try the plans, and show them.
 * @param {(days: number) => Promise<WhatIf | undefined>} ask Gives nothing if it is too late to show.
 * @param {(hours: Hours) => void} use
 */
export async function whatIf(ask, use, days = 1) {
  const tried = await withProgress("Trying each plan on many possible seasons", () => ask(days));
  if (!tried) return;
  const about = `Suppose you keep these hours for ${plural(days, "day")}, and then follow the advice. Where will the escapement end? We tried ${tried.futures} seasons that fit what you know. Half ended on the thick bar, and 80% on the whole line. Green is the goal range. Half caught more than the catch shown.`;
  const otherSpans = [1, 3, 7]
    .filter((span) => span !== days)
    .map((span) => {
      const again = closeThen(() => whatIf(ask, use, span));
      return button(`Try ${plural(span, "day")}`, again);
    });
  const stocks = tried.stocks.map((stock) => plansFor(stock, tried.plans, use));
  dialog("What if?", p(explained(about)), row(otherSpans), stocks).classList.add("broad");
}

/** One river under every plan, on one scale. @param {StockOutlook} stock @param {Plan[]} plans @param {(hours: Hours) => void} use */
function plansFor(stock, plans, use) {
  const least = 0.8 * Math.min(stock.lower, ...stock.quantiles.flat());
  const most = 1.05 * Math.max(stock.upper, ...stock.quantiles.flat());
  const rows = plans.map((plan, n) => {
    const [below, above] = [stock.below[n], stock.above[n]];
    const miss = below >= above ? `${percent(below)} below` : `${percent(above)} above`;
    const within = strong(`${percent(1 - below - above)} in range`);
    const take = closeThen(() => use(plan.hours));
    return h(
      "div",
      { class: plan.yours ? "plan yours" : "plan" },
      p(strong(plan.label), small(described(plan, plans))),
      spread(stock, stock.quantiles[n], least, most),
      h("p", { class: "odds" }, within, small(`${miss} · catch ${short(stock.catch[n])}`)),
      button("Use", take, { "aria-label": `Use the plan: ${plan.label}` }),
    );
  });
  const axis = h("div", { class: "plan axis" }, fishAxis(least, most));
  const heading = h("h3", {}, `${stock.name}: goal ${range(stock)}`);
  const figures = plans.map((plan, n) => [plan.label, ...stock.quantiles[n].map(short)]);
  const headings = ["Plan", "Line starts", "Bar starts", "Middle", "Bar ends", "Line ends"];
  return h(
    "section",
    { class: "plans" },
    heading,
    rows,
    axis,
    chartTable("These plans", headings, figures),
  );
}

/** The openings that a plan fishes. @param {Plan} plan */
const opened = (plan) => Object.keys(plan.hours).filter((name) => plan.hours[name]);

/** Such as "6–12 h, in 2 of 4 openings". @param {Plan} plan @param {Plan[]} plans */
function described(plan, plans) {
  const open = Object.values(plan.hours).filter(Boolean);
  const [shortest, longest] = [Math.min(...open), Math.max(0, ...open)];
  const from = shortest < longest ? `${Number(shortest.toFixed(1))}–` : "";
  const anywhere = new Set(plans.flatMap(opened)).size;
  const part = open.length < anywhere && `in ${open.length} of ${anywhere} openings`;
  const words = longest > 0 ? [from + hours(longest), part] : [];
  const setNow = plan.yours && plan.label !== "Your plan" && "as set now";
  return [...words, setNow].filter(Boolean).join(", ");
}

/** A box and whiskers over the goal range. @param {StockOutlook} stock @param {number[]} quantiles @param {number} least @param {number} most */
function spread(stock, [low, lower, median, upper, high], least, most) {
  return picture("spread", `Probably ${short(low)} to ${short(high)}`, (width, height) => {
    const x = (/** @type {number} */ fish) => (width * (fish - least)) / (most - least);
    const y = height / 2;
    const box = { x: x(lower), width: Math.max(x(upper) - x(lower), 2), y: y - 6, height: 12 };
    return [
      goalBand(x(stock.lower), -1, x(stock.upper), height + 1),
      s("path", { class: "whisker", d: `M${x(low)} ${y}H${x(high)}` }),
      s("rect", { class: "counted", ...box, rx: 2 }),
      s("circle", { class: "median", cx: x(median), cy: y, r: 4 }),
    ];
  });
}
