// Read what is typed into the search box.
"use strict";

const POWER = /(?:(\d+(?:\.\d+)?)\s*(?:e\+?|[*x×·]\s*10\^)|\b10\^)(\d\d?)\b/g;

// Groups of three digits with one separator, which no other number adjoins by that separator.
const THOUSANDS = /\b[1-9]\d{0,2}([,_' ])(?<!\d\1\d+\1)\d{3}(?:\1\d{3})*\b(?!\1\d)/g;

const DATE = /^\s*\d{4}-\d\d?(-\d*)?\s*$/;

const SPAN = /^([1-9]\d*)?(\.\.)?([1-9]\d*)?(?::([1-9]\d*))?$/;

// 3,427 and 341,640 are each one k, but 342,343 and 50,100,200 are lists.
function withoutSeparators(digits, hasRow) {
  const groups = digits.split(/\D/);
  const joined = groups.join("");
  const ascends = groups.every((group, i) => group[0] !== "0" && group > (i ? +groups[i - 1] : 9));
  return ascends && joined.length >= 6 && !hasRow(Number(joined)) ? groups.join(",") : joined;
}

// The spans {first, last, step} of k that the text names, or null if it is some other text.
function spansOf(text, hasRow) {
  if (DATE.test(text)) return null;
  const terms = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(POWER, (_, factor = 1, exponent) => Number(`${factor}e${exponent}`))
    .replace(THOUSANDS, (digits) => withoutSeparators(digits, hasRow))
    .replace(/≤/g, "<=")
    .replace(/≥/g, ">=")
    .replace(/(\d+)\s*<(=?)\s*k/g, (_, k, equal) => `${equal ? k : +k + 1}..`)
    .replace(/>(=?)\s*(\d+)/g, (_, equal, k) => `${equal ? k : +k + 1}..`)
    .replace(/<(=?)\s*(\d+)/g, (_, equal, k) => `..${equal ? k : +k - 1}`)
    .replace(/\bh\s*\(|\bk(?![a-z])\s*:?|[#=)]/g, " ")
    .replace(/\s*:\s*/g, ":")
    .replace(/(?:\s*(?:\.{2,}|[-–—−]|\bto\b)\s*)+/g, "..")
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((term) => (term.includes("..") ? term : term.replace(":", "..")));
  const matches = terms.map((term) => term.match(SPAN));
  if (!terms.length || !matches.every((match) => match?.[1] || match?.[3])) return null;
  return matches.map(([, first = 2, dots, last = dots ? Infinity : first, step = 1]) => ({
    first: Math.min(first, last),
    last: Math.max(first, last),
    step: Number(step),
  }));
}

function isInSpan(k, { first, last, step }) {
  return first <= k && k <= last && (k - first) % step === 0;
}

function sizeOfSpan({ first, last, step }) {
  return Math.floor((last - first) / step) + 1;
}

function spanInWords({ first, last, step }) {
  if (first === last) return `${first}`;
  const steps = step > 1 ? ` in steps of ${step}` : "";
  return `${first} ${last === Infinity ? "and up" : `to ${last}`}${steps}`;
}
