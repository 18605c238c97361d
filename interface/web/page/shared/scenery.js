/** The part of the map that does not change from day to day, and where everything else goes. */

import { s } from "./dom.js";
import { around, overlap, pathOf, projection, roomFor, route, smooth } from "./geometry.js";
import { glyph } from "./glyphs.js";
import { clamp } from "./words.js";

/** @import { Bay, Point } from "./types" */
/** @import { Box } from "./geometry.js" */
/** @typedef {ReturnType<typeof scenery>} Scenery */
/** @typedef {ReturnType<typeof viewOf>} View */
/** @typedef {ReturnType<typeof waters>} Waters */

/**
 * @param {Bay} bay @param {number} width @param {number} height
 * @param {string[]} mine districts that are the player's @param {boolean} close whether to show only those
 */
export function scenery(bay, width, height, mine, close) {
  const view = viewOf(bay, width, height, mine, close);
  /** What labels keep clear of. First, the date and a button. @type {Box[]} */
  const taken = [
    { x: 0, y: 0, width: 135, height: 44 },
    { x: 0, y: height - 46, width: 112, height: 46 },
  ];
  const places = waters(bay, view, taken);
  const labels = placeLabels(places, view, taken);
  return {
    ...view,
    ...places,
    labels,
    names: placeNames(bay, view, taken),
    ...drawing(bay, places, view),
  };
}

/** What is in the frame, and how large things are drawn.
 * @param {Bay} bay @param {number} width @param {number} height @param {string[]} mine @param {boolean} close */
function viewOf(bay, width, height, mine, close) {
  const { map } = bay;
  const size = clamp(Math.min(width / 600, height / 560) * (close ? 1.2 : 1), 0.85, 1.9);
  const cramped = width < 480 && bay.districts.length > 1 && !close;
  const shown = bay.districts.filter(({ name }) => !close || mine.includes(name));
  const rivers = bay.stocks.filter((stock) => shown.some(({ name }) => name === stock.district));
  const places = [
    ...shown.flatMap(({ name }) => map.districts[name]),
    ...rivers.flatMap(({ name }) => map.rivers[name]),
  ];
  const alone = shown.length === 1;
  if (bay.districts.length === 1) places.push(map.sea[map.sea.length - 1]);
  const margin = alone
    ? [(close ? 0.22 : 0.17) * width, (close ? 0.2 : 0.15) * height]
    : [(cramped ? 0.09 : 0.12) * width, 0.105 * height];
  const project = projection(places, width, height, [margin[0], margin[1]]);
  const pixels = (/** @type {Point[]} */ line) => line.map(project);
  const grain = size * (alone ? (width < 480 ? 1.2 : 1.6) : cramped ? 0.85 : 1);
  const radius = 29 * grain * (alone ? 1.2 : 1);
  const frame = { x: 4, y: 4, width: width - 8, height: height - 8 };
  return { width, height, mine, close, cramped, size, grain, radius, frame, project, pixels };
}

/** The fishing grounds and the rivers, in pixels. @param {Bay} bay @param {View} view @param {Box[]} taken */
function waters(bay, { mine, close, grain, radius, project, pixels }, taken) {
  const { map } = bay;
  const grounds = bay.districts.map(({ name }) => {
    const river = bay.stocks.find((stock) => stock.district === name)?.name ?? "";
    const mouth = map.rivers[river]?.[0] ?? map.districts[name][0];
    const [middle, landing = project(mouth)] = pixels(map.districts[name]);
    taken.push(around(middle, 2 * radius), around(landing, 26 * grain));
    const approach = route(smooth([...pixels(map.sea), middle]));
    return {
      name,
      middle,
      landing,
      approach,
      mine: mine.includes(name),
      shown: !close || mine.includes(name),
    };
  });
  const streams = bay.stocks.map(({ name, district }) => {
    const ground = grounds[bay.districts.findIndex((each) => each.name === district)];
    const line = smooth([ground.middle, ...pixels(map.rivers[name])]);
    const [upriver, tower] = [route(line), line[line.length - 1]];
    for (let share = 0.1; share <= 1; share += 0.05)
      taken.push(around(/** @type {Point} */ (upriver(share).slice(0, 2)), 12 * grain));
    taken.push(around([tower[0], tower[1] - 9 * grain], 22 * grain, 30 * grain));
    return {
      name,
      ground,
      upriver,
      tower,
      line: smooth(pixels([map.rivers[name][0], ...map.rivers[name]])),
    };
  });
  return { grounds, streams };
}

/** Room for each ground's and river's label. @param {Waters} waters @param {View} view @param {Box[]} taken */
function placeLabels({ grounds, streams }, { mine, cramped, size, grain, radius, frame }, taken) {
  const inOrder = [...streams].sort((a, b) => Number(b.ground.mine) - Number(a.ground.mine));
  const detailed = (/** @type {{mine: boolean}} */ ground) =>
    !cramped || (ground.mine && mine.length === 1);
  /** @type {Map<object, {box: Box, detailed: boolean}>} */
  const labels = new Map();
  for (const stream of inOrder.filter((each) => each.ground.shown)) {
    const full = detailed(stream.ground);
    const wide = full ? Math.max(96, 54 + 7.2 * stream.name.length) : 12 + 7.4 * stream.name.length;
    const tall = full ? 39 : 19;
    const others = streams.filter((each) => each !== stream).map((each) => each.tower);
    const box = roomFor(stream.tower, [wide * size, tall * size], 10 * grain, frame, taken, others);
    labels.set(stream, { box, detailed: full });
  }
  for (const ground of grounds.filter((each) => each.shown && detailed(each))) {
    const others = grounds.filter((each) => each !== ground).map((each) => each.middle);
    const wide = Math.max(128, 16 + 7.2 * ground.name.length);
    const box = roomFor(ground.middle, [wide * size, 38 * size], radius + 8, frame, taken, others);
    labels.set(ground, { box, detailed: true });
  }
  return labels;
}

/** The names of places for which there is still room. @param {Bay} bay @param {View} view @param {Box[]} taken */
function placeNames({ map }, { size, frame, project }, taken) {
  return Object.entries(map.labels).flatMap(([text, place]) => {
    const box = around(project(place), 8.4 * size * text.length, 14 * size);
    const clear =
      overlap(box, frame) > 0.99 * box.width * box.height &&
      !taken.some((other) => overlap(box, other));
    return clear ? [{ text, at: project(place) }] : [];
  });
}

/** @param {Bay} bay @param {Waters} waters @param {View} view */
function drawing({ map }, { grounds, streams }, { width, height, grain, pixels }) {
  const outlines = (/** @type {Point[][]} */ lines) =>
    lines.map((line) => `${pathOf(smooth(pixels(line), true))}Z`).join("");
  const coast = outlines(map.land);
  const courses = streams.map(({ line }) => pathOf(line)).join("");
  const land = s("path", { class: "land", d: coast });
  const picture = [
    s("rect", { class: "sea", width, height }),
    [60, 36, 20, 12, 7, 4].map((reach) =>
      s("path", { class: "shallows", d: coast, "stroke-width": reach * grain }),
    ),
    [40, 32, 25, 20, 16, 13, 10].map((wide) =>
      s("path", { class: "estuary", d: courses, "stroke-width": wide * grain }),
    ),
    land,
    s("path", {
      class: "stream",
      "stroke-width": 2.2 * grain,
      d: map.streams.map((line) => pathOf(smooth(pixels(line)))).join(""),
    }),
    s("path", { class: "lake", d: outlines(map.lakes) }),
    s("path", {
      class: "stream",
      "stroke-width": 8 * grain,
      d: courses,
    }),
    grounds.map(({ landing }) => glyph("plant", landing, 0.9 * grain)),
    streams.map(({ tower }) => glyph("tower", [tower[0], tower[1] - 4 * grain], grain)),
  ];
  return { picture, land };
}
