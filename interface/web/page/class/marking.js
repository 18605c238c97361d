/** Marking: each answer beside the chart and the hours of its morning. */

import { attempt, button, submit } from "../shared/actions.js";
import { fill, h } from "../shared/dom.js";
import { field, form, numberInput, select } from "../shared/fields.js";
import { card, columns, link, muted, p, row, showPage, strong, table } from "../shared/layout.js";
import { riversCard } from "../shared/rivers.js";
import { date, hours, range, short, standing } from "../shared/words.js";

/** @import { Ask, GivenAnswer, Replies } from "./types" */

/** @param {GivenAnswer} answer */
function rangeLine({ lower, upper, escapement }) {
  if (lower === null || upper === null) return null;
  const stated = ["80% range: ", strong(range({ lower, upper }))];
  if (escapement === null) return p(stated, ". The season is not finished.");
  const where = standing(escapement, { lower, upper });
  return p(stated, `. The escapement ended ${where} it, at ${short(escapement)}.`);
}

/** @param {GivenAnswer} answer @param {string} question */
const answerWords = (answer, question) => [
  h("h2", {}, answer.name),
  muted(question),
  h("blockquote", {}, answer.reason),
  rangeLine(answer),
];

/** @param {Replies["answered_on"]} then */
function morningCards({ bay, morning, stocks, hours: announced, ruled }) {
  const rows = Object.keys(announced).map((area) => [
    area,
    hours(announced[area]),
    hours(ruled[area]),
  ]);
  const rivers = riversCard(bay, stocks, morning);
  rivers.show(morning);
  return [
    card(
      `Morning of ${date(bay, morning.day)}`,
      table("Hours", ["Area", "Announced", "The rule's"], rows),
    ),
    rivers.element,
  ];
}

/** @param {Ask} ask @param {string} code */
export async function markingView(ask, code) {
  const { title, questions, answers } = await ask("answers");
  const back = p(link("Back to the activity", `#class=${code}`));
  if (!answers.length) return showPage(title, back, p("Nobody has answered a question yet."));
  const which = select(answers.map((_, n) => [n, ""]));
  const [words, morning, count] = [h("div"), h("div"), h("span", { role: "status" })];
  const mark = numberInput(0, 1000, { step: "any", required: false });
  const comment = h("textarea", { maxlength: 2000, rows: 3 });
  const outOf = h("span");
  const isMarked = (/** @type {GivenAnswer} */ each) =>
    typeof each.mark === "number" || !questions[each.question - 1].points;
  let saving = Promise.resolve();
  let shown = answers.find((each) => !isMarked(each)) ?? answers[0];

  function showProgress() {
    answers.forEach((each, n) => {
      const about = `Question ${each.question}, ${each.name}, season ${each.season}`;
      fill(which.options[n], isMarked(each) ? `✓ ${about}` : about);
    });
    fill(count, `${answers.filter(isMarked).length} of ${answers.length} marked`);
  }

  /** What is typed is saved as soon as its field is left. Saves go in turn, so the last one stays. */
  function save() {
    const answer = shown;
    const typed = { mark: mark.value ? mark.valueAsNumber : null, comment: comment.value };
    async function send() {
      if (typed.mark === (answer.mark ?? null) && typed.comment === (answer.comment ?? "")) return;
      const { student, season, question } = answer;
      await ask("mark", { student, season, question, mark: typed.mark, text: typed.comment });
      Object.assign(answer, typed);
      showProgress();
    }
    saving = saving.then(send, send);
    return saving;
  }

  /** @param {GivenAnswer} answer */
  async function show(answer) {
    shown = answer;
    const { student, season, question } = answer;
    const { text, points } = questions[question - 1];
    which.selectedIndex = answers.indexOf(answer);
    fill(words, answerWords(answer, text));
    fill(outOf, `Out of ${points}.`);
    mark.max = String(points);
    mark.value = String(answer.mark ?? "");
    comment.value = answer.comment ?? "";
    mark.focus({ preventScroll: true });
    fill(morning);
    const then = await ask("answered_on", { student, season, question });
    if (shown === answer) fill(morning, morningCards(then));
  }

  /** @param {number} number */
  async function goTo(number) {
    which.selectedIndex = answers.indexOf(shown); // Until its mark is safe.
    if (!mark.reportValidity()) return;
    await save();
    attempt(() => show(answers[number] ?? shown));
  }
  const step = (/** @type {number} */ by) => () => goTo(answers.indexOf(shown) + by);
  which.addEventListener("change", () => attempt(() => goTo(which.selectedIndex)));
  for (const typed of [mark, comment])
    typed.addEventListener("change", () => mark.checkValidity() && attempt(save));
  const entries = form(
    field("Mark", mark, outOf),
    field("Comment for the student (optional)", comment),
    row(button("Previous", step(-1)), submit("Save and go on", step(1))),
  );
  const paper = h("section", { class: "card paper" }, words, entries);
  showPage(title, back, field("Answer", which, count), columns(paper, morning));
  showProgress();
  await show(shown);
}
