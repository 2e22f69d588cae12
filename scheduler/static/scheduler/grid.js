// Keeps the week grid, the dayparts, the typed rows and the estimate in step.
// The server reads the times and applies each stroke, so there is one parser, not two.

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const form = document.getElementById("request");
const grid = document.getElementById("grid");
const cells = [...grid.querySelectorAll("td")];
const dayparts = () => [...form.querySelectorAll(".dayparts [data-days]")];
const amounts = [...form.elements.amount];
const place = (cell) => [Number(cell.dataset.day), Number(cell.dataset.hour)];
let queue = Promise.resolve();
let waiting = 0;
let drag = null;
let typing;
let retry;

function show(page, withRows) {
  page.querySelectorAll("#grid td").forEach((fresh, index) => {
    const cell = cells[index];
    cell.className = fresh.className;
    cell.style.setProperty("--rivals", fresh.style.getPropertyValue("--rivals"));
    cell.setAttribute("aria-selected", fresh.matches(".chosen"));
    if (cell.innerHTML !== fresh.innerHTML) cell.innerHTML = fresh.innerHTML;
  });
  page.querySelectorAll("#grid tr").forEach((fresh, index) => (grid.rows[index].className = fresh.className));
  for (const id of ["clock", "dayparts", "chosen", "programmes", "rules", "estimate", ...(withRows ? ["rows"] : [])]) {
    const [old, fresh] = [document, page].map((source) => source.getElementById(id));
    if (id === "rows" || old.textContent !== fresh.textContent) old.innerHTML = fresh.innerHTML;
  }
  // A daypart is a stroke like any other, and only the rows are sent.
  for (const box of dayparts()) {
    box.checked = Boolean(page.querySelector(`#${box.id}[data-covered]`));
    box.removeAttribute("name");
  }
}

const isShown = (cell) => cell.offsetParent !== null;

// One cell takes the Tab key, and it cannot be in a row that is folded away.
function offerToKeyboard() {
  const first = cells.find(isShown);
  for (const cell of cells) cell.tabIndex = cell === first ? 0 : -1;
}

// One at a time, because each stroke builds on the rows that the last one left.
function refresh(stroke, erase) {
  waiting += 1;
  queue = queue.then(async () => {
    const body = new FormData(form);
    body.set("check", "1");
    body.set("live", "1");
    for (const [name, text] of Object.entries(stroke ?? {})) body.set(`stroke-${name}`, text);
    if (erase) body.set("erase", "1");
    try {
      const response = await fetch(form.action, { method: "POST", body });
      if (!response.ok || response.redirected) throw new Error(response.statusText);
      show(new DOMParser().parseFromString(await response.text(), "text/html"), Boolean(stroke));
    } catch {
      show(document, false);
      document.getElementById("estimate").textContent =
        "The station could not be reached. Check that the typed times are the ones you want.";
    }
    waiting -= 1;
    clearTimeout(retry);
    if (document.getElementById("resting")) retry = setTimeout(refresh, 10_000);
  });
}

function extent(from, to) {
  const [a, b] = [place(from), place(to)];
  const [days, hours] = [0, 1].map((axis) => [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])]);
  return { days, hours };
}

function outline({ days, hours }) {
  for (const cell of cells) {
    const [day, hour] = place(cell);
    cell.classList.toggle("stroke", day >= days[0] && day <= days[1] && hour >= hours[0] && hour <= hours[1]);
  }
}

function draw(from, to) {
  const { days, hours } = extent(from, to);
  // Two digits, so that the times cannot be taken for a 12-hour clock's.
  const [start, end] = [hours[0], hours[1] + 1].map((hour) => `${String(hour).padStart(2, "0")}:00`);
  const stroke = { days: DAYS.slice(days[0], days[1] + 1).join(" "), start, end };
  refresh(stroke, from.matches(".chosen"));
}

grid.addEventListener("pointerdown", ({ target, button }) => {
  const cell = target.closest("td");
  if (!cell || button) return;
  drag = [cell, cell];
  outline(extent(...drag));
});
addEventListener("pointermove", ({ clientX, clientY }) => {
  const cell = drag && document.elementFromPoint(clientX, clientY)?.closest("#grid td");
  if (!cell) return;
  drag[1] = cell;
  outline(extent(...drag));
});
addEventListener("pointerup", () => {
  if (drag) draw(...drag);
  drag = null;
});
addEventListener("pointercancel", () => {
  drag = null;
  for (const cell of cells) cell.classList.remove("stroke");
});
grid.addEventListener("keydown", (event) => {
  const [day, hour] = place(event.target);
  const move = MOVES[event.key];
  if (move) {
    const column = cells.filter((cell) => place(cell)[0] === day + move[0] && isShown(cell));
    column[column.findIndex((cell) => place(cell)[1] === hour) + move[1]]?.focus();
  } else if (event.key === " ") draw(event.target, event.target);
  else return;
  event.preventDefault();
});
grid.addEventListener("focusin", ({ target }) => {
  for (const cell of cells) cell.tabIndex = cell === target ? 0 : -1;
});
form.addEventListener("input", ({ target }) => {
  clearTimeout(typing);
  const typedIn = amounts.find((choice) => choice.dataset.field === target.name);
  if (typedIn) form.elements.amount.value = target.value ? typedIn.value : "fair";
  for (const { checked, dataset } of typedIn || amounts.includes(target) ? amounts : []) {
    if (dataset.field && !checked) form.elements[dataset.field].value = "";
  }
  if (target.name === "filler" && target.checked) form.elements.promised.checked = false;
  if (target.name === "whole_spots" && target.value === "False") form.elements.max_per_break.value = "";
  if (target.id === "all-hours") offerToKeyboard();
  else if (dayparts().includes(target)) {
    const { days, start, end } = target.dataset;
    refresh({ days, start, end }, !target.checked);
  } else typing = setTimeout(refresh, 300);
});
form.addEventListener("submit", (event) => {
  clearTimeout(typing);
  if (!waiting) return;
  event.preventDefault();
  queue.then(() => form.requestSubmit(event.submitter));
});

grid.setAttribute("role", "grid");
grid.setAttribute("aria-multiselectable", "true");
document.getElementById("grid-help").hidden = false;
grid.closest("details").addEventListener("toggle", offerToKeyboard);
// A daypart that came back ticked is not in the rows yet.
for (const box of dayparts()) {
  const { days, start, end } = box.dataset;
  if (box.defaultChecked) refresh({ days, start, end });
}
if ("needsEstimate" in form.dataset) {
  document.querySelector("#estimate > :last-child").textContent = "Working out what you can expect…";
  refresh();
}
show(document, false);
