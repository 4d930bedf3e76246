// Folds the report's long tables, and filters its findings. It only reads the page's text, and
// never makes markup of it.
"use strict";

const FIRST_ROWS = 5; // of a table, until more are asked for
const FIRST_MATCHES = 25;
const MORE_ROWS = 200;

// The style sheet folds the tables while the page loads, so that it is laid out only once.
document.documentElement.className = "scripted loading";

const format = (number) => number.toLocaleString("en").replace(/,/g, number < 1e4 ? "" : "\u202f");
const textOf = (nodes) => Array.from(nodes, (node) => node.textContent).join(" ").toLowerCase();

function readCause(node) {
  const rows = Array.from(node.querySelectorAll("tbody tr"));
  const cause = {
    node,
    count: Number(node.dataset.count),
    text: textOf(node.querySelectorAll("h4 span:last-child, .advice")),
    rows: rows.map((row) => ({ node: row, text: textOf(row.cells) })),
    matches: [],
    limit: FIRST_ROWS,
    button: document.createElement("button"),
  };
  cause.button.className = "more";
  cause.button.addEventListener("click", () => {
    cause.limit += MORE_ROWS;
    showRows(cause);
  });
  node.insertBefore(cause.button, node.querySelector(".left-out"));
  return cause;
}

function readRule(node) {
  const model = node.closest(".model").querySelector("h2");
  const several = document.querySelector(".index") !== null;
  return {
    node,
    text: textOf([node.querySelector("h3"), ...(several ? [model] : [])]),
    causes: Array.from(node.querySelectorAll(".cause"), readCause),
  };
}

function showRows(cause) {
  const shown = new Set(cause.matches.slice(0, cause.limit));
  for (const row of cause.rows) {
    if (row.node.hidden === shown.has(row)) row.node.hidden = !shown.has(row);
  }
  const rest = cause.matches.length - shown.size;
  cause.button.hidden = rest === 0;
  cause.button.dataset.rest = format(rest);
  cause.button.textContent =
    rest > MORE_ROWS ? `Show ${MORE_ROWS} of ${format(rest)} more` : `Show ${rest} more`;
}

// A finding matches if each word is in its row, its cause or its rule. Returns how many do.
function filterCause(cause, words) {
  const wanted = words.filter((word) => !cause.text.includes(word));
  cause.matches = cause.rows.filter((row) => wanted.every((word) => row.text.includes(word)));
  cause.limit = wanted.length ? FIRST_MATCHES : FIRST_ROWS;
  showRows(cause);
  const count = wanted.length ? cause.matches.length : cause.count;
  cause.node.hidden = count === 0;
  cause.node.querySelector(".count").textContent =
    count === cause.count ? format(count) : `${format(count)} of ${format(cause.count)}`;
  return count;
}

function filterRule(rule, words, status) {
  const wanted = words.filter((word) => !rule.text.includes(word));
  const hasStatus = !status || rule.node.matches(status);
  const count = hasStatus ? sum(rule.causes, (cause) => filterCause(cause, wanted)) : 0;
  rule.node.hidden = !hasStatus || (count === 0 && wanted.length > 0);
  return count;
}

function sum(list, valueOf) {
  return list.reduce((total, item) => total + valueOf(item), 0);
}

function applyFilter(rules) {
  const typed = document.getElementById("words").value.trim();
  const status = document.getElementById("status");
  const words = typed ? typed.toLowerCase().split(/\s+/) : [];
  const count = sum(rules, (rule) => filterRule(rule, words, status.value));
  const total = sum(rules, (rule) => sum(rule.causes, (cause) => cause.count));
  const isFiltered = Boolean(typed || status.value);
  const matches = document.getElementById("matches");
  document.body.classList.toggle("filtered", isFiltered);
  matches.textContent = isFiltered ? `${format(count)} of ${format(total)} findings` : "";
  // A printed page has no controls, so it says what the filter was.
  matches.dataset.filter = [status.value && status.selectedOptions[0].text, typed]
    .filter(Boolean)
    .join(", ");
}

document.addEventListener("DOMContentLoaded", () => {
  const rules = Array.from(document.querySelectorAll(".rule"), readRule);
  const form = document.getElementById("filter");
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    applyFilter(rules);
    window.scrollTo(0, 0);
  });
  document.getElementById("print").addEventListener("click", () => window.print());
  applyFilter(rules);
  document.documentElement.classList.remove("loading");
});
