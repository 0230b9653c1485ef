// The keyboard's focus must not drop to the top of the page when its control goes out of use.

/** Unlike a `disabled` button, this one keeps the focus. Its handler must do nothing while it is not `usable`. */
function setUsable(button, usable) {
  button.setAttribute("aria-disabled", String(!usable));
}

/** When the focused control is hidden or removed, pass the focus to the first control in the nearest part with one. */
function keepFocus() {
  // The control and the parts round it, noted in time: a removed control no longer knows them.
  let path = [];
  const visible = (node) => node.getClientRects().length > 0;
  document.addEventListener("focusin", (event) => {
    path = event.composedPath().filter((node) => node instanceof Element);
  });
  document.addEventListener("pointerdown", () => {
    path = [];
  });
  const passOn = () => {
    const [control, ...parts] = path;
    if (!control || visible(control)) return;
    for (const part of parts) {
      const heir = [...part.querySelectorAll("button, select, input, [tabindex]")].find(visible);
      if (!heir) continue;
      heir.focus({ preventScroll: true });
      return;
    }
  };
  new MutationObserver(passOn).observe(document.body, { subtree: true, childList: true, attributeFilter: ["hidden"] });
}
