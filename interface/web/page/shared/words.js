/** Numbers and dates as people say them. */

/** Three significant digits, as in the terminal: 1.25M, 590k, 42. @param {number} amount */
export function short(amount) {
  for (const [unit, mark] of /** @type {const} */ ([
    [1e9, "B"],
    [1e6, "M"],
    [1e3, "k"],
  ])) {
    const value = Math.abs(amount / unit);
    if (value >= 0.9995)
      return (amount / unit).toFixed(value < 9.995 ? 2 : value < 99.95 ? 1 : 0) + mark;
  }
  return String(Math.round(amount));
}

/** For round numbers: 1.5M, not 1.50M. @param {number} amount */
export const round = (amount) =>
  short(amount)
    .replace(/(\.\d*?)0+(?=\D)/, "$1")
    .replace(/\.(?=\D)/, "");

/** @param {{lower: number, upper: number}} goal */
export const range = ({ lower, upper }) =>
  lower === upper ? round(lower) : `${round(lower)}–${round(upper)}`;

/** @param {string} words */
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** @param {number} amount */
export const hours = (amount) => `${Number(amount.toFixed(1))} h`;

/** @param {number} count @param {string} noun */
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Made once, since making one takes far longer than writing a date. */
const DATES = {
  long: new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "long", timeZone: "UTC" }),
  short: new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" }),
};

/** @param {{firstDate: string}} bay @param {number} day @param {"long" | "short"} [month] */
export const date = (bay, day, month = "long") =>
  DATES[month].format(Date.parse(bay.firstDate) + day * 86_400_000);

/** Where an amount lies against a range. @param {number} amount @param {{lower: number, upper: number}} range */
export function standing(amount, { lower, upper }) {
  if (amount < lower) return "below";
  return amount > upper ? "above" : "within";
}

/** @param {number[]} amounts */
export const sum = (amounts) => amounts.reduce((a, b) => a + b, 0);

/** @param {number[]} amounts */
export function toDate(amounts) {
  let total = 0;
  return amounts.map((each) => (total += each));
}

/** Like `Map.groupBy`, which Safari lacks before 17.4.
 * @template T @param {T[]} items @param {(item: T) => string} keyOf @returns {[string, T[]][]} */
export function grouped(items, keyOf) {
  const keys = [...new Set(items.map(keyOf))];
  return keys.map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

/** @param {number} value @param {number} [least] @param {number} [most] */
export const clamp = (value, least = 0, most = 1) => Math.min(Math.max(value, least), most);

/** A stake, in dollars or points. @param {number} value @param {string} unit */
export function inUnit(value, unit, signed = false) {
  const size = Math.round(Math.abs(value));
  const sign = !size ? "" : value < 0 ? "−" : signed ? "+" : "";
  return sign + (unit === "dollars" ? `$${short(size)}` : plural(size, "point"));
}
