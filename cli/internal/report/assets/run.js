// Steps through a run. The page has all the text already; this only says what is current.
"use strict";
const byId = (id) => document.getElementById(id);
const steps = [...byId("steps").children];
const strips = [null, ...document.querySelectorAll(".strip")];
const excerpts = [...byId("code").querySelectorAll(".source")];
const fields = [...byId("whole").querySelectorAll("tr")].map((row) => ({ row, name: row.cells[0].textContent, initial: row.cells[1].textContent }));
const last = steps.length - 1;
let current = 0;
let addressTimer;

function show(number) {
  steps[current].removeAttribute("aria-current");
  strips[current]?.classList.remove("current");
  current = Math.max(0, Math.min(last, number));
  steps[current].setAttribute("aria-current", "step");
  strips[current]?.classList.add("current");
  byId("slider").value = current;
  byId("position").textContent = current ? `step ${current} of ${last}` : `${last} step${last === 1 ? "" : "s"}`;
  byId("steps").scrollTop = steps[Math.max(0, current - 1)].offsetTop;
  showDiagram();
  showCode();
  showState();
}

// Browsers limit how often the address may change, so it follows a little later.
function go(number) {
  show(number);
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", `#step-${current}`), 150);
}

function showDiagram() {
  byId("now").replaceChildren();
  byId("veil").setAttribute("width", current ? "100%" : "0");
  if (!current) return;
  const left = strips[current].x.baseVal.value;
  const right = left + strips[current].width.baseVal.value;
  byId("veil").setAttribute("x", right);
  const view = byId("viewport");
  if (left < view.scrollLeft + 40 || right > view.scrollLeft + view.clientWidth - 100) view.scrollLeft = left - view.clientWidth / 2;
  const parts = [...byId("diagram").querySelectorAll(`[data-sent="${current}"], [data-arrived="${current}"]`)];
  byId("now").append(...parts.map((part) => part.cloneNode(true)));
  labelArrows([...byId("now").querySelectorAll(".arrow:not(.muted)")], view);
}

// Names each message once, near where it meets this step, unless there is no room.
function labelArrows(arrows, view) {
  const taken = [];
  const named = new Set();
  for (const arrow of arrows) {
    const message = arrow.dataset.message;
    if (named.has(message)) continue;
    const label = document.createElementNS(arrow.namespaceURI, "text");
    label.textContent = message.length > 40 ? message.slice(0, 39) + "…" : message;
    label.setAttribute("class", arrow.getAttribute("class").replace("arrow", "message"));
    byId("now").append(label);
    const length = arrow.getTotalLength();
    const width = label.getComputedTextLength();
    const arrives = Number(arrow.dataset.sent) !== current;
    const shaft = length - 18; // the rest is the head
    const places = [Math.min(30, shaft / 2), 50, 70, 90].map((distance) => {
      const at = arrow.getPointAtLength(arrives ? Math.max(0, shaft - distance) : Math.min(shaft, distance));
      const x = Math.min(arrives ? at.x - width - 10 : at.x + 10, view.scrollLeft + view.clientWidth - width - 4);
      return { x: Math.max(view.scrollLeft + 4, x), y: at.y + 4, width };
    });
    const place = places.find((a) => !taken.some((b) => Math.abs(a.y - b.y) < 14 && a.x < b.x + b.width && b.x < a.x + a.width));
    if (!place) {
      label.remove();
      continue;
    }
    label.setAttribute("x", place.x);
    label.setAttribute("y", place.y);
    taken.push(place);
    named.add(message);
  }
}

function showCode() {
  const lines = (steps[current].dataset.lines ?? "").split(" ");
  // A line may be cited in several places. Those whose lines all ran are the ones that did.
  const cited = (row) => row.dataset.lines.split(" ");
  const ranWhole = (row) => cited(row).every((line) => lines.includes(line));
  const explained = new Set([...byId("code").querySelectorAll("[data-lines]")].filter(ranWhole).flatMap(cited));
  let top;
  for (const excerpt of excerpts) {
    let earliest = Infinity;
    for (const row of excerpt.querySelectorAll("[data-lines]")) {
      const ran = cited(row).filter((line) => ranWhole(row) || !explained.has(line));
      const places = ran.map((line) => lines.indexOf(line)).filter((place) => place >= 0);
      row.classList.toggle("fired", places.length > 0);
      earliest = Math.min(earliest, ...places);
    }
    excerpt.hidden = earliest === Infinity;
    excerpt.style.order = excerpt.hidden ? "" : earliest;
    if (!excerpt.hidden && (!top || earliest < Number(top.style.order))) top = excerpt;
  }
  byId("hint").hidden = Boolean(top);
  byId("code").scrollTop = top ? top.querySelector(".fired").offsetTop - 90 : 0;
}

function showState() {
  if (!byId("whole").open) return;
  const latest = new Map();
  steps.slice(0, current + 1).forEach((step, number) => {
    for (const row of step.getElementsByTagName("tr")) latest.set(row.cells[0].textContent, { row, number });
  });
  for (const field of fields) {
    const change = latest.get(field.name);
    field.row.cells[1].textContent = change ? change.row.querySelector("ins").textContent : field.initial;
    field.row.classList.toggle("fired", change?.number === current);
  }
}

function landmark(direction) {
  let number = current + direction;
  while (number > 0 && number < last && !steps[number].classList.contains("landmark")) number += direction;
  return number;
}

function followAddress() {
  const match = /^#step-(\d+)$/.exec(location.hash);
  if (!match) return;
  show(Number(match[1]));
  byId("run").scrollIntoView();
}

addEventListener("keydown", (event) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!direction || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(event.shiftKey ? landmark(direction) : current + direction);
  byId("run").querySelector(".controls").scrollIntoView();
});
addEventListener("hashchange", followAddress);
addEventListener("load", () => requestAnimationFrame(followAddress));
byId("first").addEventListener("click", () => go(0));
byId("back").addEventListener("click", () => go(current - 1));
byId("forward").addEventListener("click", () => go(current + 1));
byId("last").addEventListener("click", () => go(last));
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
byId("whole").addEventListener("toggle", showState);
byId("steps").addEventListener("click", (event) => {
  const heading = event.target.closest("li > a");
  if (!heading) return;
  event.preventDefault();
  go(steps.indexOf(heading.parentElement));
});
byId("diagram").addEventListener("click", (event) => {
  const x = event.clientX - byId("diagram").getBoundingClientRect().left;
  go(strips.findLastIndex((strip) => !strip || strip.x.baseVal.value <= x));
});
for (const button of byId("run").querySelectorAll(".legend button")) {
  button.addEventListener("click", () => {
    const hide = button.getAttribute("aria-pressed") === "true";
    button.setAttribute("aria-pressed", !hide);
    for (const arrow of byId("diagram").querySelectorAll(`[data-kind="${button.value}"]`)) arrow.classList.toggle("muted", hide);
    showDiagram();
  });
}
byId("run").classList.add("live");
show(0);
followAddress();
