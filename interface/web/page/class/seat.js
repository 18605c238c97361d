/** A student's seat in a shared season. */

import { button, notify, Refusal, submit, withProgress } from "../shared/actions.js";
import { fill, h, region } from "../shared/dom.js";
import { field, form, select, textInput } from "../shared/fields.js";
import { card, columns, details, muted, p, table, titleBar, turnTo } from "../shared/layout.js";
import { date, hours } from "../shared/words.js";
import { clockRegion, mishapRegion } from "./clock.js";
import { debrief } from "./debrief.js";
import { messageList } from "./messages.js";
import { rolePanel, STAKES } from "./roles.js";

/** @import { Act, Amounts, Ask, Holders, Message, SeatToday, SharedReplies, SharedStatus } from "./types" */

const PRACTICE = "A practice morning, on other fish. It has no timer, and nothing counts.";
const FIRST_MORNING =
  " The first morning comes before the fish. Rules then run the quiet days until the main fishery opens.";

/** @param {Ask<SharedReplies>} ask @param {Act} act */
export function sharedSeat(ask, act) {
  const [clock, mishaps, company] = [clockRegion(), mishapRegion(), region(companyTable)];
  const element = h("div", { class: "desk" });
  /** @type {ReturnType<typeof seatInPlay> | undefined} */
  let playing;
  let showing = "";

  /** When the seat, the stage or the morning has changed. @param {SharedStatus} status */
  async function show(status) {
    const { bay, seat } = status;
    const heading = () => [titleBar(seat, `Bay ${bay}`, clock.element), mishaps.element];
    const inLobby = () => fill(element, heading(), lobby(status, company.element, practise));
    async function practise() {
      const parts = await withProgress("Finding some fish", () => practice(ask, inLobby));
      if (showing.includes('"lobby"')) fill(element, heading(), parts);
    }
    if (status.clock.stage === "lobby") inLobby();
    else if (status.clock.stage === "over") {
      fill(element, heading(), muted("The debrief is being worked out."));
      const results = await debrief(ask);
      fill(element, heading(), results);
    } else {
      const today = await ask("morning");
      if (playing?.bay !== bay || playing.seat !== seat) {
        playing = seatInPlay(ask, act, status, today, company.element);
        fill(element, heading(), playing.parts);
      }
      playing.showMorning(today);
    }
  }

  async function refresh() {
    const status = await ask("status");
    const { stage, day } = status.clock;
    const wanted = JSON.stringify([status.bay, status.seat, stage, day]);
    if (stage === "over") clock.show(status.clock); // At once, since the debrief is slow.
    if (wanted !== showing) await show(status);
    showing = wanted;
    clock.show(status.clock);
    mishaps.show(stage === "playing" ? status.clock.mishaps : []);
    company.show(status.holders);
    playing?.showStatus(status);
    return status;
  }
  return { element, refresh };
}

/** @param {Holders} holders */
function companyTable(holders) {
  const rows = Object.entries(holders).map(([seat, names]) => [
    seat,
    names.join(", ") || "its rule",
  ]);
  return table("Who is in your bay", ["Seat", "Held by"], rows, { class: "words" });
}

/** A morning with no timer, on other fish, and then what came of it. @param {Ask<SharedReplies>} ask @param {() => void} back */
async function practice(ask, back) {
  const note = h("p", { class: "mishap", role: "status" }, PRACTICE);
  const first = await ask("practice");
  const noWhatIf = {
    ...first.morning,
    aids: first.morning.aids.filter((aid) => aid !== "what-if"),
  };
  const ready = submit("Ready", async () => {
    panel.show(
      await withProgress("Fishing", () => ask("practice", { day: 1, values: panel.values() })),
    );
    fill(note, "This is the next morning. See what has changed: that is all there is to a move.");
    ready.hidden = true;
    note.scrollIntoView({ block: "center" });
  });
  /** @type {ReturnType<typeof rolePanel>} */
  const panel = rolePanel({ ...first, morning: noWhatIf }, () => ask("what_if"), {
    send: ready,
    buttons: button("End the practice", back),
  });
  panel.show(first);
  return [note, panel.element];
}

/** @param {SharedStatus} status @param {Element} company @param {() => unknown} practise */
function lobby({ brief, role }, company, practise) {
  const words = [brief, STAKES[role], "The season starts when your teacher says."];
  return columns(
    card(
      "Your seat",
      words.map((each) => h("p", { class: "typed" }, each)),
      button("Try a practice morning", practise, { class: "primary" }),
    ),
    card("Your bay", company),
  );
}

/** The seat's panel, and the word in the bay. They last all season, so a half-written petition is kept.
 * @param {Ask} ask @param {Act} act @param {SharedStatus} status @param {SeatToday} today @param {Element} company */
function seatInPlay(ask, act, status, today, company) {
  const { bay, seat, role } = status;
  const day = () => today.morning.day;
  const sentence = textInput(200, { required: false });
  let refusedOn = -1;
  /** A move that is not used is said so, until the student has read it. @param {Amounts} values */
  async function move(values) {
    const made = day();
    try {
      await act("move", { day: made, bay, seat, values, text: sentence.value });
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 409)) throw error;
      refusedOn = made;
      notify("unused", `Your move for ${date(today.bay, made)} was not used. ${error.message}`);
    }
  }
  const missed = region((/** @type {number | null} */ when) => missedNote(when, today));
  const intro = p(STAKES[role], FIRST_MORNING);
  const sent = region(
    (/** @type {[SharedStatus["move"], boolean]} */ [made, refused]) =>
      sentNote(made, refused, role),
    { class: "answer", role: "status" },
  );
  const announcements = h("div");
  const petitions = region((/** @type {Message[]} */ all) => petitionList(all, seat, today), {
    "aria-live": "polite",
  });
  const petition = petitionForm(status, today, (fields) =>
    act("petition", { day: day(), ...fields }),
  );
  const background = [
    details("Who is in your bay", company),
    details("What you play for", p(STAKES[role])),
  ];
  /** @type {ReturnType<typeof rolePanel>} */
  const panel = rolePanel(today, (values, days) => ask("what_if", { day: day(), values, days }), {
    send: submit("Ready", () => move(panel.values())),
    buttons: button("Leave today to the rule", () => move({})),
    entries: role === "manager" && field("A sentence with your announcement (optional)", sentence),
    aside: [
      sent.element,
      card("Word in the bay", announcements, petitions.element, petition, background),
    ],
  });

  /** @param {SeatToday} now */
  function showMorning(now) {
    today = now;
    sentence.value = "";
    intro.hidden = day() > 0;
    fill(announcements, announcementList(now));
    panel.show(now);
    panel.decision.hidden = false;
    if (!petition.contains(document.activeElement)) turnTo(panel.decision);
  }

  /** @param {SharedStatus} now */
  function showStatus(now) {
    panel.decision.hidden = now.moved;
    sent.show([now.move, refusedOn === day()]);
    missed.show(now.missed);
    petitions.show(now.petitions);
  }
  return { bay, seat, showMorning, showStatus, parts: [intro, missed.element, panel.element] };
}

/** @param {number | null} day @param {SeatToday} today */
function missedNote(day, { bay }) {
  if (day === null) return null;
  return h(
    "p",
    { class: "mishap" },
    `No move came in time on ${date(bay, day)}, so the rule decided.`,
  );
}

/** @param {SharedStatus["move"]} made @param {boolean} refused @param {string} role */
function sentNote(made, refused, role) {
  if (!made) return null;
  const whose =
    made.own && !refused ? "Your move is saved" : "A teammate moved first, and that move counts";
  const opened = Object.entries(made.values).map(([area, amount]) => `${area} ${hours(amount)}`);
  let what = "";
  if (!opened.length) what = ": the rule decides";
  else if (role === "manager") what = `: ${opened.join(", ")}`;
  return h("p", { class: "sent" }, `${whose}${what}. Waiting for the others.`);
}

/** @param {SeatToday} today */
const announcementList = ({ bay, announcements }) =>
  messageList(announcements, ({ seat, day }) => `${seat}, ${date(bay, day)}`);

/** @param {Message[]} petitions @param {string} seat @param {SeatToday} today */
function petitionList(petitions, seat, { bay }) {
  return messageList(petitions, ({ from, to, day }) => {
    const other = to === seat ? `From the ${from}` : `To the ${to}`;
    return `${other}, ${date(bay, day)}`;
  });
}

/** @param {SharedStatus} status @param {SeatToday} today @param {(fields: object) => Promise<void>} send */
function petitionForm({ seat, holders }, { seats }, send) {
  const others = Object.keys(seats).filter(
    (name) => seats[name].role === "manager" && name !== seat,
  );
  const firstHeld = others.find((name) => holders[name].length);
  const to = select(others, firstHeld);
  const text = textInput(200);
  async function petition() {
    await send({ seat: to.value, text: text.value });
    text.value = "";
  }
  const entries = form(
    field("To", to, "A rule does not read petitions."),
    field("What you ask", text),
    submit("Send the petition", petition),
  );
  return h("div", { hidden: !others.length }, details("Petition a manager", entries));
}
