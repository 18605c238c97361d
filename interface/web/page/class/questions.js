/** The teacher's own questions, and their mornings. */

import { button } from "../shared/actions.js";
import { fill, h } from "../shared/dom.js";
import { checkbox, field, fieldRow, numberInput, select, setOptions } from "../shared/fields.js";
import { row } from "../shared/layout.js";
import { date, plural } from "../shared/words.js";

/** @import { Option } from "../shared/types" */
/** @import { Offer, Question } from "./types" */

const MOST = 10;

/** Days from the usual peak, and then dates. One that is `chosen` is always there.
 * @param {Offer} scenario @param {string} chosen @returns {Option[]} */
function mornings({ dates }, chosen) {
  const usual = Array.from({ length: 21 }, (_, n) => String(n - 10));
  const values = new Set([...usual, ...dates.map((each) => each.slice(5)), chosen]);
  return [...values].map((value) => {
    const days = Number(value);
    if (Number.isNaN(days)) return [value, date({ firstDate: `2001-${value}` }, 0)];
    const apart = `${plural(Math.abs(days), "day")} ${days < 0 ? "before" : "after"}`;
    return [value, `${days ? apart : "At"} the usual peak`];
  });
}

/** @param {Question} question @param {Offer} scenario @param {() => void} remove */
function questionFields(question, scenario, remove) {
  const text = h("textarea", { required: true, maxlength: 2000, rows: 2 }, question.text);
  const first = question.morning ?? String(question.after_peak);
  const morning = select(mornings(scenario, first), first);
  const points = numberInput(0, 1000, { value: question.points, step: "any" });
  const range = checkbox("Also ask for an 80% range", { checked: question.range });
  const element = h(
    "div",
    { class: "entries chosen" },
    field("Question", text),
    fieldRow(field("Its morning", morning), field("Marked out of", points)),
    row(range.element, button("Remove the question", remove, { class: "quiet" })),
  );
  function value() {
    const days = Number(morning.value);
    const when = Number.isNaN(days) ? { morning: morning.value } : { after_peak: days };
    return { text: text.value, ...when, range: range.input.checked, points: points.valueAsNumber };
  }
  const offer = (/** @type {Offer} */ other) =>
    setOptions(morning, mornings(other, morning.value), morning.value);
  return { element, value, offer };
}

/** @param {() => Offer} scenario */
export function questionList(scenario) {
  /** @type {ReturnType<typeof questionFields>[]} */
  let all = [];
  const listed = h("div");
  const blank = { text: "", after_peak: 0, range: false, points: 10 };
  const add = button("Add a question", () => show([...all, fieldsOf(blank)]));

  /** @param {Question} question */
  function fieldsOf(question) {
    const fields = questionFields(question, scenario(), () =>
      show(all.filter((q) => q !== fields)),
    );
    return fields;
  }
  /** @param {typeof all} now */
  function show(now) {
    all = now;
    fill(
      listed,
      all.map((each) => each.element),
    );
    add.hidden = all.length >= MOST;
  }
  return {
    element: h("fieldset", {}, h("legend", {}, "Questions, in each season"), listed, add),
    set: (/** @type {Question[]} */ questions) => show(questions.map(fieldsOf)),
    offerDates: () => all.forEach((each) => each.offer(scenario())),
    values: () => all.map((each) => each.value()),
  };
}
