/** The teacher's desk for a course: its activities, its roll and its grades. */

import { button, submit, withProgress } from "../shared/actions.js";
import { download, fill, h, region } from "../shared/dom.js";
import { field, form, textInput } from "../shared/fields.js";
import { encoded, fileInput } from "../shared/files.js";
import { card, columns, details, link, muted, p, row, showPage, table } from "../shared/layout.js";
import { plural, sum } from "../shared/words.js";
import { deleteButton, joiningCard, sheetTable } from "./class-desk.js";
import { poller } from "./link.js";
import { KINDS } from "./new-class.js";
import { studentRoll } from "./roll.js";

/** @import { Ask, CourseDesk } from "./types" */

/** @param {Ask} ask @param {CourseDesk} first */
export async function courseDesk(ask, first) {
  const { act, poll } = poller(ask);
  const activities = region(activityTable);
  const roll = studentRoll(ask, act, first);
  const joining = await joiningCard(ask, act, first.course);
  async function step() {
    const desk = /** @type {CourseDesk} */ (await ask("desk"));
    activities.show(desk.activities);
    roll.show(desk);
    joining.show(desk.locked);
    return 3;
  }
  const add = p(link("Add an activity", `#add=${first.course}`));
  showPage(
    first.title,
    p(link("All courses", "#")),
    columns(card("Activities", activities.element, add), joining.element),
    columns(rollCard(ask), recordsCard(ask, first)),
    gradesCard(ask, first.course),
    roll.element,
  );
  poll(joining.element, step, () => (location.hash = ""));
}

/** @param {CourseDesk["activities"]} activities */
function activityTable(activities) {
  const rows = activities.map(({ title, code, kind, hidden, started, weights }) => [
    link(title, `#class=${code}`),
    KINDS[kind],
    hidden ? "Not published" : started ? "Started" : "Published",
    sum(Object.values(weights)),
  ]);
  const headings = ["Title", "Kind", "Now", "Weight"];
  return rows.length > 0 && table("Activities", headings, rows, { class: "words" });
}

/** @param {Ask} ask */
function rollCard(ask) {
  const pasted = h("textarea", { required: true, rows: 3 });
  const note = h("p", { role: "status" });
  /** @param {object} list */
  async function enrol(list) {
    const { listed } = await ask("roll", list);
    fill(note, `Read ${plural(listed, "student")}. Only those on the roll can now join.`);
    pasted.value = "";
  }
  const upload = async (/** @type {File[]} */ files) => enrol({ files: await encoded(files) });
  const book = "As Canvas or Moodle exports it, in CSV. You get it back with one more column.";
  return card(
    "The roll",
    form(
      field("Your gradebook", fileInput({ accept: ".csv,.tsv,.txt" }, upload), book),
      field("Or paste a list", pasted, "A student on each line: a name, and an ID if you like."),
      submit("Add to the roll", () => enrol({ text: pasted.value })),
    ),
    note,
  );
}

/** @param {Ask} ask @param {string} code */
function gradesCard(ask, code) {
  const shown = h("div", { class: "marks" });
  async function showGrades() {
    const sheet = await ask("grades");
    const empty = sheet.rows.filter(({ grade }) => grade === null).length;
    const lacks = sheet.gradebook?.lacks ?? [];
    fill(
      shown,
      empty > 0 && p(`Grades that are empty until all their answers are marked: ${empty}.`),
      lacks.length > 0 && p(`Not in your gradebook, and so not in its file: ${lacks.join("; ")}.`),
      sheetTable("Grades", sheet),
    );
    return sheet;
  }
  async function save() {
    const { gradebook, csv } = await showGrades();
    download(
      gradebook ? `graded-${gradebook.name}` : `grades-${code}.csv`,
      `\uFEFF${gradebook?.csv ?? csv}`,
    );
  }
  return card(
    "Grades",
    muted("Out of 100, by the weights of the published activities. Work not done counts as 0."),
    row(button("Show the grades", showGrades), button("Download the gradebook", save)),
    shown,
  );
}

/** @param {Ask} ask @param {CourseDesk} desk */
function recordsCard(ask, { title, course }) {
  const [next, given] = [textInput(80, { value: title }), h("p", { role: "status" })];
  async function copy() {
    const made = await withProgress("Copying", () => ask("copy", { name: next.value }));
    location.hash = `class=${made.code}`;
  }
  /** @param {boolean} on */
  async function invite(on) {
    const { key } = await ask("assistant", { on });
    const address = key && h("code", {}, new URL(`desk.html#${key}`, location.href).href);
    fill(given, address, " Any earlier link has stopped working.");
  }
  const save = async () => download(`course-${course}.json`, (await ask("export")).file);
  const hint = "The copy has the activities, unpublished, and no students.";
  return card(
    "This course",
    details(
      "Copy it for next year",
      form(field("The copy's title", next, hint), submit("Copy the course", copy)),
    ),
    details(
      "An assistant",
      p("The link opens this course alone. An assistant can run and mark it, but not delete it."),
      row(
        button("Make a link", () => invite(true)),
        button("Withdraw the link", () => invite(false)),
      ),
      given,
    ),
    row(button("Export the course", save), deleteButton(ask, "Delete the course", title)),
  );
}
