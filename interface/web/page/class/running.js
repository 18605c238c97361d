/** The teacher's controls for running a shared season, or a sealed assignment. */

import { button, submit } from "../shared/actions.js";
import { h, region } from "../shared/dom.js";
import { field, fieldRow, form, numberInput, select, setOptions } from "../shared/fields.js";
import { card, details, link, list, p, row, strong } from "../shared/layout.js";
import { date } from "../shared/words.js";
import { clockRegion, mishapLine } from "./clock.js";
import { deadlineForm, moment } from "./deadline.js";
import { messageList } from "./messages.js";

/** @import { Act, Clock, Desk, SealedDesk, SharedDesk } from "./types" */

/** @param {Act} act @param {SharedDesk} desk */
export function seasonControls(act, desk) {
  /** An order about the morning that the desk is showing. @type {Act} */
  const actToday = (order, fields) => act(order, { day: desk.clock.day, ...fields });
  const clock = clockRegion();
  const buttons = region(() => clockButtons(actToday, desk.clock), { class: "row" });
  const timer = details("Change the timer", timerForm(act, desk.clock));
  const settings = h("div", {}, timer, details("Spring an event", mishapForm(actToday, desk)));
  const [sprung, messages] = [region(list), region(() => latestMessages(desk))];
  const said = details("The latest announcements and petitions", messages.element);

  /** @param {Desk} now */
  function show(now) {
    if (now.kind === "shared") desk = now;
    const { stage, paused, day } = desk.clock;
    settings.hidden = stage === "over";
    clock.show(desk.clock);
    buttons.show([stage, paused]);
    sprung.show(
      desk.sprung.map((each) => [each.felt > day && "Still to come: ", mishapLine(each)]),
    );
    messages.show(desk.messages);
  }
  const element = card(
    "The season",
    clock.element,
    buttons.element,
    settings,
    sprung.element,
    said,
  );
  return { element, show };
}

/** @param {Act} act @param {Clock} clock */
function clockButtons(act, { stage, paused }) {
  if (stage === "lobby")
    return button("Start the season", () => act("start"), { class: "primary" });
  if (stage === "over") return p("The debrief is on the projector, and on every student's page.");
  const finish = () => confirm("Leave the rest of the season to the rules?") && act("finish");
  return [
    button("Next morning", () => act("advance"), { class: "primary" }),
    button(paused ? "Resume" : "Pause", () => act("pause", { on: !paused })),
    button("End the season", finish),
  ];
}

/** @param {Act} act @param {Clock} clock */
function timerForm(act, clock) {
  const seconds = numberInput(0, 3600, { value: clock.seconds });
  return form(
    field("Seconds for each morning", seconds, "0 is no timer."),
    submit("Set the timer", () => act("timer", { seconds: seconds.valueAsNumber })),
  );
}

/** @param {Act} act @param {SharedDesk} desk */
function mishapForm(act, { places }) {
  const kind = select(
    Object.entries({ tower: "A tower washes out", plant: "A plant breaks down" }),
  );
  const place = select(places.tower);
  const days = numberInput(1, 14, { value: 3 });
  kind.addEventListener("change", () => setOptions(place, places[kind.value]));
  const spring = () =>
    act("spring", { mishap: kind.value, place: place.value, days: days.valueAsNumber });
  return form(
    field("What", kind),
    fieldRow(field("Where", place), field("For how many days", days)),
    submit("Spring it in every bay", spring),
  );
}

/** @param {SharedDesk} desk */
const latestMessages = (desk) =>
  messageList(
    desk.messages,
    ({ bay, day, from, to }) => `${date(desk, day)}, bay ${bay}, ${from}${to ? ` to ${to}` : ""}`,
  );

/** @param {Act} act @param {SealedDesk} first */
export function sealedControls(act, first) {
  const question =
    "End everybody's play for good, and let them download their games with the true fish?";
  const end = button("End play and show the fish", () => confirm(question) && act("release"));
  const seal = region(
    (/** @type {[boolean, boolean, number | null]} */ [released, returned, due]) => [
      p(
        released
          ? "Play has ended, and students can download their games."
          : [
              "Students play in their own time, and the fish stay on this server. ",
              due && strong(`Due ${moment(due)}.`),
            ],
      ),
      row(
        link("Mark the answers", `#mark=${first.code}`),
        button(returned ? "Hide marks from students" : "Show marks to students", () =>
          act("return_marks", { on: !returned }),
        ),
        !released && end,
      ),
    ],
  );
  const hint = "In your own time zone. Leave it empty for none. For an extension, press Manage.";
  const deadline = deadlineForm("Deadline", hint, first.due, (due) => act("deadline", { due }));
  const show = (/** @type {Desk} */ desk) =>
    "released" in desk && seal.show([desk.released, desk.returned, desk.due]);
  return {
    element: card("The assignment", seal.element, details("Change the deadline", deadline)),
    show,
  };
}
