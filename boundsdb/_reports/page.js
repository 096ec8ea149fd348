"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const columns = ["k", "lower", "diameter", "verified", "published", "improvement", "optimal", "lower_from", "by", "date"];
const headings = { lower: "lower bound", diameter: "upper bound", verified: "best tuple", improvement: "narrower by", lower_from: "lower bound from", by: "found by" };
const heading = (column) => headings[column] ?? column;
const lowerSources = {
  search: "exhaustive search",
  "split of search": "search, smaller k",
  "split of imported search": "imported search, smaller k",
  "split of published": "published, smaller k",
};
const texts = {
  optimal: (row) => (row.optimal ? "proven" : "not proven"),
  lower_from: (row) => lowerSources[row.lower_from],
  by: (row) => (row.implied_from ? `implied by k = ${row.implied_from}` : row.by),
};
const hints = {
  optimal: (row) => data.words.cause[row.cause],
  lower_from: (row) => data.words.lower_from[row.lower_from],
  verified: (row) => row.verified_for_release && `verified for release ${row.verified_for_release}, not again here`,
};
const details = { seed: "random seed", budget: "iterations", beat: "best before", version: "release", verified_for_release: "verified for release" };
const kinds = {
  all: () => true,
  new: (row) => row.improvement,
  proven: (row) => row.optimal,
  wider: (row) => row.verified !== row.diameter,
};
let order = { column: "k", sign: 1 };

// Text only ever goes in through textContent, so no name or comment can become markup.
function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function makeLine(row, index) {
  const line = document.createElement("tr");
  if (row.improvement) line.className = "new";
  for (const column of columns) {
    const cell = add(line, "td", texts[column]?.(row) ?? row[column] ?? "");
    cell.dataset.name = heading(column);
    if (hints[column]?.(row)) cell.title = hints[column](row);
  }
  const last = add(line, "td");
  if (row.verified) Object.assign(add(last, "a", "details"), { href: `#${row.k}`, tupleIndex: index });
  return line;
}

function matcher(query) {
  const range = query.match(/^(\d+)(?:\s*(?:\.\.|-)\s*(\d+))?$/);
  if (range && Number(range[2] ?? range[1]) >= Number(range[1])) {
    return (row) => row.k >= Number(range[1]) && row.k <= Number(range[2] ?? range[1]);
  }
  return (row) => [row.by, row.date, row.method, row.lower_from].join(" ").toLowerCase().includes(query);
}

function compare(a, b) {
  const [x, y] = [a[order.column], b[order.column]];
  if (x === y) return a.k - b.k;
  if (x === null || y === null) return x === null ? 1 : -1;
  return order.sign * (typeof x === "string" ? x.localeCompare(y) : x - y);
}

function refresh() {
  const shown = data.rows
    .filter(kinds[byId("kind").value])
    .filter(matcher(byId("search").value.trim().toLowerCase()))
    .sort(compare);
  const lines = document.createDocumentFragment();
  byId("rows").replaceChildren();
  for (const row of shown) lines.append(row.line);
  byId("rows").append(lines);
  byId("count").textContent = `${shown.length} of ${data.rows.length} rows`;
}

async function unpack([chunk, line]) {
  const bytes = new Blob([Uint8Array.from(atob(data.chunks[chunk]), (c) => c.charCodeAt(0))]);
  const text = await new Response(bytes.stream().pipeThrough(new DecompressionStream("deflate"))).text();
  return text.split("\n")[line];
}

// What to say of a row's tuple and what to show, and its file if the page holds one.
async function contentOf(row) {
  if (!row.place) {
    const format = row.k > data.most_listed ? "short-certificate" : "certificate";
    const shown = `boundsdb export --format ${format} --k ${row.k} --output certificate.json`;
    return { about: "This tuple is too large for the page. To get it from the store:", shown };
  }
  const [text, figures] = [await unpack(row.place), `${row.k}_${row.verified}`];
  if (text.startsWith("{")) {
    const about = `Its certificate. Take the even v from 0 to the diameter. Each odd prime p \u2264 k
      strikes its listed class, or else the v for which it divides 2v + b, where b is the centre for
      p mod 4. The first k survivors are the tuple.`;
    return { about, shown: text, name: `certificate_${figures}.json`, file: text + "\n" };
  }
  let element = 0n;
  const elements = [element, ...text.split(",").map((gap) => (element += BigInt(gap)))];
  const [name, file] = [`admissible_${figures}.txt`, elements.join("\n") + "\n"];
  return { about: "Its elements:", shown: elements.join(", "), name, file };
}

async function showDetails(index) {
  const [row, dialog, link] = [data.rows[index], byId("details"), byId("download")];
  const { about, shown, name = "", file = "" } = await contentOf(row);
  dialog.querySelector("h2").textContent = `k = ${row.k}, diameter ${row.verified}`;
  const list = dialog.querySelector("dl");
  list.replaceChildren();
  data.provenance.forEach((field, i) => {
    if (row.tuple[i] === null) return;
    add(list, "dt", details[field] ?? field);
    add(list, "dd", row.tuple[i]);
  });
  byId("about").textContent = about;
  dialog.querySelector("textarea").value = shown;
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([file], { type: "text/plain" }));
  Object.assign(link, { download: name, textContent: `Download ${name}`, hidden: !name });
  dialog.showModal();
}

for (const column of columns) {
  const cell = add(byId("header"), "th");
  add(cell, "button", heading(column)).onclick = () => {
    order = { column, sign: order.column === column ? -order.sign : 1 };
    for (const other of byId("header").children) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    refresh();
  };
}
add(byId("header"), "th", "tuple");
data.rows.forEach((row, index) => (row.line = makeLine(row, index)));
byId("filters").oninput = refresh;
byId("filters").onsubmit = (event) => event.preventDefault();
byId("rows").onclick = (event) => {
  if (event.target.tupleIndex === undefined) return;
  event.preventDefault();
  showDetails(event.target.tupleIndex);
};
refresh();
