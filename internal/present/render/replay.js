// Plays the replayData of replay.go. A point is [seconds, x, y], in the pixels of the scene.
"use strict";

/** @typedef {number[]} Point */

/** @param {string} id */
const byId = (id) => document.getElementById(id);

const run = JSON.parse(byId("data").textContent);
const duration = run.robots[0].poses.at(-1)[0];
const isFleet = run.robots[0].name !== "";
const wanted = run.targets.filter((target) => !target.obstacle);
const hasBodies = run.targets.some((target) => target.radius > 0);
// In a crowd, only the present is shown: no names, the last seconds of history, and the targets that are there.
// A crowded page shows only the robot's recent way and meetings, and until the end lists only the targets that are present.
const crowded = run.targets.length > 40;
const memory = crowded ? 20 : Infinity;

let now = 0;
let playing = false;
let lastFrame = 0;

/** Appends an element of the parent's own namespace. Text is only ever set as text.
 * @param {Element} parent @param {string} tag @param {Object} attributes @param {string} text */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

/** Returns how many items have begun by time t.
 * @param {Array} items @param {number} t @param {function(*): number} timeOf */
function begun(items, t, timeOf = (point) => point[0]) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns the point of a path at time t, or its nearer end. @param {Point[]} path @param {number} t */
function pointAt(path, t) {
  const next = begun(path, t);
  if (next === 0 || next === path.length) return path[Math.max(next - 1, 0)];
  const [a, b] = [path[next - 1], path[next]];
  const f = (t - a[0]) / (b[0] - a[0]);
  return [t, a[1] + f * (b[1] - a[1]), a[2] + f * (b[2] - a[2]), a[3]];
}

/** Returns the SVG data of a path between two times. @param {Point[]} path @param {number} from @param {number} to */
function stretch(path, from, to) {
  if (path.length === 0 || path.at(-1)[0] < from) return "";
  const points = [pointAt(path, from), ...path.slice(begun(path, from), begun(path, to)), pointAt(path, to)];
  return "M" + points.map((p) => `${p[1].toFixed(1)} ${p[2].toFixed(1)}`).join("L");
}

/** @param {Point} point */
const moveTo = (point) => `translate(${point[1]} ${point[2]})`;

/** @param {Element} element @param {boolean} visible */
const show = (element, visible) => { element.style.display = visible ? "" : "none"; };

/** Returns when a target first appears. @param {Object} target */
const arrival = (target) => target.stays[0]?.[0][0] ?? Infinity;

/** @param {string} name */
const shortened = (name) => name.replace(/^(.{24}).+/u, "$1…");

/** Makes a robot's mark, its trail and its tour, and in a fleet its name and its row of the list. @param {Object} robot */
function buildRobot(robot) {
  const smallest = hasBodies ? 3 : 7; // pixels; among bodies a larger one would seem to touch them
  const radius = Math.max(robot.radius, smallest);
  robot.trail = add(byId("trails"), "path", { class: "trail" });
  robot.tour = add(byId("tours"), "path", { class: "tour", style: `stroke: ${robot.colour}` });
  robot.mover = add(byId("robots"), "g", { fill: robot.colour });
  add(robot.mover, "circle", { r: robot.captureRadius, "fill-opacity": 0.1 });
  robot.body = add(add(robot.mover, "g", { transform: `scale(${radius})` }), "g");
  add(robot.body, "circle", { r: 1 });
  add(robot.body, "path", { d: "M0.75 0L-0.45 0.55L-0.2 0L-0.45 -0.55Z", fill: "#fff" });
  if (!isFleet) return;
  robot.trail.setAttribute("style", `stroke: ${robot.colour}; stroke-opacity: 0.25`);
  add(robot.mover, "text", { class: "name", y: radius + 14 }, shortened(robot.name));
  robot.row = add(add(byId("fleet"), "li"), "button", { type: "button" });
  add(robot.row, "b", { style: `color: ${robot.colour}` }, robot.name);
  robot.state = add(robot.row, "span", { class: "state" });
  robot.row.onclick = () => seek(robot.failed ?? now);
}

/** Makes a target's mark, its meeting's and its row of the list. A moving obstacle has only the mark. @param {Object} target */
function build(target) {
  const radius = target.radius > 0 ? Math.max(target.radius, 2) : 6; // a body has its true size
  target.mover = add(byId("movers"), "g", { fill: target.colour });
  add(target.mover, "title", {}, target.name);
  target.ring = add(target.mover, "circle", { class: "reach", r: target.reach, stroke: target.colour });
  add(target.mover, "circle", { class: "disc", r: radius, stroke: "#fff", "stroke-width": 1.5 });
  if (!crowded) add(target.mover, "text", { class: "name", y: -radius - 5 }, shortened(target.name));
  if (target.obstacle) return;
  if (target.met) {
    target.tick = add(byId("meetings"), "path",
      { d: "M-6 0l4 5l8-10", fill: "none", stroke: target.colour, "stroke-width": 3, transform: moveTo(target.met) });
    add(target.tick, "title", {}, `${target.name}, met at ${target.met[0].toFixed(1)} s`);
  }
  target.item = add(byId("targets"), "li");
  const row = add(target.item, "button", { type: "button", title: `${target.name} ${target.reason ?? ""}` });
  add(row, "b", { style: `color: ${target.colour}` }, target.name);
  target.state = add(row, "span", { class: "state" });
  row.onclick = () => seek(target.met?.[0] ?? arrival(target));
}

/** Makes a contact's mark and its row of the list. @param {Object} contact */
function buildContact(contact) {
  const name = contact.body;
  const what = `${contact.drivenInto ? "driven into" : "touched"} at ${contact.at[0].toFixed(1)} s`;
  const title = `${name}, ${what}; ${run.robots[contact.robot].name || "the robot"} went towards it at ${contact.speed.toFixed(2)} m/s`;
  contact.mark = add(byId("impacts"), "path",
    { class: contact.drivenInto ? "impact driven" : "impact", d: "M0 -6l6 6l-6 6l-6-6Z", transform: moveTo(contact.at) });
  add(contact.mark, "title", {}, title);
  const row = add(add(byId("contacts"), "li"), "button", { type: "button", title });
  add(row, "b", {}, name);
  add(row, "span", {}, what);
  row.onclick = () => seek(contact.at[0]);
}

/** Marks the contacts so far, and counts the bodies that they were with. */
function drawContacts() {
  for (const { mark, at } of run.contacts) show(mark, at[0] <= now && (now - at[0] < memory || now >= duration));
  const past = run.contacts.filter(({ at }) => at[0] <= now);
  const bodies = (contacts) => new Set(contacts.map(({ body }) => body)).size;
  const text = past.length > 0 ? `${bodies(past)} touched, ${bodies(past.filter((c) => c.drivenInto))} driven into` : "nobody touched";
  byId("touched").textContent = hasBodies || past.length > 0 ? text : "";
  byId("touched").classList.toggle("some", past.length > 0);
}

/** Draws a robot and what is left of its plan, and adds its meetings to those that are due.
 * @param {Object} robot @param {Map<Object, {time: number, robot: Object}>} due */
function drawRobot(robot, due) {
  const failed = robot.failed !== null && robot.failed <= now;
  const plan = failed ? undefined : robot.plans[begun(robot.plans, now, ({ time }) => time) - 1];
  const decision = plan ? `Planned at ${plan.time.toFixed(1)} s: ${plan.text}` : "No plan yet";
  const before = due.size;
  robot.pose = pointAt(robot.poses, now);
  robot.mover.setAttribute("transform", moveTo(robot.pose));
  robot.mover.setAttribute("fill", failed ? "#c81e1e" : robot.colour);
  robot.body.setAttribute("transform", `rotate(${robot.pose[3]})`);
  robot.trail.setAttribute("d", stretch(robot.poses, now - memory, now));
  robot.tour.setAttribute("d", plan ? stretch(plan.path, now, Infinity) : "");
  for (const { target, path } of plan?.predictions ?? []) {
    if (isMet(run.targets[target])) continue;
    add(byId("predictions"), "path", { class: "prediction", stroke: run.targets[target].colour, d: stretch(path, now, Infinity) });
  }
  for (const visit of plan?.visits ?? []) {
    const target = run.targets[visit.target];
    if (isMet(target) || due.has(target)) continue;
    due.set(target, { time: visit.path[0][0], robot });
    const mark = add(byId("visits"), "g", { transform: moveTo(visit.path[0]) });
    add(mark, "circle", { r: 8, fill: "#fff", stroke: target.colour, "stroke-width": 1.5 });
    add(mark, "text", { class: "symbol", fill: target.colour }, String(due.size - before));
  }
  if (!isFleet) {
    byId("decision").textContent = decision;
    return;
  }
  const met = wanted.filter((target) => isMet(target) && run.robots[target.metBy] === robot).length;
  robot.state.textContent = `${met} met, ${failed ? `failed at ${robot.failed.toFixed(1)} s` : `${due.size - before} to go`}`;
  robot.row.title = failed ? "" : decision;
}

/** @param {Object} target */
const isMet = (target) => target.met !== null && target.met[0] <= now;

/** Returns words that name a robot, if there are several. @param {Object} robot */
const by = (robot) => (isFleet ? ` by ${shortened(robot.name)}` : "");

/** @param {Object} target @param {{time: number, robot: Object}|undefined} due */
function drawTarget(target, due) {
  const { stays, met } = target;
  const stay = stays.find((path) => path[0][0] <= now && now <= path.at(-1)[0]);
  const present = stay !== undefined;
  const toCome = stays.some((path) => path[0][0] > now);
  show(target.mover, present);
  if (present) {
    const at = pointAt(stay, now);
    const rounding = 0.2; // pixels
    const touching = target.radius > 0 &&
      run.robots.some(({ pose, radius }) => Math.hypot(at[1] - pose[1], at[2] - pose[2]) < target.radius + radius - rounding);
    target.mover.setAttribute("transform", moveTo(at));
    // One that is met fades, but less if its body is still in the way.
    target.mover.setAttribute("opacity", !isMet(target) || touching ? 1 : target.radius > 0 ? 0.5 : 0.3);
    target.mover.classList.toggle("touching", touching);
    show(target.ring, !isMet(target) && (due !== undefined || !crowded));
  }
  if (target.obstacle) return;
  show(target.item, present || !crowded || now >= duration);
  if (met) show(target.tick, isMet(target) && now - met[0] < memory);

  let state = "not in the plan";
  if (isMet(target)) state = `✓ met at ${met[0].toFixed(1)} s${by(run.robots[target.metBy])}`;
  else if (now >= duration || (!present && !toCome)) state = "not met";
  else if (due !== undefined) state = `due at ${due.time.toFixed(1)} s${by(due.robot)}`;
  else if (!present) state = arrival(target) > now ? "not here yet" : "away";
  if (target.state.textContent !== state) target.state.textContent = state;
}

function draw() {
  const due = new Map();
  byId("visits").replaceChildren();
  byId("predictions").replaceChildren();
  for (const robot of run.robots) drawRobot(robot, due);
  for (const target of run.targets) drawTarget(target, due.get(target));
  drawContacts();
  byId("score").textContent = `${wanted.filter(isMet).length} of ${wanted.length} met`;
  byId("clock").textContent = `${now.toFixed(1)} / ${duration.toFixed(1)} s`;
  byId("slider").value = now;
  byId("play").textContent = playing ? "Pause" : "Play";
}

/** @param {number} t */
function seek(t) {
  now = Math.min(Math.max(t, 0), duration);
  playing &&= now < duration;
  draw();
}

function toggle() {
  playing = !playing;
  seek(playing && now >= duration ? 0 : now);
}

/** @param {number} stamp in milliseconds */
function frame(stamp) {
  const longestStep = 0.25; // seconds, so that a hidden tab resumes where it was
  if (playing) seek(now + Math.min((stamp - lastFrame) / 1000, longestStep) * byId("speed").value);
  lastFrame = stamp;
  requestAnimationFrame(frame);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.target.matches("select") || event.altKey || event.ctrlKey || event.metaKey) return;
  if (step) seek(now + step);
  else if (event.key === " " && !event.target.matches("button")) toggle();
  else return;
  event.preventDefault();
}

function start() {
  run.robots.forEach(buildRobot);
  if (hasBodies) byId("movers").after(byId("robots")); // which a large one would hide
  [...run.targets].sort((a, b) => arrival(a) - arrival(b)).forEach(build);
  run.contacts.forEach(buildContact);
  show(byId("key-reach"), run.targets.some((target) => target.reach > 0));
  show(byId("key-obstacle"), wanted.length < run.targets.length);
  show(byId("key-unmapped"), run.unmapped);
  show(byId("key-touched"), run.contacts.some((contact) => !contact.drivenInto));
  show(byId("key-driven"), run.contacts.some((contact) => contact.drivenInto));
  byId("slider").max = duration;
  byId("slider").oninput = (event) => seek(Number(event.target.value));
  byId("play").onclick = toggle;
  document.onkeydown = onKey;

  // An address that ends in #t=12.5 opens paused at that time.
  const asked = /^#t=(\d+\.?\d*)$/.exec(location.hash);
  playing = !asked && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  seek(asked ? Number(asked[1]) : 0);
  requestAnimationFrame(frame);
}

start();
