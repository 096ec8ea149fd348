// Unpack the page's tuples, and take parts of them.

let lastChunk = {};
let lastTuple = {};

// The chunks come last in the file. One is whole once the next has begun, or the file has ended.
async function textOfChunk(chunk) {
  while (document.readyState === "loading" && !document.getElementById(`chunk${chunk + 1}`)) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return document.getElementById(`chunk${chunk}`).textContent;
}

async function unpack(chunk) {
  const text = atob(await textOfChunk(chunk));
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).text()).split("\n");
}

// A tuple as the page holds it: its gaps, or its certificate in JSON.
async function storedTuple([chunk, line]) {
  if (lastChunk.chunk !== chunk) lastChunk = { chunk, lines: unpack(chunk) };
  return (await lastChunk.lines)[line];
}

const isCertificate = (stored) => stored.startsWith("{");

// The elements of a row's tuple, which may be a part of the one that the page holds.
async function elementsOfRow({ k, place }) {
  const stored = await storedTuple(place);
  if (lastTuple.stored !== stored) lastTuple = { stored, elements: elementsOf(stored) };
  return partOf(lastTuple.elements, place[2] ?? 0, k);
}

function partOf(elements, start, k) {
  return elements.slice(start, start + k).map((element) => element - elements[start]);
}

function elementsOf(stored) {
  if (isCertificate(stored)) return survivors(JSON.parse(stored));
  const elements = new Float64Array(JSON.parse(`[0,${stored}]`));
  for (let i = 1; i < elements.length; i++) elements[i] += elements[i - 1];
  return elements;
}

// The first k survivors of a certificate, counted from 0. The index i stands for v = 2i.
function survivors({ k, diameter, centres, classes, up_to: upTo = k }) {
  const listed = new Map(classes);
  const isComposite = new Uint8Array(k + 1);
  const isStruck = new Uint8Array(Math.floor(diameter / 2) + 1);
  for (let p = 3; p <= k; p += 2) {
    if (isComposite[p]) continue;
    for (let n = 3 * p; n <= k; n += 2 * p) isComposite[n] = 1;
    if (p > upTo && !listed.has(p)) continue;
    const half = (n) => (n % 2 ? n + p : n) / 2; // Modulo p.
    const v = listed.get(p) ?? half((p - (centres[p % 4] % p)) % p);
    for (let i = half(v) | 0; i < isStruck.length; i += p) isStruck[i] = 1;
  }
  const elements = new Float64Array(k);
  const first = isStruck.indexOf(0);
  for (let i = first, count = 0; count < k; i++) {
    if (!isStruck[i]) elements[count++] = 2 * (i - first);
  }
  return elements;
}

function narrowestWindow(elements, k) {
  let [start, width] = [0, Infinity];
  for (let i = 0; i + k <= elements.length; i++) {
    const across = elements[i + k - 1] - elements[i];
    if (across < width) {
      start = i;
      width = across;
    }
  }
  return { start, width };
}

// The narrowest k neighbours in the tuples of these rows, unless it is no longer wanted.
async function narrowestPart(k, rows, isWanted) {
  let best = null;
  for (const row of rows) {
    if (!isWanted()) break;
    const whole = await elementsOfRow(row);
    const { start, width } = narrowestWindow(whole, k);
    if (best && best.width <= width) continue;
    best = { row, start, width, elements: partOf(whole, start, k) };
  }
  return best;
}
