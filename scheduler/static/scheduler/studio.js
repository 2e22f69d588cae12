// Keeps the studio's page current without anyone touching it. It changes only when the log does,
// so that a script does not flicker while it is being read.

const withoutTokens = (main) => main.innerHTML.replaceAll(/csrfmiddlewaretoken" value="\w+"/g, "");

setInterval(async () => {
  const response = await fetch(location.pathname).catch(() => null);
  if (!response || response.status >= 500) return;
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main");
  const shown = document.querySelector("main");
  if (fresh && withoutTokens(fresh) !== withoutTokens(shown)) shown.replaceWith(fresh);
}, 30_000);
