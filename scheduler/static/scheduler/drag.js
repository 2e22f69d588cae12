// Moving and swapping a draft's slots, by mouse and by keyboard. The server says where a slot may go,
// makes the change and draws the day again, so no rule is known here.

const DRAG_BEGINS = 5; // pixels
const EDGE = 70; // how near the window's edge a drag scrolls it

const all = (selector) => [...document.querySelectorAll(`.picture.editable ${selector}`)];
const slotAt = (element) => element.closest?.(".picture.editable .slot");
let held = null; // the slot that is picked up, and a promise of its places being marked
let press = null; // where the mouse went down on a slot, and where it is now
let saving = false;

function say(text, isError = false) {
  const line = document.querySelector("#editing p");
  if (line) Object.assign(line, { textContent: text, className: isError ? "flag" : "" });
  document.getElementById("announcer").textContent = text;
}

function pickUp(slot, how) {
  slot.classList.add("held");
  const mine = (held = { slot, said: document.querySelector("#editing p").textContent });
  mine.marked = fetch(`${slot.pathname}places/`)
    .then((response) => response.json())
    .then(({ places, edits }) => {
      if (held !== mine) return;
      if (String(edits) !== document.getElementById("editing").elements.edits.value) {
        putBack();
        press = null;
        return say("Someone has changed this draft since you opened it. Reload the page.", true);
      }
      const legal = new Set(places.map(String));
      for (const each of all("[data-start]")) each.classList.toggle("legal", legal.has(each.dataset.start));
      slot.closest(".picture").classList.add("holding");
      if (all(".legal").length) say(`${slot.title} can go to the outlined places. ${how}`);
      else if (slot.matches(".pinned")) say(`${slot.title} is pinned. Unpin it first.`, true);
      else say(`${slot.title} has no other place within its requested times and the station's rules.`, true);
    })
    .catch(() => say("The station could not be reached. Reload the page.", true));
}

function putBack() {
  if (held) say(held.said);
  held = null;
  for (const each of all(":is(.held, .legal, .over)")) each.classList.remove("held", "legal", "over");
  document.querySelector(".picture.holding")?.classList.remove("holding");
}

async function drop(place) {
  const mine = held;
  const { slot, marked } = mine;
  await marked;
  if (held !== mine) return;
  const isLegal = place?.matches(".legal");
  putBack();
  if (isLegal) await send(`${slot.pathname}move/`, { to: place.dataset.start });
}

// Shows the page that comes back, with the day where it was on the screen.
async function send(address, fields = {}) {
  const body = new FormData(document.getElementById("editing"));
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  const focused = document.activeElement.id === "undo" ? "#undo" : null;
  const row = all("> li").indexOf(document.activeElement.closest("li"));
  saving = true;
  try {
    const response = await fetch(address, { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = page.querySelector("[data-live]");
    if (!fresh) return location.reload();
    const top = () => document.querySelector(".picture")?.getBoundingClientRect().top ?? 0;
    const before = top();
    for (const old of document.querySelectorAll("main > .notice[role]")) old.remove();
    document.querySelector("[data-live]").replaceWith(fresh);
    scrollBy(0, top() - before);
    const next = fresh.querySelector(focused ?? ".moved") ?? all("> li")[row]?.querySelector("a");
    (next ?? all(".slot")[0])?.focus({ preventScroll: true });
    const notice = page.querySelector("main > .notice[role]") ?? fresh.querySelector("#editing p");
    if (notice) say(notice.textContent, notice.matches(".error"));
  } catch {
    say("The station could not be reached. Reload the page to see whether the change was saved.", true);
  } finally {
    saving = false;
  }
}

// The next of some places: along the day, or in the nearest row above or below.
function neighbour(from, key, places) {
  const at = places.indexOf(from);
  const ahead = ["ArrowRight", "ArrowDown"].includes(key) ? places.slice(at + 1) : places.slice(0, at).reverse();
  if (["ArrowLeft", "ArrowRight"].includes(key)) return ahead[0];
  const lane = ahead.find((place) => place.parentNode !== from.parentNode)?.parentNode;
  const apart = (place) => Math.abs(place.offsetLeft - from.offsetLeft);
  return ahead.filter((place) => place.parentNode === lane).sort((a, b) => apart(a) - apart(b))[0];
}

addEventListener("keydown", async (event) => {
  const { key, target } = event;
  if (key === "Escape" && held) {
    held.slot.focus();
    press = null;
    return putBack();
  }
  if (key === "z" && (event.ctrlKey || event.metaKey) && !held) return document.getElementById("undo")?.click();
  const isMove = key.startsWith("Arrow") && !event.altKey;
  if (!target.closest(".picture.editable") || !(isMove || key === " " || (key === "Enter" && held))) return;
  event.preventDefault();
  if (saving) return;
  if (isMove) {
    await held?.marked;
    neighbour(document.activeElement, key, all(held ? ":is(.legal, .held, :focus)" : "a[href]"))?.focus();
  } else if (held) await held.marked.then(() => held && drop(document.activeElement));
  else if (slotAt(target)) pickUp(slotAt(target), "Use the arrow keys, then Space. Escape cancels.");
});

// A finger scrolls the page; a tap opens the slot's page, which lists the same places.
addEventListener("pointerdown", (event) => {
  const slot = slotAt(event.target);
  if (!slot || held || saving || event.button || event.pointerType === "touch") return;
  press = { slot, from: [event.clientX, event.clientY] };
});

const placeAt = (x, y) => document.elementFromPoint(x, y)?.closest(".picture [data-start]");

function follow() {
  if (!press) return;
  const [x, y] = press.at;
  scrollBy(0, (Math.max(0, y - innerHeight + EDGE) - Math.max(0, EDGE - y)) / 3);
  const under = placeAt(x, y);
  for (const each of all(".over")) if (each !== under) each.classList.remove("over");
  if (under?.matches(".legal")) under.classList.add("over");
  requestAnimationFrame(follow);
}

addEventListener("pointermove", ({ clientX, clientY }) => {
  if (!press) return;
  press.at = [clientX, clientY];
  if (held || Math.hypot(clientX - press.from[0], clientY - press.from[1]) < DRAG_BEGINS) return;
  pickUp(press.slot, "Let go anywhere else to cancel.");
  follow();
});

addEventListener("pointerup", ({ clientX, clientY }) => {
  // A click follows if the mouse is still on the slot, and has to find it held.
  const place = press && held && placeAt(clientX, clientY);
  if (press && held) setTimeout(() => held && drop(place));
  press = null;
});

// While a slot is held, a click puts it down and follows no link.
addEventListener("click", (event) => {
  if (!held || !event.target.closest(".picture")) return;
  event.preventDefault();
  const place = event.target.closest("[data-start]");
  if (place) drop(place);
});

addEventListener("dragstart", (event) => slotAt(event.target) && event.preventDefault());

addEventListener("submit", (event) => {
  if (event.target.id !== "editing") return;
  event.preventDefault();
  putBack();
  if (!saving) send(event.target.action);
});

document.documentElement.classList.add("can-drag");
