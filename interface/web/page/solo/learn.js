/** A first class, in steps that each fill a projector's screen, and then the words. */

import { h, part } from "../shared/dom.js";
import { link, list, muted, p, row, showScreen, strong, titleBar } from "../shared/layout.js";
import { explained, paragraphs, TERMS } from "../shared/terms.js";
import { clamp, range, round } from "../shared/words.js";
import { recordChart, spawnerCurve } from "./learn-charts.js";
import { lifeCycle } from "./life-cycle.js";
import { menu } from "./transport.js";

/** @import { Child } from "../shared/types" */
/** @import { Menu, Screen } from "./types" */

const SOURCE =
  "M means million, and k thousand. Data: Alaska Department of Fish and Game (Erickson et al. 2018).";

/** Each step's title, and what it shows. @type {[string, (facts: Menu["firstClass"]) => Child][]} */
const STEPS = [
  ["A sockeye salmon's life", lifeCycle],
  ["Today's spawners make a future run", spawners],
  ["Where a goal comes from", goal],
  ["How often are the real goals met?", record],
  ["Implementation uncertainty", uncertainty],
  ["The words in this game", glossary],
];

/** @type {Screen} */
export async function learnScreen(given) {
  const step = clamp(Math.floor(Number(given.get("step"))) || 1, 1, STEPS.length);
  const [title, draw] = STEPS[step - 1];
  const back = step > 1 && link("Back", `#learn?step=${step - 1}`, "button back");
  const next =
    step < STEPS.length && link("Next", `#learn?step=${step + 1}`, "button primary next");
  const heading = titleBar(title, `${step} of ${STEPS.length}`, back, next);
  const slide = h("div", { class: "slide-page" }, heading, draw((await menu()).firstClass));
  return () => showScreen(title, slide);
}

// A presenter's clicker sends these keys. They turn the page only when it has nothing to scroll.
addEventListener("keydown", (event) => {
  const turn = { PageDown: ".slide-page .next", PageUp: ".slide-page .back" }[event.key];
  if (turn && part(turn) && document.documentElement.scrollHeight <= innerHeight) {
    event.preventDefault();
    part(turn).click();
  }
});

/** @param {Child} chart @param {Child[]} words */
const beside = (chart, ...words) => h("div", { class: "talk" }, h("div", {}, words), chart);

/** @param {Menu["firstClass"]} facts */
function spawners({ curve }) {
  const words = [
    `Each dot is a real year in the ${curve.river} river. It shows how many spawners there were, and how many of their young came back as adults. Those are called recruits.`,
    "The red curve is the usual result. With few spawners, few fish come back. With very many, the young crowd the lake and fewer survive.",
  ];
  const task = strong("Drag the orange point. How many spawners leave the most fish to catch?");
  return beside(spawnerCurve(curve, false), paragraphs(words), p(task), muted(SOURCE));
}

/** @param {Menu["firstClass"]} facts */
function goal({ curve, record }) {
  const real = record.find(({ river }) => river === curve.river)?.years.at(-1);
  const words = [
    "Some recruits must spawn, to replace their parents. The rest, shown by the orange bar, can be caught year after year.",
    `That catch is largest at about ${round(curve.best)} spawners. Anywhere in ${range(curve.good)} gives at least 90% of it. So biologists set a goal range, and not one number.`,
    `The real goal range for the ${curve.river} was ${real && range(real)} in ${real?.year}.`,
  ];
  return beside(spawnerCurve(curve, true), paragraphs(words), muted(SOURCE));
}

/** @param {Menu["firstClass"]} facts */
function record({ record }) {
  const years = record.flatMap((each) => each.years);
  const ended = (/** @type {string} */ where) =>
    years.filter((each) => each.standing === where).length;
  const words = [
    `Real managers try to end every season in the goal range. Here are ${years.length} seasons, in ${record.length} of Bristol Bay's rivers.`,
    `${ended("within")} ended in the range, ${ended("above")} above it and ${ended("below")} below it.`,
  ];
  const task = strong("These managers are experts. Why do they miss, and mostly on one side?");
  return beside(recordChart(record), paragraphs(words), p(task), muted(SOURCE));
}

function uncertainty() {
  const causes = [
    ["Nobody knows the size of the run.", "The forecast is often wrong by 20% or more."],
    ["Fish come early, late or in a rush.", "At first, a late run looks like a small one."],
    ["The count is days old.", "Fish are counted far upriver, long after the nets."],
    ["Hours are a blunt tool.", "The same hours catch more on some days than on others."],
    ["Rivers share the nets.", "Fishing for one river's salmon catches another's too."],
    ["The plants fill up.", "Fish that nobody can buy swim on, whatever the manager says."],
  ].map(([cause, how]) => h("div", { class: "choice" }, strong(cause), explained(how)));
  return [
    p(
      "A manager cannot choose the escapement, only the hours of fishing. So there is a gap between the goal and what happens, and nobody can say beforehand how large it will be. This is ",
      strong("implementation uncertainty"),
      ". It has many causes:",
    ),
    list(causes, "choices"),
    p(
      "A plan that assumes every goal is hit will promise catches that never come. Now try it yourself.",
    ),
    row(
      link("Play a season", "#new?scenario=realistic", "button primary"),
      link("Take the first lesson", "#lesson?number=1", "button"),
    ),
  ];
}

function glossary() {
  const entries = Object.entries(TERMS).map(([name, [meaning]]) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, meaning)),
  );
  return h("dl", { class: "glossary" }, entries);
}
