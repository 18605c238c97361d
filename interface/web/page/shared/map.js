/** The map: what a manager knows on a morning, or a moment of the truth. */

import { fill, h, s, set, whenSized } from "./dom.js";
import { between, nearestIn } from "./geometry.js";
import { fish, glyph, stripes } from "./glyphs.js";
import { scenery } from "./scenery.js";
import { clamp, hours, short, sum } from "./words.js";

/** @import { Bay, Child, District, Goal, Morning, Plant, Point } from "./types" */
/** @import { Box } from "./geometry.js" */
/** @import { Scenery } from "./scenery.js" */
/**
 * @typedef {object} Scene
 * @property {string} words The same for those who cannot see it.
 * @property {number} day The day whose fishing is shown.
 * @property {number} time How far through that day, from 0 to 1.
 * @property {(Goal & {count: number, uncounted: number, towerOut: boolean})[]} stocks
 * @property {District[]} districts
 * @property {Plant[]} plants
 * @property {(scenery: Scenery) => Child} swimming
 * @property {(scenery: Scenery) => Child} [reports] Counts on their way to the managers.
 */

/** @param {Bay} bay @param {string[]} [mine] the districts to bring forward */
export function createMap(bay, mine = []) {
  // The scenery is a layer of its own, so that it is not painted again for every frame.
  const ground = s("svg", { "aria-hidden": "true" });
  const [moving, water, labels, post] = [s("g"), s("g"), s("g"), s("g")];
  const [pattern, striped] = stripes();
  const svg = s(
    "svg",
    { role: "img", "aria-label": "A map of the bay" },
    pattern,
    moving,
    water,
    labels,
    post,
  );
  /** @type {Scenery | undefined} */
  let places;
  /** @type {Scene | undefined} */
  let scene;
  let close = false;
  let labelled = "";
  const element = whenSized(h("div", { class: "map" }, ground, svg), layOut);

  function layOut() {
    const { clientWidth: width, clientHeight: height } = element;
    if (!width || !height) return;
    const { picture, names, land, size } = (places = scenery(bay, width, height, mine, close));
    for (const layer of [ground, svg])
      set(layer, { viewBox: `0 0 ${width} ${height}`, "font-size": 13 * size });
    fill(ground, picture);
    for (const { text, at } of names) {
      const ashore = land.isPointInFill(new DOMPoint(...at));
      ground.append(
        s("text", { class: ashore ? "place" : "place at-sea", x: at[0], y: at[1] }, text),
      );
    }
    labelled = "";
    if (scene) show(scene);
  }

  /** @param {Scene} now */
  function show(now) {
    scene = now;
    if (!places) return;
    const here = places;
    fill(
      water,
      here.grounds.map((_, row) => fishingGround(bay, here, row, now)),
    );
    fill(moving, now.swimming(here));
    fill(post, now.reports?.(here));
    const figures = JSON.stringify([now.day, now.stocks, now.words]);
    if (figures === labelled) return;
    labelled = figures;
    set(svg, { "aria-label": now.words });
    fill(
      labels,
      here.grounds.map((_, row) => districtLabel(here, row, now)),
      here.streams.map((_, row) => riverLabel(here, row, now, striped)),
    );
  }

  return {
    element,
    show,
    /** @param {Morning} morning */
    showMorning: (morning) => show(sceneOf(morning)),
    /** @param {string[]} districts @param {boolean} closeUp */
    focusOn(districts, closeUp) {
      [mine, close] = [districts, closeUp && districts.length > 0];
      layOut();
    },
  };
}

/** Yesterday's fishing, the counts, and outlines for the fish thought to be in the rivers. @param {Morning} morning @returns {Scene} */
function sceneOf(morning) {
  const unit = sum(morning.stocks.map((stock) => stock.goal)) / morning.stocks.length / 40 || 1;
  const counts = morning.stocks.map((stock) => `${stock.name} ${short(stock.count)}`).join(", ");
  return {
    words: `A map of what you know this morning. Counted so far: ${counts}.`,
    day: morning.day - 1,
    time: 0.3,
    stocks: morning.stocks.map((stock) => ({ ...stock, uncounted: stock.estimates?.inRiver ?? 0 })),
    districts: morning.districts,
    plants: morning.plants,
    swimming: ({ streams, grain }) =>
      morning.stocks.map(({ estimates, count }, row) => {
        const coming = estimates?.coming ?? [];
        const schools = coming.flatMap((total, days) => {
          const shown = (/** @type {number} */ upTo) => Math.round((upTo - count) / unit);
          const many = Math.min(
            shown(total) - shown(coming[days - 1] ?? count),
            Math.ceil(16 / coming.length),
          );
          return Array.from({ length: many }, (_, n) => {
            const share = 0.96 - (0.66 * (days + (n + 0.5) / many)) / coming.length;
            return fish(streams[row].upriver(share, (n % 2 ? 2.5 : -2.5) * grain), 1.2 * grain);
          });
        });
        return s("path", { class: "fish guessed", d: schools.join("") });
      }),
  };
}

/** A district's ring, filled for its hours like a clock, with its boats and tenders. @param {Bay} bay @param {Scenery} places @param {number} row @param {Scene} scene */
function fishingGround(bay, { grounds, radius, grain }, row, { districts, plants, day, time }) {
  const { middle, landing, approach } = grounds[row];
  const district = districts[row];
  const open = district.hours[day] ?? 0;
  const ring = { cx: middle[0], cy: middle[1], r: radius };
  const boats = district.boats.length
    ? clamp(Math.round((district.boats[clamp(day, 0, district.boats.length - 1)] ?? 0) / 110), 1, 9)
    : 4;
  const fleet = Array.from({ length: boats }, (_, n) => {
    const turn = n * 2.4 + row;
    const out = 0.7 * radius * Math.sqrt((n + 0.6) / boats);
    if (!open) {
      const [across, down] = [17 + 13 * (n % 3), 5 - 7 * Math.floor(n / 3)];
      return glyph("boat", [landing[0] + across * grain, landing[1] + down * grain], 0.55 * grain);
    }
    const [x, y] = [middle[0] + out * Math.cos(turn), middle[1] + out * Math.sin(turn)];
    return [
      s("path", {
        class: "net",
        d: `M${x - 5 * grain} ${y}q${-5 * grain} ${5 * grain} ${-12 * grain} ${3 * grain}`,
        "stroke-width": 1.6 * grain,
      }),
      glyph("boat", [x, y], 0.68 * grain),
    ];
  });
  const buyers = plants.filter(({ name }) => bay.districts[row].buyers.includes(name));
  const hauling = buyers.some((plant) => plant.hauled[day] > 0) && district.catches[day] > 0;
  const tender = between(middle, landing, 0.5 + 0.2 * clamp(2 * time - 1));
  return [
    s("circle", { class: open ? "ground open" : "ground", ...ring }),
    open > 0 &&
      s("circle", {
        class: "hours",
        ...ring,
        pathLength: 24,
        "stroke-width": 3.5 * grain,
        "stroke-dasharray": `${open} 24`,
        transform: `rotate(-90 ${middle.join(" ")})`,
      }),
    s("g", { class: open ? "fleet" : "fleet ashore" }, fleet),
    district.catches[day] > 0 && glyph("tender", tender, 0.62 * grain, landing[0] < middle[0]),
    hauling && glyph("tender", approach(0.8 - 0.4 * time, 16 * grain), 0.7 * grain, true),
    district.onLimits[day] &&
      s(
        "g",
        { class: "alarm" },
        s("circle", { cx: landing[0] + 12 * grain, cy: landing[1] - 12 * grain, r: 8 * grain }),
        s(
          "text",
          { x: landing[0] + 12 * grain, y: landing[1] - 7.5 * grain, "font-size": 13 * grain },
          "!",
        ),
      ),
  ];
}

/** A label's card, joined to its place. @param {Box} box @param {Point} place @param {number} gap @param {string} kind @param {Child[]} children */
function card(box, place, gap, kind, ...children) {
  const nearest = nearestIn(box, place);
  const end = between(
    place,
    nearest,
    clamp(gap / Math.hypot(nearest[0] - place[0], nearest[1] - place[1])),
  );
  return s(
    "g",
    { class: `label ${kind}` },
    s("path", { class: "leader", d: `M${nearest.join(" ")}L${end.join(" ")}` }),
    s(
      "g",
      { transform: `translate(${box.x.toFixed(1)} ${box.y.toFixed(1)})` },
      s("rect", { class: "paper", width: box.width, height: box.height, rx: 6 }),
      children,
    ),
  );
}

/** @param {Scenery} places @param {number} row @param {Scene} scene */
function districtLabel({ grounds, labels, size, radius }, row, { districts, day }) {
  const [ground, district] = [grounds[row], districts[row]];
  const label = labels.get(ground);
  if (!label) return null;
  const open = district.hours[day];
  const fishing = district.onLimits[day]
    ? `On limits · ${short(district.catches[day])}`
    : `${hours(open ?? 0)} · caught ${short(district.catches[day] ?? 0)}`;
  return card(
    label.box,
    ground.middle,
    radius,
    ground.mine ? "district mine" : "district",
    s("text", { class: "name", x: 8 * size, y: 16 * size }, ground.name),
    s("text", { x: 8 * size, y: 31 * size }, open ? fishing : "Closed"),
  );
}

/** A river's count, on a gauge that shows its goal range. @param {Scenery} places @param {number} row @param {Scene} scene @param {string} striped */
function riverLabel({ streams, labels, size, grain }, row, { stocks }, striped) {
  const [stream, { count, uncounted, lower, upper, towerOut }] = [streams[row], stocks[row]];
  const label = labels.get(stream);
  if (!label) return null;
  const [pad, { width }] = [6 * size, label.box];
  const note = towerOut ? "tower is out" : !upper && "no goal";
  const top = Math.max(1.3 * upper, count + uncounted, 1);
  const x = (/** @type {number} */ amount) => pad + ((width - 2 * pad) * amount) / top;
  const bar = (/** @type {number} */ from, /** @type {number} */ to) => ({
    x: x(from),
    width: Math.max(x(to) - x(from), 0),
    y: 24 * size,
    height: 7 * size,
  });
  return card(
    label.box,
    stream.tower,
    7 * grain,
    stream.ground.mine ? "river mine" : "river",
    s("text", { class: "name", x: pad, y: (label.detailed ? 15 : 14) * size }, stream.name),
    label.detailed &&
      s(
        "text",
        { x: width - pad, y: 15 * size, "text-anchor": "end" },
        towerOut ? "?" : short(count),
      ),
    label.detailed && note && s("text", { x: pad, y: 31 * size }, note),
    label.detailed &&
      !towerOut &&
      upper > 0 && [
        s("rect", { class: "track", ...bar(0, top) }),
        s("rect", {
          class: "goal",
          ...bar(lower, Math.max(upper, lower + top / 50)),
          y: 20.5 * size,
          height: 14 * size,
        }),
        s("rect", { fill: striped, ...bar(count, count + uncounted) }),
        s("rect", { class: "counted", ...bar(0, count) }),
      ],
  );
}
