// For the table editor, which starts anew when a change reaches beyond its cell: keep the user's place in it.
// And where it has columns of choices, which would drop pasted names that they do not know yet, let the server paste.
// data: {key: the editor's, takes_pastes, selectors: of the page's parts}
const place = (window.umrapPlace ??= { key: null });
const SETTLING = 300; // ms until the grid's table for screen readers shows what is selected
const MOST_TRIES = 12;

export default function ({ data, setTriggerValue }) {
  const grid = () => document.querySelector(`.st-key-${data.key}`);
  const pane = () => grid()?.querySelector(data.selectors.grid_scroller);
  const selected = () => grid()?.querySelector(data.selectors.selected_cell);
  const isInside = (element) => Boolean(element?.closest?.(data.selectors.grid));
  let tries = 0;
  let steppedAside = null;

  function follow() {
    if (!pane() || !grid().querySelector("td")) return;
    if (place.key === data.key) {
      Object.assign(place, { left: pane().scrollLeft, top: pane().scrollTop, cell: selected()?.id });
    } else if (!place.isActive || !place.cell || selected()?.id === place.cell || ++tries > MOST_TRIES) {
      place.key = data.key;
    } else {
      pane().scrollTo(place.left, place.top);
      // The first focus only wakes the grid, which then takes the next as a choice of cell.
      grid().querySelector("canvas").focus({ preventScroll: true });
      document.getElementById(place.cell)?.focus({ preventScroll: true });
    }
  }

  // The grid hears of a paste before this script does, but lets it pass if it has no focus.
  function stepAside(event) {
    const isPaste = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "v";
    if (!isPaste || !data.takes_pastes || !selected() || !grid().contains(event.target)) return;
    steppedAside = event.target;
    steppedAside.blur();
    setTimeout(() => {
      steppedAside?.focus({ preventScroll: true });
      steppedAside = null;
    }, SETTLING);
  }

  function paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const isBlockInOpenCell = data.takes_pastes && isInside(event.target) && selected() && /[\t\n]/.test(text.trim());
    if (!steppedAside && !isBlockInOpenCell) return;
    event.preventDefault();
    setTimeout(() => {
      const cell = selected();
      const title = grid().querySelector(`th[aria-colindex="${cell.ariaColIndex}"]`).textContent;
      setTriggerValue("pasted", { row: cell.parentElement.ariaRowIndex - 2, title, text });
    }, SETTLING);
  }

  place.listeners?.abort();
  place.listeners = new AbortController();
  const options = { capture: true, signal: place.listeners.signal };
  for (const type of ["pointerdown", "keydown"]) {
    window.addEventListener(type, (event) => (place.isActive = isInside(event.target)), options);
  }
  window.addEventListener("pointerdown", () => (place.cell = null), options); // the user has chosen another place
  window.addEventListener("keydown", stepAside, options);
  window.addEventListener("paste", paste, options);
  const timer = setInterval(follow, 80);
  options.signal.addEventListener("abort", () => clearInterval(timer));
  return () => place.listeners.abort();
}
