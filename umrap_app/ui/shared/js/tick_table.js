// A real table with a tick box in each row, which can be read aloud, copied and sorted.
// data: {header: [text], rows: [{id, ticked, cells: [text], order: [number or text]}]}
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
  const lines = new Map(data.rows.map((row) => [row, line(row)]));

  function line(row) {
    const element = document.createElement("tr");
    const box = element.insertCell().appendChild(document.createElement("input"));
    Object.assign(box, { type: "checkbox", checked: row.ticked, value: row.id });
    box.setAttribute("aria-label", `Choose the design that costs ${row.cells[0]}`);
    box.onchange = () => setTriggerValue("ticked", [...body.querySelectorAll(":checked")].map((each) => each.value));
    for (const text of row.cells) element.insertCell().textContent = text;
    return element;
  }

  function sort() {
    const [column, sign] = frame.sorting ?? [-1, 1];
    const before = (a, b) => (a.order[column] < b.order[column] ? -sign : a.order[column] > b.order[column] ? sign : 0);
    body.append(...[...data.rows].sort(before).map((row) => lines.get(row)));
    [...head.cells].slice(1).forEach((cell, place) => {
      cell.ariaSort = place !== column ? null : sign > 0 ? "ascending" : "descending";
    });
  }

  head.appendChild(document.createElement("th")).ariaLabel = "Chosen";
  data.header.forEach((title, column) => {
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
