// Save a file that a job has finished, once, by pressing its button. Should that fail, the button is there to press.
// data: {key: of the button, file: anything that differs for each file}
const saved = (window.umrapSaved ??= new Set());

export default function ({ data }) {
  if (saved.has(data.file)) return;
  const timer = setInterval(() => {
    const button = document.querySelector(`.st-key-${data.key} button`);
    if (!button) return;
    clearInterval(timer);
    saved.add(data.file);
    button.click();
  }, 50);
  return () => clearInterval(timer);
}
