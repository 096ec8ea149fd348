// Draw the page from its address, which is like #4254&find=4000..5000&show=new&order=-gain&page=2.

const ROWS_A_PAGE = 50;
const MOST_ANSWERS = 5;
const MOST_SHOWN = 5000;
const TUPLES_TRIED = 6; // For a k with no row, from the next row on.
const ADVICE = "Try a k such as 3427, a range such as 2500..2600, a name or a date.";
const DATE_OR_FORMULA = /(\d{4}-\d\d-\d\d|H\(a.*?H\(b\))/;
const COLUMNS = {
  k: "k",
  lower: "Lower bound",
  upper: "Upper bound",
  published: "Published",
  gain: "Narrower by",
  by: "First reached by",
  date: "Date",
  finder: "Tuple by",
};
const PROVENANCE = {
  method: "Method",
  seed: "Random seed",
  iterations: "Iterations",
  release: "Release of boundsdb",
  before: "Best bound before this tuple",
  source: "Source",
  comment: "Comment",
  digest: "Digest",
};
const NOTES = Object.keys(COLUMNS).map((field) => `${field}_note`);
const SEARCHED = ["by", "finder", "date", "method", "source", "comment", ...NOTES];
const KINDS = new Map([
  ["new", (row) => row.gain],
  ["proven", (row) => row.k_note.includes("proven")],
  ["wider", (row) => row.tuple_diameter !== row.upper],
]);

const byId = (id) => document.getElementById(id);
const table = document.querySelector("table");
const data = JSON.parse(byId("data").textContent);
const rows = data.rows.map((numbers, at) => {
  const row = { place: data.places[at] };
  data.fields.forEach((field, i) => (row[field] = data.texts[numbers[i]]));
  row.k = Number(row.k);
  return row;
});
const rowOf = new Map(rows.map((row) => [row.k, row]));

let view = {};
let isTyping = false;

// Strings go in as text, so that no name or comment can become markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

const link = (text, changes) => element("a", { href: addressOf({ ...view, ...changes }) }, text);
const unreadable = (error) => [`The tuple cannot be read. Did the page load whole? ${error}`];
const spansIn = (text) => spansOf(text, (k) => rowOf.has(k));

// The parts of the text that the pattern captures are each kept on one line.
function unbroken(text, pattern) {
  return text.split(pattern).map((part, i) => (i % 2 ? element("span", {}, part) : part));
}

function code(command) {
  return element("code", {}, ...unbroken(`boundsdb ${command}`, /(\S+)/));
}

function withNote(row, field) {
  const note = row[`${field}_note`];
  if (!note) return [row[field]];
  return [`${row[field]} `, element("small", {}, ...unbroken(note, DATE_OR_FORMULA))];
}

function addressOf({ open, page, ...rest }) {
  const named = Object.entries({ ...rest, page: page > 1 && page }).filter(([, value]) => value);
  return `#${[open, `${new URLSearchParams(named)}`].filter(Boolean).join("&")}`;
}

function viewOf(address) {
  const fields = new URLSearchParams(address.slice(1));
  const [find, show, order, page] = ["find", "show", "order", "page"].map(
    (name) => fields.get(name) ?? "",
  );
  const open = Number(address.match(/^#(\d+)(&|$)/)?.[1] ?? 0);
  const known = { show: KINDS.has(show) ? show : "", order, page: parseInt(page) || 0 };
  return rowOf.has(open)
    ? { open, find, ...known }
    : { open: 0, find: open ? `${open}` : find, ...known };
}

// All that is typed at one go is one step for Back.
function go(changes, typed = false) {
  const method = typed && isTyping ? "replaceState" : "pushState";
  draw({ ...view, ...changes });
  isTyping = typed;
  history[method](null, "", addressOf(view));
}

function chosenRows(spans) {
  const words = view.find.trim().toLowerCase();
  const matches = spans
    ? (row) => spans.some((span) => isInSpan(row.k, span))
    : (row) => !words || SEARCHED.some((field) => row[field]?.toLowerCase().includes(words));
  const chosen = rows.filter(matches).filter(KINDS.get(view.show) ?? Boolean);
  const [field, sign] = view.order[0] === "-" ? [view.order.slice(1), -1] : [view.order, 1];
  if (!Object.hasOwn(COLUMNS, field)) return chosen;
  const compare = ["by", "date", "finder"].includes(field)
    ? new Intl.Collator().compare
    : (a, b) => a - b;
  return chosen.sort((a, b) => !a[field] - !b[field] || sign * compare(a[field], b[field]));
}

function draw(next) {
  const before = view;
  view = next;
  isTyping = false;
  const spans = spansIn(view.find);
  const chosen = chosenRows(spans);
  const pages = Math.ceil(chosen.length / ROWS_A_PAGE);
  const pageOfOpenRow = Math.floor(chosen.indexOf(rowOf.get(view.open)) / ROWS_A_PAGE) + 1;
  view.page = Math.max(1, Math.min(pageOfOpenRow || view.page, pages));
  if (byId("find").value !== view.find) byId("find").value = view.find;
  byId("show").value = view.show;
  byId("summary").hidden = Boolean(view.find);
  byId("count").value = countInWords(chosen.length, spans);
  drawTable(chosen.slice((view.page - 1) * ROWS_A_PAGE, view.page * ROWS_A_PAGE));
  drawPager(pages);
  if (view.find !== before.find) drawAnswers(spans ?? []);
  if (view.open) drawOpenRow(rowOf.get(view.open));
  else byId("open").close();
  if (before.open && !view.open) (byId(`row${before.open}`) ?? byId("find")).focus();
}

function countInWords(count, spans) {
  const counted = `${count || "No"} ${count > 1 ? "rows" : "row"}${view.show && " of this kind"}`;
  if (!spans) return count || !view.find ? `${counted}.` : `${counted}. ${ADVICE}`;
  const named = spans.reduce((sum, span) => sum + sizeOfSpan(span), 0);
  const hasGaps = !view.show && named > Math.max(count, spans.length);
  const hint = hasGaps ? " Type a k that has no row for a bound on it." : "";
  return `${counted} for k = ${spans.map(spanInWords).join(", ")}.${hint}`;
}

function drawTable(shown) {
  const lines = shown.map((row) => {
    const cells = Object.entries(COLUMNS).map(([field, heading]) => {
      const cell = element(
        field === "k" ? "th" : "td",
        { className: field },
        ...withNote(row, field),
      );
      cell.dataset.heading = heading;
      return cell;
    });
    const opener = link(row.k, { open: row.k, page: 0 });
    opener.id = `row${row.k}`;
    cells[0].firstChild.replaceWith(opener);
    return element("tr", { className: row.gain && "new" }, ...cells);
  });
  byId("rows").replaceChildren(...lines);
  table.hidden = !shown.length;
  const direction = view.order[0] === "-" ? "descending" : "ascending";
  for (const cell of byId("headings").children) {
    cell.ariaSort = cell.className === (view.order.replace("-", "") || "k") ? direction : null;
  }
}

function drawPager(pages) {
  byId("pager").hidden = pages < 2;
  byId("place").textContent = `Page ${view.page} of ${pages}`;
  for (const [id, page] of [
    ["previous", view.page - 1],
    ["next", view.page + 1],
  ]) {
    const exists = page >= 1 && page <= pages;
    byId(id).ariaDisabled = !exists;
    byId(id).onclick = () => exists && goToFirstRow({ page });
  }
}

function goToFirstRow(changes) {
  go(changes);
  if (table.getBoundingClientRect().top < 0) table.scrollIntoView();
}

// For each k that is named and has no row, and for the ends of a range that has none.
function drawAnswers(spans) {
  const empty = spans.filter((span) => !rows.some((row) => isInSpan(row.k, span)));
  const ks = [...new Set(empty.flatMap(({ first, last }) => [first, last]))].filter(isFinite);
  byId("answers").replaceChildren();
  for (const k of ks.slice(0, MOST_ANSWERS)) {
    const answer = byId("answers").appendChild(
      element("p", { ariaBusy: true }, `Working out k = ${k} …`),
    );
    answerFor(k, () => answer.isConnected)
      .catch(unreadable)
      .then((parts) => answer.replaceWith(element("p", {}, ...parts)));
  }
}

async function answerFor(k, isWanted) {
  if (k < 2 || k > data.largestK) return [`boundsdb has the k from 2 to ${data.largestK}.`];
  const larger = rows.filter((row) => row.k > k);
  const listed = larger.filter((row) => row.place && row.k <= data.largestListed);
  const [next] = larger;
  const part = await narrowestPart(k, listed.slice(0, TUPLES_TRIED), isWanted);
  const selection = data.selection && ` ${data.selection}`;
  const show = code(`show ${k}`);
  if (!next) return [`This page has no bound for k = ${k}.`, selection, " Ask ", show, "."];
  const linkTo = (row) => link(`k = ${row.k}`, { open: row.k });
  if (part && part.width <= next.upper) {
    const { row, start, width, elements } = part;
    return [
      element("b", {}, `H(${k}) ≤ ${width}`),
      `, by the elements ${start + 1} to ${start + k} of the verified tuple for `,
      ...[linkTo(row), ".", selection, " ", show, " may know a narrower bound."],
      element("br"),
      downloadElements(elements),
    ];
  }
  return [
    element("b", {}, `H(${k}) ≤ ${next.upper}`),
    ...[", the bound of the next row, ", linkTo(next), `. That is given ${next.upper_note}.`],
    ...[selection, " ", show, " may know a much narrower bound."],
    ...(next.tuple_diameter === next.upper ? [" To write a tuple: ", exportCommand(k)] : []),
  ];
}

function exportCommand(k) {
  const [format, file] =
    k > data.largestListed ? ["short-certificate", "certificate.json"] : ["tuples", "tuple.txt"];
  return code(`export --format ${format} --k ${k} -o ${file}`);
}

async function drawOpenRow(row) {
  const { k, lower, upper } = row;
  const facts = Object.entries({ ...COLUMNS, ...PROVENANCE }).filter(
    ([field]) => field !== "k" && (row[field] || row[`${field}_note`]),
  );
  byId("title").textContent = KINDS.get("proven")(row)
    ? `H(${k}) = ${upper}`
    : `${lower} ≤ H(${k}) ≤ ${upper}`;
  byId("facts").replaceChildren(
    ...facts.flatMap(([field, heading]) => [
      element("dt", {}, heading),
      element("dd", {}, ...withNote(row, field)),
    ]),
  );
  byId("tuple").replaceChildren(element("p", { ariaBusy: true }, "Loading the tuple …"));
  if (!byId("open").open) byId("open").showModal();
  const offer = await offerOf(row).catch(unreadable);
  if (view.open === k) byId("tuple").replaceChildren(...offer);
}

async function offerOf(row) {
  const check = row.check && element("p", {}, row.check);
  if (!row.place) return [element("p", {}, ...howToGet(row)), check];
  const stored = await storedTuple(row.place);
  const certificate = () => {
    const kind = "up_to" in JSON.parse(stored) ? "short_certificate" : "certificate";
    return download(`${kind}_${row.k}_${row.tuple_diameter}.json`, () => stored);
  };
  if (row.k > data.largestListed) return [certificate(), check, textBox("Its certificate", stored)];
  const elements = await elementsOfRow(row);
  const shown =
    row.k > MOST_SHOWN ? [...elements.slice(0, 30), "…", ...elements.slice(-30)] : elements;
  const isWhole = row.place[2] === null;
  return [
    downloadElements(elements),
    isWhole && isCertificate(stored) ? certificate() : "",
    textBox("Its elements", shown.join(", ")),
  ];
}

// A command gives the same tuple to every reader only if that comes with boundsdb.
function howToGet({ k, origin }) {
  const lack = "The page holds no tuple for this k. ";
  if (!origin) return [lack, "To search for one: ", code(`improve --k ${k}`)];
  const where = origin === "bundled" ? "To write it: " : "The page's maker can write it by ";
  return [lack, where, exportCommand(k)];
}

function downloadElements(elements) {
  const name = `admissible_${elements.length}_${elements.at(-1)}.txt`;
  return download(name, () => elements.join("\n"));
}

function textBox(label, value) {
  return element("label", {}, label, element("textarea", { readOnly: true, value }));
}

function download(name, text) {
  const onclick = () => {
    const href = URL.createObjectURL(new Blob([text(), "\n"], { type: "text/plain" }));
    element("a", { href, download: name }).click();
  };
  return element("button", { onclick }, `Download ${name}`);
}

for (const [field, heading] of Object.entries(COLUMNS)) {
  const [first, second] = ["gain", "date"].includes(field)
    ? [`-${field}`, field]
    : [field, `-${field}`];
  const onclick = () =>
    goToFirstRow({ order: (view.order || "k") === first ? second : first, page: 1 });
  byId("headings").append(
    element("th", { className: field }, element("button", { onclick }, heading)),
  );
}
byId("find").oninput = () => go({ find: byId("find").value, page: 1 }, true);
byId("find").onblur = () => (isTyping = false);
byId("show").onchange = () => go({ show: byId("show").value, page: 1 });
byId("find").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault(); // Or the same key would press the dialog's button.
  isTyping = false;
  if (byId("rows").children.length === 1) byId("rows").querySelector("a").click();
};
byId("close").onclick = () => byId("open").close();
byId("open").onclose = () => {
  if (view.open && !byId("open").open) go({ open: 0 });
};
onhashchange = () => draw(viewOf(location.hash));
onhashchange();
