"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { n, steps } = data;
const values = [data.start, ...steps.map((step) => step.value)];

// Only numbers are ever interpolated into markup; words go through textContent.
const side = 430 / n;
const x = (column) => 30 + (column - 1) * side;
const y = (row) => 10 + (n - row) * side;
const square = ([column, row], kind) =>
  `<rect class="${kind}" x="${x(column)}" y="${y(row)}" width="${side}" height="${side}"/>`;
const label = (px, py, text, kind = "") => `<text class="${kind}" x="${px}" y="${py}">${text}</text>`;

function countsAfter(permutations, done) {
  const counts = Array.from({ length: n + 1 }, () => new Array(n + 1).fill(0));
  for (const rows of permutations) rows.forEach((row, c) => counts[c + 1][row]++);
  for (const { from, to } of done.flatMap((step) => step.moves)) {
    if (from) counts[from[0]][from[1]]--;
    if (to) counts[to[0]][to[1]]++;
  }
  return counts;
}

function drawBlocks(counts) {
  let svg = `<rect class="grid" x="30" y="10" width="430" height="430"/>`;
  for (let k = 1; k <= n; k++) {
    if (n <= 60) svg += `<path class="grid" d="M${x(k)} 10v430M30 ${y(k)}h430"/>`;
    if (k % Math.ceil(n / 16) === 0) svg += label(x(k) + side / 2, 455, k) + label(14, y(k) + side / 2, k);
  }
  counts.forEach((rows, column) => rows.forEach((count, row) => {
    if (count) svg += square([column, row], "block");
    if (count > 1 && n <= 36) svg += label(x(column) + side / 2, y(row) + side / 2, count, "count");
  }));
  return svg;
}

function drawGroups(done) {
  const locked = new Set(done.filter((step) => step.phase === "lock").map((step) => step.group));
  let svg = "";
  data.groups.forEach((groups, k) => {
    const isLocked = groups.every((group) => locked.has(group));
    if (isLocked) svg += `<rect class="locked" x="30" y="${y(k + 1)}" width="430" height="${side}"/>`;
    if (String(groups) === String(data.groups[k + 1])) return;
    if (k + 1 < n) svg += `<path class="cut" d="M30 ${y(k + 1)}h440"/>`;
    const name = groups.length === 1 ? `group ${groups[0]}` : `${groups[0]}–${groups.at(-1)}`;
    if (groups.length === 1 || side > 14) {
      svg += label(465, y(k + 1) + Math.max(side / 2, 8), name + (isLocked ? " locked" : ""), "side");
    }
  });
  return svg;
}

function drawMoves(moves) {
  let svg = `<marker id="head" viewBox="0 0 6 6" refX="5" refY="3" markerWidth="4" markerHeight="4"
    orient="auto"><path d="M0 0L6 3L0 6z" fill="#0a84ff"/></marker>`;
  const centre = ([column, row]) => `${x(column) + side / 2} ${y(row) + side / 2}`;
  for (const { from, to } of moves) {
    if (from) svg += square(from, "left");
    if (to) svg += square(to, "arrived");
    if (from && to && moves.length <= 2) svg += `<path class="arrow" d="M${centre(from)}L${centre(to)}"/>`;
  }
  return svg;
}

function drawCurve(position) {
  const [low, high] = [values[0], values.at(-1)];
  const px = (k) => 60 + (345 * k) / steps.length;
  const py = (value) => 165 - (150 * (value - low)) / (high - low || 1);
  return `<path class="grid" d="M60 15v150h345"/>
    <polyline class="curve" points="${values.map((value, k) => `${px(k)},${py(value)}`).join(" ")}"/>
    <circle class="now" r="6" cx="${px(position)}" cy="${py(values[position])}"/>` +
    label(28, py(low), low) + label(28, py(high), high) +
    label(60, 185, 0) + label(232, 185, "step") + label(405, 185, steps.length);
}

let position = 0;
let timer = null;

function go(target) {
  position = Math.max(0, Math.min(steps.length, target));
  const done = steps.slice(0, position);
  const step = done.at(-1) ?? { moves: [], caption: "The starting shuffle, with its permutations laid over each other." };
  byId("board").innerHTML = drawBlocks(countsAfter(data.board, done)) + drawGroups(done) + drawMoves(step.moves);
  byId("curve").innerHTML = drawCurve(position);
  byId("position").textContent = position ? `Step ${position} of ${steps.length}, ${step.phase}` : "Start";
  byId("value").textContent = values[position];
  byId("caption").textContent = step.caption;
  byId("relaxed").style.visibility = step.relaxed ? "visible" : "hidden";
  byId("slider").value = position;
  if (position === steps.length) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function toggle() {
  if (timer) return pause();
  if (position === steps.length) go(0);
  byId("play").textContent = "Pause";
  timer = setInterval(() => go(position + 1), Math.max(60, Math.min(1000, 30000 / steps.length)));
}

function jump(target) {
  pause();
  go(target);
}

byId("back").onclick = () => jump(position - 1);
byId("next").onclick = () => jump(position + 1);
byId("play").onclick = toggle;
byId("slider").max = steps.length;
byId("slider").oninput = (event) => jump(Number(event.target.value));
document.onkeydown = (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const target = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: steps.length }[event.key];
  if (target !== undefined) jump(target);
  else if (event.key === " " && event.target.tagName !== "BUTTON") toggle();
  else return;
  event.preventDefault();
};

byId("objective").textContent = data.objective;
byId("final").innerHTML = drawBlocks(countsAfter(data.permutations, []));
byId("permutations").textContent = data.permutations
  .map((rows, i) => `σ${i + 1}`.padEnd(4) + rows.map((row) => String(row).padStart(String(n).length + 1)).join(""))
  .join("\n");
go(0);
