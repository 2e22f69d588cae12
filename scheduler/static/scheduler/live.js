// Keeps a page that waits for planning up to date. The server marks the part that changes with
// data-live, and sets it to "waiting" for as long as there is something to wait for.

const PAUSE = 1000;

async function refresh() {
  const shown = document.querySelector('[data-live="waiting"]');
  if (!shown) return;
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = page.querySelector("[data-live]");
    if (fresh) replace(shown, fresh);
  } catch {
    // The server may be restarting; the next round tries again.
  }
  setTimeout(refresh, PAUSE);
}

// Keeps the keyboard's place and what has been ticked.
function replace(shown, fresh) {
  const focused = document.activeElement.id;
  for (const box of fresh.querySelectorAll("input[type=checkbox][id]")) {
    box.checked = document.getElementById(box.id)?.checked ?? box.checked;
  }
  shown.replaceWith(fresh);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

setTimeout(refresh, PAUSE);
