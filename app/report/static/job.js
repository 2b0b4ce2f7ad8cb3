"use strict";
// Shows the chosen price's parts and the chosen station's plan.

const element = (id) => document.getElementById(id);
const chosen = (id) => element(id).selectedIndex;

// Draws a figure with each trace completed by `fill`, which gets the trace's meta.
function redraw(id, fill, layout) {
  const figure = page.figures[id];
  const data = figure.data.map((trace) => ({ ...trace, ...fill(trace.meta) }));
  draw(id, { data, layout: { ...figure.layout, ...layout } });
}

function showPrice() {
  const [bus, period] = [chosen("bus"), chosen("period")];
  const { floor, decimals, reasons, reason_of } = page.prices;
  const [price, rules, feeder] = ["price", "rules", "feeder"].map((key) => page.prices[key][bus]);
  const cheapest = floor.map((value, at) => value + rules[at]);
  const parts = {
    floor: { y: floor },
    rules: { y: rules, base: floor },
    added: { y: feeder.map((value) => (value > 0 ? value : null)), base: cheapest },
    removed: { y: feeder.map((value) => (value < 0 ? value : null)), base: cheapest },
    price: { y: price },
  };
  const outline = { color: "#e0861a", width: 2.5 };
  const column = { type: "rect", x0: period - 0.5, x1: period + 0.5, line: outline };
  redraw(
    "price-parts",
    (key) => {
      const { y } = parts[key];
      return { ...parts[key], customdata: y, visible: key === "price" || y.some(Boolean) };
    },
    { shapes: [{ ...column, yref: "paper", y0: 0, y1: 1, line: { width: 1, dash: "dot" } }] },
  );
  Plotly.relayout("price-map", { shapes: [{ ...column, y0: bus - 0.5, y1: bus + 0.5 }] });

  const signed = (value) => (value < 0 ? "− " : "+ ") + Math.abs(value).toFixed(decimals);
  element("part-floor").textContent = floor[period].toFixed(decimals);
  element("part-rules").textContent = signed(rules[period]);
  element("part-feeder").textContent = signed(feeder[period]);
  element("part-price").textContent = `= ${price[period].toFixed(decimals)}`;
  element("reason").textContent = reasons[reason_of[bus][period]];
}

function choosePrice(bus, period) {
  element("bus").selectedIndex = bus;
  element("period").selectedIndex = period;
  showPrice();
}

function showStation() {
  const station = page.stations[chosen("station")];
  const series = { ...station, ...station.days[chosen("scenario")] };
  const fill = (key) => ({ y: series[key] ?? [] });
  const middle = { xref: "paper", yref: "paper", x: 0.5, y: 0.5, showarrow: false };
  const annotations = series.soc ? [] : [{ ...middle, text: "This station has no battery." }];
  redraw("import", fill);
  redraw("charge", fill, { annotations });
}

for (const id of ["bus", "period"]) element(id).addEventListener("change", showPrice);
for (const id of ["station", "scenario"]) element(id).addEventListener("change", showStation);
element("price-map").on("plotly_click", ({ points }) => choosePrice(...points[0].pointIndex));
element("price-parts").on("plotly_click", ({ points }) =>
  choosePrice(chosen("bus"), points[0].pointIndex),
);
for (const id of ["limit-use", "limit-cost"]) {
  element(id)?.on("plotly_click", ({ points }) => {
    element("station").selectedIndex = points[0].pointIndex[0];
    showStation();
    element("import").scrollIntoView({ block: "nearest" });
  });
}
choosePrice(...page.first_shown);
showStation();

// On a narrow screen the feeder scrolls sideways: start at its weakest point.
Plotly.relayout("feeder", {}).then((chart) => {
  const callout = chart.querySelector(".annotation")?.getBoundingClientRect();
  const frame = chart.parentElement;
  if (callout) frame.scrollLeft = callout.right + 30 - frame.getBoundingClientRect().right;
});
