/** A student's sealed assignment: seasons, a campaign or a lesson. */

import { button, submit, withProgress } from "../shared/actions.js";
import { download, fill, h } from "../shared/dom.js";
import { field, fieldRow, form, numberInput } from "../shared/fields.js";
import {
  card,
  dialog,
  link,
  muted,
  p,
  small,
  strong,
  table,
  titleBar,
  turnTo,
} from "../shared/layout.js";
import { managerPanel } from "../shared/manager.js";
import { paragraphs } from "../shared/terms.js";
import { causes, decidingMornings, outcome } from "../shared/why.js";
import { capital, date, plural, range, short, standing } from "../shared/words.js";
import { amountField } from "./amount.js";
import { moment } from "./deadline.js";
import { STAKES } from "./roles.js";

/** @import { Act, Ask, Question, SealedReplies, SealedSeason, SealedStatus } from "./types" */
/** @typedef {SealedReplies["morning"]} Today */

/** @param {SealedStatus} status */
function terms({ questions }) {
  const asked = questions
    ? ` In each season you will be asked ${plural(questions, "question")}.`
    : "";
  return `Every move is saved, and none can be undone.${asked}`;
}

/** @param {Ask<SealedReplies>} ask @param {Act} act */
export function assignment(ask, act) {
  const element = h("div", { class: "desk" });
  /** @type {ReturnType<typeof seasonDesk> | undefined} */
  let playing;
  let showing = "";

  /** @param {SealedStatus} status */
  async function show(status) {
    const [season, last] = [status.seasons.length, status.seasons.at(-1)];
    if (last && !last.done && !status.released && !status.late) {
      if (playing?.season === season && playing.day() === last.day) return;
      const today = await ask("morning", { season, day: last.day });
      if (playing?.season !== season) {
        playing = seasonDesk(ask, act, status, today);
        fill(element, playing.parts);
      }
      playing.show(today);
    } else {
      playing = undefined;
      fill(element, h("div", { class: "page" }, betweenSeasons(ask, act, status)));
    }
    turnTo(element);
  }

  async function refresh() {
    const status = await ask("status");
    if (JSON.stringify(status) !== showing) await show(status);
    showing = JSON.stringify(status);
    return status;
  }
  return { element, refresh };
}

/** Such as "year 2 of 6". @param {SealedStatus} status @param {number} season */
const which = ({ kind, count }, season) =>
  `${kind === "campaign" ? "year" : "season"} ${season} of ${count}`;

/** The manager's panel for the season in play. @param {Ask<SealedReplies>} ask @param {Act} act @param {SealedStatus} status @param {Today} today */
function seasonDesk(ask, act, status, today) {
  const season = status.seasons.length;
  const when = () => ({ season, day: today.morning.day });
  const [clock, entries] = [h("div", { class: "clock" }), h("div")];
  /** @type {ReturnType<typeof answering>[]} */
  let owed = [];
  const toRule = button("Leave today to the rule", () => act("move", when()));
  const panel = managerPanel(today, (values, days) => ask("what_if", { ...when(), values, days }), {
    send: submit("Announce", announce),
    buttons: toRule,
    entries,
  });

  /** @returns {Promise<void>} */
  function announce() {
    const answers = owed.map((each) => each.value());
    return act("move", { ...when(), values: panel.values(), answers });
  }

  /** @param {Today} now */
  function show(now) {
    today = now;
    owed = now.questions.map((question) => answering(question, now));
    toRule.hidden = now.asks || !now.morning.aids.includes("advice");
    fill(clock, strong(date(now.bay, now.morning.day)), capital(which(status, season)));
    fill(
      entries,
      owed.map((each) => each.element),
    );
    panel.show(now.morning);
  }
  const due = status.due && `Due ${moment(status.due)}`;
  const day = () => today.morning.day;
  return { season, day, show, parts: [titleBar(status.title, due, clock), panel.element] };
}

/** Words, and perhaps an 80% range. @param {Question} question @param {Today} today */
function answering(question, { stocks, morning }) {
  const words = h("textarea", { required: true, maxlength: 2000, rows: 3 });
  const own = morning.stocks.filter(({ name }) => stocks.includes(name));
  const goal = own.reduce((fish, stock) => fish + stock.goal, 0);
  const [lower, upper] = ["From", "To"].map((end) => amountField(`${end} (fish)`, "fish", goal));
  const off = morning.aids.includes("what-if") ? " You cannot use “What if?” this morning." : "";
  const element = h(
    "fieldset",
    { class: "entries typed" },
    h("legend", {}, "For your marks"),
    field(question.text, words),
    question.range && [
      p(
        `Where will the escapement of ${stocks.join(" plus ")} end? Give a range that you are 80% sure it will end in.${off}`,
      ),
      fieldRow(lower.element, upper.element),
    ],
  );
  const ends = () => (question.range ? { lower: lower.value(), upper: upper.value() } : {});
  return { element, value: () => ({ text: words.value, ...ends() }) };
}

/** @param {SealedStatus} status */
function marksCard({ marked }) {
  const answers = marked.map(({ season, text, reason, mark, points, comment }) => [
    h("h3", {}, `Season ${season}: ${text}`),
    h("blockquote", {}, reason),
    h("p", { class: "typed" }, mark !== null && strong(`${mark} out of ${points}. `), comment),
  ]);
  return marked.length > 0 && card("Your marks", answers);
}

/** @param {Ask<SealedReplies>} ask @param {Act} act @param {SealedStatus} status */
function betweenSeasons(ask, act, status) {
  const { title, brief, seasons, count, released, lesson, due, late } = status;
  return [
    h("h1", {}, title),
    h("p", { class: "typed" }, brief),
    due && p(strong(late ? "The deadline has passed: " : "Due "), moment(due)),
    marksCard(status),
    !released && !late && seasons.length < count && nextSeason(act, status),
    (released || seasons.length > 0) && seasonsSoFar(ask, status),
    lesson.results &&
      card(
        `You said ${seasons[0].guess}; the answer is ${lesson.results.answer}`,
        paragraphs(lesson.results.explanation),
        p(h("em", {}, lesson.results.think)),
      ),
  ];
}

/** @param {Act} act @param {SealedStatus} status */
function nextSeason(act, status) {
  const { opening } = status.lesson;
  const season = status.seasons.length + 1;
  const guess = numberInput(0, 100);
  const begin = () => act("begin", { season, guess: opening ? guess.valueAsNumber : null });
  const start = form(
    opening && field(opening.question, guess),
    submit(`Start ${which(status, season)}`, begin),
  );
  if (season > 1) return card("Next", start);
  return card(
    "Before you start",
    paragraphs(opening?.intro ?? STAKES.manager),
    p(terms(status)),
    start,
  );
}

/** @param {Ask<SealedReplies>} ask @param {SealedStatus} status */
function seasonsSoFar(ask, { seasons, count, released }) {
  const rows = seasons.map((each, n) => [n + 1, ...resultCells(each)]);
  const headings = ["Season", "Escapement", "Catch", "Score", "Your ranges"];
  const results = table("Your seasons", headings, rows);
  if (released) {
    const games = seasons.map(({ done }, n) =>
      h(
        "p",
        { class: "row" },
        strong(`Season ${n + 1}`),
        done && button("Debrief", () => showDebrief(ask, n + 1), { class: "primary" }),
        gameButton(ask, "Download", n + 1),
      ),
    );
    const how = "To watch a season with every fish shown, download it and open it on the ";
    return card("Play has ended", results, games, p(how, link("game's home page", "../"), "."));
  }
  const title =
    seasons.filter(({ done }) => done).length < count ? "So far" : "Finished, and handed in";
  return card(title, results, muted("The true fish stay sealed until your teacher ends play."));
}

/** @param {Ask<SealedReplies>} ask @param {number} season */
async function showDebrief(ask, season) {
  const doing = "Replaying the season to find the causes";
  const { result, why } = await withProgress(doing, () => ask("why", { season }));
  const reasons = [h("h2", {}, "Why?"), p(result.rivers[0].season), causes(result, why)];
  const parts = h("div", { class: "verdict" }, outcome(result), reasons, decidingMornings(why));
  dialog(`Season ${season}`, parts).classList.add("broad");
}

/** @param {SealedSeason} season */
function resultCells({ ending, done, stated }) {
  if (!ending) return [done ? "Sealed" : "Unfinished", "", "", ""];
  const { escapement, score } = ending;
  const given = stated.filter(({ lower }) => lower !== null);
  const held = given.filter((each) => standing(escapement, each) === "within");
  const ranges = `${held.length} of ${given.length} right`;
  const fish = [short(escapement), h("br"), small(`goal ${range(ending)}`)];
  return [fish, short(ending.catch), Math.round(score), ranges];
}

/** Downloads a season's saved game. @param {Ask} ask @param {string} label @param {number} season @param {string} [student] For the teacher. */
export function gameButton(ask, label, season, student) {
  return button(label, async () => {
    const { game } = await ask("game", { season, student });
    download(`game-${season}.json`, game);
  });
}
