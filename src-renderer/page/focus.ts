/* Where the keyboard's focus goes when the user does not move it one control at a time. */

const TAB_STOPS =
  'a[href], button, input, select, textarea, summary, [contenteditable="true"], [tabindex]';
/** What F6 moves among. A view marks a pane of another kind with `data-pane`. */
const PANES =
  '.shell > :is(header, nav, footer), main :is(.view-header, .sheet, aside, [data-pane])';

function tabStops(scope: Element): HTMLElement[] {
  return [scope, ...scope.querySelectorAll(TAB_STOPS)].filter(
    (element): element is HTMLElement =>
      element.matches(`:is(${TAB_STOPS}):not(:disabled, [tabindex="-1"])`) &&
      element.checkVisibility({ checkVisibilityCSS: true }),
  );
}

/** Focuses the chosen item of a pane, or else its first control. */
export function focusInto(scope: Element | null | undefined): void {
  const stops = scope ? tabStops(scope) : [];
  (stops.find((stop) => stop.matches('.current')) ?? stops.at(0))?.focus();
}

/** Focuses what a view is chiefly for, which it marks with `data-pane="first"`. */
export function focusView(): void {
  const main = document.querySelector('main')!;
  const [stop] = [...main.querySelectorAll('[data-pane="first"]')].flatMap(tabStops);
  (stop ?? main).focus({ preventScroll: true });
}

export function cyclePanes(step: 1 | -1): void {
  const active = document.activeElement ?? document.body;
  const panes = [...document.querySelectorAll(PANES)].filter((pane) => tabStops(pane).length > 0);
  if (step < 0) panes.reverse();
  const ahead = step > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const next = panes.find(
    (pane) => !pane.contains(active) && active.compareDocumentPosition(pane) & ahead,
  );
  focusInto(next ?? panes[0]);
}

/** A control that removes or disables itself would take the focus with it. A neighbour gets it. */
export function keepFocus(): void {
  /** The focused control and its ancestors. */
  let path: Element[] = [];
  document.addEventListener('focusin', (event) => {
    const isShown = (event.target as Element).matches(':focus-visible');
    path = isShown ? event.composedPath().filter((each) => each instanceof Element) : [];
  });
  document.addEventListener('pointerdown', () => (path = []), { capture: true });
  new MutationObserver(() => {
    const [control] = path;
    if (!control || (control.isConnected && !control.matches(':disabled'))) return;
    if (document.activeElement !== document.body && document.activeElement !== control) return;
    const scope = path.find((each) => each.isConnected && tabStops(each).length > 0);
    // Another view focuses itself once it has loaded.
    if (scope && scope.matches('main *, .shell > :not(main), .shell > :not(main) *, .n-modal *'))
      tabStops(scope)[0].focus({ preventScroll: true });
    else if (document.querySelector('main')) focusView();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['disabled'] });
}
