/** The teacher's way in: the secret, and then the list of courses. */

import { attempt, button, Refusal, submit, withProgress } from "../shared/actions.js";
import { field, form, textInput } from "../shared/fields.js";
import { fileInput } from "../shared/files.js";
import { card, columns, details, link, list, p, showPage } from "../shared/layout.js";
import { classDesk } from "./class-desk.js";
import { courseDesk } from "./course-desk.js";
import { asker, deskKey, storeKey } from "./link.js";
import { markingView } from "./marking.js";
import { activityForm } from "./new-class.js";

/** @import { Ask } from "./types" */

const TITLE = "Teacher's desk";
let key = deskKey();

/** A key that does not work never takes the place of one that does. @param {string} given */
async function signIn(given) {
  history.replaceState(null, "", location.pathname); // Or it would show on the projector.
  try {
    const { assistant } = await asker("", given)("classes");
    storeKey(assistant ? "assistant" : "teacher", given);
    key = given;
  } finally {
    await start();
  }
}

function signOut() {
  for (const role of ["teacher", "assistant"]) storeKey(role, "");
  key = "";
  askForSecret();
}

function askForSecret() {
  const typed = textInput(500, { type: "password" });
  const open = submit("Open the desk", () => signIn(typed.value.trim().split("#").at(-1) ?? ""));
  const hint = "It is the end of the link that the server prints when it starts.";
  showPage(TITLE, card("Sign in", form(field("The teacher's secret", typed, hint), open)));
}

/** @param {Ask} ask */
function newCourse(ask) {
  const title = textInput(80);
  const open = (/** @type {{code: string}} */ { code }) => (location.hash = `class=${code}`);
  /** Only the activities are sent: the students' work can be very large. @param {File[]} files */
  async function bringIn([file]) {
    const whole = await new Response(file).json().catch(() => null);
    const { kind, format, title, activities } = whole ?? {};
    const text = JSON.stringify({ kind, format, title, activities, class: whole?.class });
    open(await withProgress("Setting it up", () => ask("import_course", { text })));
  }
  const create = () => ask("new_course", { name: title.value }).then(open);
  const hint = "It brings the activities, and not the students or their work.";
  return card(
    "A new course",
    form(field("The course's title", title), submit("Create the course", create)),
    p(),
    field("Or import an exported course", fileInput({ accept: ".json" }, bringIn), hint),
  );
}

async function showCourses() {
  const ask = asker("", key);
  const offers = await ask("classes");
  const courses = offers.courses.map(({ code, title }) => {
    const own = offers.classes.filter((each) => each.course === code).reverse();
    const links = own.map((each) => link(each.title, `#class=${each.code}`));
    return [link(title, `#class=${code}`), list(links)];
  });
  const yours = card(
    "Your courses",
    courses.length ? list(courses) : p("None yet."),
    p(link("The printable worksheet", "worksheet.html")),
    button("Sign out", signOut),
  );
  if (offers.assistant) return showPage(TITLE, yours);
  const single = details("Set it up", await activityForm(ask, offers));
  showPage(TITLE, columns(yours, newCourse(ask)), card("One activity, with no roll", single));
}

/** @param {string} view @param {string} code */
async function showView(view, code) {
  const ask = asker(code, key);
  if (view === "mark") return markingView(ask, code);
  const desk = await ask("desk");
  if (view === "class")
    return desk.kind === "course" ? courseDesk(ask, desk) : classDesk(ask, desk);
  const editing = view === "edit" ? await ask("form") : undefined;
  const entries = await activityForm(ask, await ask("classes"), editing);
  const back = p(link("Back, without saving", `#class=${code}`));
  showPage(desk.title, back, card(editing ? "Edit the activity" : "A new activity", entries));
}

/** @returns {Promise<void>} */
async function start() {
  const hash = location.hash.slice(1);
  const [, view = "class", code] = /^(?:(class|mark|edit|add)=)?(\w{6})$/.exec(hash) ?? [];
  if (hash && !code) return signIn(hash);
  if (!key) return askForSecret();
  try {
    await (code ? showView(view, code) : showCourses());
  } catch (error) {
    const refused = error instanceof Refusal && [401, 403].includes(error.status);
    if (code) await showCourses().catch(askForSecret);
    else if (refused) askForSecret();
    throw error;
  }
}

addEventListener("hashchange", () => attempt(start));
await attempt(start);
