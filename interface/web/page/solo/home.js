/** The home page, and the screen that only watches. */

import { button } from "../shared/actions.js";
import { download, h } from "../shared/dom.js";
import { fileInput } from "../shared/files.js";
import {
  closeDialogs,
  details,
  dialog,
  link,
  list,
  muted,
  p,
  row,
  section,
  showScreen,
  strong,
  titleBar,
} from "../shared/layout.js";
import { loopingReplay, replay } from "../shared/replay.js";
import { explained } from "../shared/terms.js";
import { grouped } from "../shared/words.js";
import { askForName, fieldsOf, offerGame, openFile, quickStart, scenariosOf } from "./new-game.js";
import { forget, savedGames } from "./shelf.js";
import { ask, menu } from "./transport.js";

/** @import { Menu, Saved, Screen } from "./types" */

const PITCH =
  "Forty million salmon will come home to Bristol Bay, Alaska, in about three weeks. Each morning you decide how long the boats may fish. Let enough fish up the river to spawn, and catch the rest.";

const YEARS_SHOWN = 8;

/** @type {Screen} */
export async function homeScreen() {
  const offers = await menu();
  const sections = [
    assignments(offers),
    yourGames(),
    scenarios(offers),
    realYears(offers),
    lessons(offers),
  ];
  return () =>
    showScreen("Manage a salmon run", hero(offers), h("div", { class: "page" }, sections));
}

/** @param {Menu} offers */
function hero({ scenarios, shown }) {
  const pitch = h(
    "div",
    { class: "pitch" },
    h("h1", {}, "Manage the world's largest sockeye run"),
    p(explained(PITCH)),
    p(strong("The trouble is that you count the fish days after they pass the nets.")),
    row(
      button("Play a season", () => quickStart(scenarios[0]), { class: "primary large" }),
      link("New to this? Start here", "#learn", "button large"),
    ),
    muted("A season takes about ten minutes, and saves itself."),
  );
  return h("section", { class: "hero" }, pitch, loopingReplay(shown.bay, shown.truth));
}

/** @param {string} title @param {string} words */
const titled = (title, words) => [strong(title), h("span", { class: "muted" }, words)];

/** @param {Menu} offers */
function assignments(offers) {
  const choices = offers.assignments.map(({ title, brief, game }) =>
    button(titled(title, brief), () => askForName(title, game), { class: "choice" }),
  );
  return choices.length > 0 && section("From your teacher", list(choices, "choices"));
}

/** @param {Menu} offers */
function scenarios(offers) {
  return grouped(scenariosOf(offers), (offer) => offer.group).map(([group, own]) => {
    const choices = own.map((offer) =>
      button(titled(offer.title, offer.about), () => offerGame(offer), { class: "choice" }),
    );
    return section(group, list(choices, "choices"));
  });
}

/** @param {Menu} offers */
function realYears({ real: { scenario, years } }) {
  if (!scenario) return null;
  const choices = years.map(({ year, about }) => {
    const offer = { ...scenario, title: "Play against the real managers" };
    return button(titled(`${year}`, about), () => offerGame(offer, year), { class: "choice" });
  });
  const earlier = choices.splice(YEARS_SHOWN);
  return section(
    "Play against the real managers",
    muted("The fish come as they did that year. At the end, you see what really happened."),
    list(choices, "choices"),
    earlier.length > 0 && details("Earlier years", list(earlier, "choices")),
  );
}

/** @param {Menu} offers */
function lessons(offers) {
  const choices = offers.lessons.map(({ number, title, adds }) => {
    const words = adds.length ? `Adds ${adds.join(", ")}.` : "No error at all.";
    return link(titled(`${number}. ${title}`, words), `#lesson?number=${number}`, "choice");
  });
  const about =
    "Why are goals missed? Each lesson makes the job harder in a new way, and takes ten minutes.";
  return section("Lessons", muted(about), list(choices, "choices"));
}

function yourGames() {
  const chooser = fileInput({ hidden: true }, ([file]) => openFile(file));
  const open = button("Open a file…", () => chooser.click());
  const heading = h("div", { class: "row apart" }, h("h2", {}, "Your games"), open, chooser);
  const games = savedGames().map((saved) => [
    link(titled(saved.title, saved.state), `#play?game=${saved.id}`),
    button("Download", () => download(saved.file, saved.game), {
      "aria-label": `Download ${saved.title}`,
    }),
    button("Delete", () => askToDelete(saved), { "aria-label": `Delete ${saved.title}` }),
  ]);
  const fragile =
    "Games are saved only in this browser. Safari deletes them after seven days without a visit, so download any that you need.";
  const none = "None yet. You can open a game that you downloaded, or a file from your teacher.";
  return h(
    "section",
    {},
    heading,
    games.length ? [list(games, "games"), muted(fragile)] : muted(none),
  );
}

/** @param {Saved} saved */
function askToDelete({ id, title }) {
  function remove() {
    forget(id);
    dispatchEvent(new HashChangeEvent("hashchange"));
  }
  const choices = [button("Keep it", closeDialogs), button("Delete", remove, { class: "primary" })];
  dialog("Delete this game?", p(title), row(choices));
}

/** @type {Screen} */
export async function watchScreen(given, progress) {
  const offers = await menu();
  const { bay, truth, stocks } = given.size
    ? await ask("watch", await fieldsOf(given, scenariosOf(offers)), progress)
    : offers.shown;
  const name = given.get("scenario") ?? (given.size ? scenariosOf(offers)[0].name : "realistic");
  const title = scenariosOf(offers).find((offer) => offer.name === name)?.title ?? name;
  const about =
    "A rule manages every district. You see all the fish, but the rule sees only the counts and the catch.";
  const bar = titleBar(`Watch a season: ${title}`, explained(about));
  return () => {
    const season = replay(bay, truth, stocks[0]);
    showScreen("Watch a season", h("div", { class: "wide" }, bar, season.element));
  };
}
