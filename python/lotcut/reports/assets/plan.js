"use strict";
const plan = JSON.parse(document.getElementById("data").textContent);
const ITEMS_LISTED = 200, RESOURCES_DRAWN = 100;
const byId = (id) => document.getElementById(id);
const spaced = (name) => name.replaceAll("_", " ");
const digits = new Intl.NumberFormat(undefined, { maximumFractionDigits: 2 });
const smallDigits = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 3 });
const number = (value) => (Math.abs(value) < 1 ? smallDigits : digits).format(value);

// A string among the children becomes text, never markup.
function element(tag, ...children) {
  const made = document.createElement(tag);
  for (const child of children) made.append(child);
  return made;
}

function shape(parent, tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(text);
  return parent.appendChild(made);
}

function roundedUp(value) {
  const power = 10 ** Math.floor(Math.log10(value || 1));
  return power * [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].find((step) => step * power >= value);
}

// Overtime is the top of the load's bar. Everything else in `bars` stands on the axis.
function chart(rows, bars, lines, width, height) {
  const drawn = [...bars, ...lines].filter((name) => rows[name]?.some(Boolean));
  const highest = (name) => rows[name].reduce((most, value) => Math.max(most, value ?? 0), 0);
  const top = roundedUp(Math.max(0, ...drawn.map(highest)));
  const left = 12 + 7 * Math.max(number(top).length, number(top / 2).length), floor = height - 20;
  const step = (width - left) / plan.periods.length;
  const x = (t) => left + t * step, y = (value) => floor - (value / top) * (floor - 8);
  const figure = element("div");
  const svg = shape(figure, "svg", {
    viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": drawn.map(spaced).join(", "),
  });
  for (const value of [0, top / 2, top]) {
    shape(svg, "path", { d: `M${left},${y(value)}H${width}`, stroke: "var(--rule)" });
    shape(svg, "text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, number(value));
  }
  const longest = plan.periods.reduce((most, label) => Math.max(most, label.length), 1);
  const every = Math.ceil((7 * Math.min(longest, 12) + 8) / step);
  plan.periods.forEach((label, t) => {
    const place = { x: x(t + 0.5), y: height - 5, "text-anchor": "middle" };
    if (t % every === 0) shape(svg, "text", place, label.slice(0, 12));
  });
  for (const name of drawn) {
    const colour = `var(--${name})`, values = rows[name];
    if (bars.includes(name)) {
      values.forEach((value, t) => {
        if (!value) return;
        const end = name === "overtime" ? rows.load[t] : value;
        const box = { x: x(t + 0.15), width: 0.7 * step, y: y(end), height: floor - y(value) };
        const bar = shape(svg, "rect", { ...box, fill: colour });
        shape(bar, "title", {}, `${plan.periods[t]}: ${spaced(name)} ${number(value)}`);
      });
    } else {
      const stair = (value, t) => (value === null ? "" :
        `${t && values[t - 1] !== null ? "L" : "M"}${x(t)},${y(value)}H${x(t + 1)}`);
      const d = values.map(stair).join("");
      shape(svg, "path", { d, fill: "none", stroke: colour, "stroke-width": 1.6 });
    }
    const key = figure.appendChild(element("span", spaced(name)));
    key.className = "key";
    key.style.setProperty("--colour", colour);
    figure.append(" ");
  }
  return figure;
}

function table(rows) {
  const text = (value) => (typeof value !== "number" ? (value ?? "").replaceAll("; ", "\n") :
    value ? number(value) : "\u2013");
  const line = (title, cells) => cells.reduce(
    (row, cell) => (row.append(cell), row), element("tr", element("th", title)));
  const head = line("period", plan.periods.map((label) => element("th", label)));
  const body = Object.entries(rows).map(([name, values]) =>
    line(spaced(name), values.map((value) => element("td", text(value)))));
  const box = element("div", element("table", element("thead", head), element("tbody", ...body)));
  box.className = "scroll";
  box.tabIndex = 0;
  return box;
}

function showSummary() {
  const costs = Object.entries(plan.breakdown).map(
    ([name, paid]) => `${spaced(name.replace("_cost", ""))} ${number(paid)}`);
  const gap = plan.gap === null ? "unknown" : `${(100 * plan.gap).toFixed(2)}%`;
  for (const [title, value, remark] of [
    ["Status", plan.status, plan.message],
    ["Cost", number(plan.cost), costs.join(", ")],
    ["Gap", gap, "the most that any plan could save"],
    ["Bottleneck", plan.bottleneck, ""],
  ]) {
    const figure = element("dd", value, element("small", remark));
    byId("summary").append(element("div", element("dt", title), figure));
  }
  for (const note of plan.notes) byId("notes").append(element("li", note));
}

function showResources() {
  byId("load").hidden = !plan.resources.length;
  plan.resources.forEach(({ name, used, rows }, rank) => {
    const hasLimit = rows.capacity.some((value) => value !== null);
    const share = element("small", hasLimit ? ` ${Math.round(100 * used)}% used` : " no limit");
    const figures = element("details", element("summary", "Figures"));
    figures.addEventListener("toggle", () => figures.append(table(rows)), { once: true });
    const picture = rank < RESOURCES_DRAWN ? chart(rows, ["load", "overtime"], ["capacity"], 370, 140) : "";
    byId("resources").append(element("div", element("h3", element("bdi", name), share), picture, figures));
  });
}

function showItem(item, button) {
  byId("items").querySelector("[aria-current]")?.removeAttribute("aria-current");
  button.setAttribute("aria-current", "true");
  const lines = ["demand", "used", "stock", "backlog", "safety_stock", "stock_limit"];
  const picture = chart(item.rows, ["production"], lines, Math.max(byId("item").clientWidth, 320), 230);
  byId("item").replaceChildren(element("h3", item.name), picture, table(item.rows));
}

function listItems() {
  const wanted = byId("search").value.trim().toLowerCase();
  const isExact = (item) => item.name.toLowerCase() === wanted;
  const found = plan.items.filter((item) => item.name.toLowerCase().includes(wanted));
  found.sort((a, b) => isExact(b) - isExact(a));
  const buttons = found.slice(0, ITEMS_LISTED).map((item) => {
    const button = element("button", item.name);
    button.addEventListener("click", () => showItem(item, button));
    return button;
  });
  const rest = found.length > ITEMS_LISTED ? `; the first ${ITEMS_LISTED} are listed` : "";
  byId("count").textContent = `${number(found.length)} of ${number(plan.items.length)}${rest}`;
  byId("items").replaceChildren(...buttons);
  if (found.length) showItem(found[0], buttons[0]);
  else byId("item").replaceChildren(element("p", "No item has such a name."));
}

showSummary();
showResources();
listItems();
byId("search").addEventListener("input", listItems);
