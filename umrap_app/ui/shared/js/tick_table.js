// A real table with a tick box in each row, which can be read aloud, copied and sorted.
// data: {ids: one for each row, ticked: [id], columns: [[title, [text], [what the text sorts by]]]}
export default function ({ data, parentElement, setTriggerValue }) {
  const shown = JSON.stringify(data);
  let frame = parentElement.querySelector(".umrap-ticks");
  if (frame?.dataset.shown === shown) return;
  if (!frame) {
    frame = parentElement.appendChild(document.createElement("div"));
    frame.className = "umrap-table umrap-ticks";
  }
  frame.dataset.shown = shown;

  const focused = document.activeElement?.closest(".umrap-ticks") === frame && document.activeElement.value;
  const table = document.createElement("table");
  const head = table.createTHead().insertRow();
  const body = table.createTBody();
  const lines = data.ids.map(line);

  function line(id, row) {
    const element = document.createElement("tr");
    const box = element.insertCell().appendChild(document.createElement("input"));
    Object.assign(box, { type: "checkbox", checked: data.ticked.includes(id), value: id });
    box.setAttribute("aria-label", `Choose the design that costs ${data.columns[0][1][row]}`);
    box.onchange = () => setTriggerValue("ticked", [...body.querySelectorAll(":checked")].map((each) => each.value));
    for (const [, cells] of data.columns) element.insertCell().textContent = cells[row];
    return element;
  }

  function sort() {
    const [column, sign] = frame.sorting ?? [-1, 1];
    const order = data.columns[column]?.[2] ?? [];
    const before = (a, b) => (order[a] < order[b] ? -sign : order[a] > order[b] ? sign : 0);
    body.append(...[...lines.keys()].sort(before).map((row) => lines[row]));
    [...head.cells].slice(1).forEach((cell, place) => {
      cell.ariaSort = place !== column ? null : sign > 0 ? "ascending" : "descending";
    });
  }

  head.appendChild(document.createElement("th")).ariaLabel = "Chosen";
  data.columns.forEach(([title], column) => {
    const button = head.appendChild(document.createElement("th")).appendChild(document.createElement("button"));
    button.textContent = title;
    button.onclick = () => {
      frame.sorting = [column, frame.sorting?.[0] === column ? -frame.sorting[1] : 1];
      sort();
    };
  });
  sort();
  frame.replaceChildren(table);
  if (focused) [...body.querySelectorAll("input")].find((box) => box.value === focused)?.focus();
}
