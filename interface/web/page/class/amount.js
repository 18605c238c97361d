/** A field for a large amount, in which thousands cannot be taken for millions. */

import { fill, h } from "../shared/dom.js";
import { field, textInput } from "../shared/fields.js";
import { round } from "../shared/words.js";

/** @type {Record<string, number>} */
const UNITS = { "": 1, k: 1e3, thousand: 1e3, m: 1e6, million: 1e6 };
const SLIP = 100; // An amount this many times too large or too small is in the wrong unit.

/** NaN if it cannot be read. @param {string} text */
function amountIn(text) {
  const plain = text.toLowerCase().replace(/\s|,(?=\d{3}(?!\d))/g, "");
  const [, number, unit] = /^(\d*\.?\d+)([a-z]*)$/.exec(plain) ?? [];
  return Number(number) * UNITS[unit];
}

/** @param {string} label @param {string} noun @param {number} typical @param {import("../shared/types").Attributes} [attributes] */
export function amountField(label, noun, typical, attributes) {
  const input = textInput(20, attributes);
  const example = `Such as ${round(typical)}.`;
  const echo = h("output", {}, example);
  input.addEventListener("input", () => {
    const amount = amountIn(input.value);
    const read = `${Math.round(amount).toLocaleString("en")} ${noun}`;
    let fault = "";
    if (input.value && Number.isNaN(amount)) fault = "Type a number.";
    else if (amount && typical && (amount > SLIP * typical || amount < typical / SLIP))
      fault = `That is ${read}.`;
    input.setCustomValidity(fault && `${fault} Write k for thousands, and M for millions.`);
    fill(echo, input.value ? input.validationMessage || read : example);
  });
  return { input, element: field(label, input, echo), value: () => amountIn(input.value) };
}
