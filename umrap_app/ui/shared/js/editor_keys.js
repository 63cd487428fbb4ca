// For the table editor: undo and redo by key, and no click that leaves the page before an edit has been stored.
// The grid reports an edit some time after its cell closes. A click that overtakes it loses it, or is undone by it.
// data: {stored: anything that changes when the server has taken an edit, selectors: of the page's parts}
const editing = (window.umrapEditing ??= { stored: null, since: null });
const PATIENCE = 1200; // ms with the server idle: an edit that changes nothing is never reported
const LONGEST_HOLD = 8000; // ms, whatever the server does

const isIdle = () => document.querySelector(editing.selectors.busy) === null;

function noteEdit(event) {
  if (!event.target.closest?.(editing.selectors.grid)) return;
  const isTyping = event.type !== "keydown" || event.key.length === 1 || ["Delete", "Backspace"].includes(event.key);
  if (event.key === "Escape") editing.since = null;
  else if (isTyping && !(event.ctrlKey || event.metaKey)) editing.since = editing.stored;
}

function holdClick(event) {
  const target = event.target.closest?.("a, button");
  if (!target || target.closest(editing.selectors.grid) || editing.since !== editing.stored) return;
  event.preventDefault();
  event.stopPropagation();
  let idle = 0;
  const deadline = Date.now() + LONGEST_HOLD;
  const timer = setInterval(() => {
    idle = isIdle() ? idle + 50 : 0;
    const isPending = !idle || (editing.since === editing.stored && idle < PATIENCE);
    if (isPending && Date.now() < deadline) return;
    clearInterval(timer);
    editing.since = null;
    target.click();
  }, 50);
}

function undoByKey(event) {
  if (!(event.ctrlKey || event.metaKey) || event.target.closest?.("input, textarea, [role=dialog]")) return;
  const step = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!step) return;
  event.preventDefault();
  document.querySelector(`.st-key-${step} button`)?.click();
}

export default function ({ data }) {
  Object.assign(editing, data);
  editing.listeners?.abort();
  editing.listeners = new AbortController();
  const options = { capture: true, signal: editing.listeners.signal };
  for (const type of ["keydown", "input", "paste", "cut"]) window.addEventListener(type, noteEdit, options);
  window.addEventListener("keydown", undoByKey, options);
  window.addEventListener("click", holdClick, options);
  return () => editing.listeners.abort();
}
