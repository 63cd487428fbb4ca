// Streamlit makes a chart anew whenever its figure changes, as when a design is chosen. This puts the zoom back.
// data: {key: of the chart, view: anything that changes when the zoom should be forgotten}
const zooms = (window.umrapZooms ??= new Map());

export default function ({ data }) {
  if (zooms.get(data.key)?.view !== data.view) zooms.set(data.key, { view: data.view, ranges: {} });

  function follow() {
    const chart = document.querySelector(`.st-key-${data.key} .js-plotly-plot`);
    if (!chart?.on || chart.isFollowed) return;
    chart.isFollowed = true;
    chart.on("plotly_relayout", (change) => {
      const zoom = zooms.get(data.key);
      for (const axis of ["xaxis", "yaxis"]) {
        if (`${axis}.range[0]` in change) zoom.ranges[`${axis}.range`] = [...chart.layout[axis].range];
        else if (`${axis}.autorange` in change) delete zoom.ranges[`${axis}.range`];
      }
    });
    chart.on("plotly_doubleclick", () => (zooms.get(data.key).ranges = {}));
    const { ranges } = zooms.get(data.key);
    if (Object.keys(ranges).length) window.Plotly?.relayout(chart, structuredClone(ranges));
  }

  const timer = setInterval(follow, 50);
  return () => clearInterval(timer);
}
