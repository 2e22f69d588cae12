// Says that a file is too large before it is sent, so that nothing typed is lost.
document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset.mostMegabytes);
  if (!most) return;
  const isTooLarge = target.files[0]?.size > most * 2 ** 20;
  target.setCustomValidity(isTooLarge ? `This file is larger than the limit of ${most} MB.` : "");
  target.reportValidity();
});
