// Shows a response by its shape: numbers as tiles, and lists as folded tables.
import { h, isObject, isScalar, label, pretty } from "./dom.js";

/** @import { Problem } from "./client.js" */

const maxRows = 200;
const maxText = 200_000;

/**
 * @param {unknown} value
 * @returns {string}
 */
export function show(value, digits = 6) {
  if (value == null) return "–";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (Array.isArray(value)) return `[${value.slice(0, 8).map((item) => show(item)).join(", ")}${value.length > 8 ? ", …" : ""}]`;
  if (isObject(value)) return Object.entries(value).map(([key, item]) => `${key} ${show(item)}`).join(", ");
  if (typeof value !== "number") return String(value);
  if (Number.isSafeInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** @param {number} microseconds */
function duration(microseconds) {
  if (microseconds < 1e3) return `${show(microseconds, 3)} µs`;
  return microseconds < 1e6 ? `${show(microseconds / 1e3, 3)} ms` : `${show(microseconds / 1e6, 3)} s`;
}

/**
 * @param {string} key
 * @param {string} text
 */
function tile(key, text) {
  const element = h("div", {}, h("dt", {}, label(key)), h("dd", {}, text));
  element.dataset.key = key;
  return element;
}

/**
 * What goes above the chart and what goes below it.
 * @param {Record<string, any>} body
 * @returns {{summary: Node[], details: Node[]}}
 */
export function showResult(body) {
  const { price, error_estimate: error, greeks, warnings, timing, ...rest } = body;
  const headline = h("dl", { className: "tiles headline" });
  if (price !== undefined) headline.append(tile("price", show(price, 10)));
  if (error !== undefined) headline.append(tile("error_estimate", show(error, 2)));
  headline.append(tile("compute_time", duration(timing.compute_us)), tile("queue_time", duration(timing.queue_us)));
  /** @type {{detail: string}[]} */
  const notes = warnings ?? [];
  return {
    summary: [headline, ...notes.map(({ detail }) => h("p", { className: "warning" }, h("b", {}, "Warning "), detail)), ...group(greeks ? { greeks } : {})],
    details: [...group(rest), fold("Response as JSON", () => [h("pre", { tabIndex: 0 }, clip(pretty(body)))])],
  };
}

/** @param {string} text */
const clip = (text) => (text.length > maxText ? text.slice(0, maxText) + "\n… use curl for the rest" : text);

/**
 * A fold whose content is made when it is first opened.
 * @param {string} title
 * @param {() => Node[]} content
 */
function fold(title, content, open = false) {
  const element = h("details", { open }, h("summary", {}, title));
  element.addEventListener("toggle", () => element.append(...content()), { once: true });
  return element;
}

/** @param {unknown} value */
const isTile = (value) => isScalar(value) || (Array.isArray(value) && value.length <= 2 && value.every(isScalar));

/**
 * @param {Record<string, any>} object
 * @returns {Node[]}
 */
function group(object) {
  const tiles = h("dl", { className: "tiles" });
  /** @type {Node[]} */
  const parts = [];
  /** @type {Map<number, string[]>} Lists of one length share a table. */
  const columns = new Map();
  for (const [key, value] of Object.entries(object)) {
    if (Array.isArray(value) && value.length === 0) continue;
    if (isTile(value)) tiles.append(tile(key, show(value)));
    else if (isObject(value)) parts.push(h("section", {}, h("h2", {}, label(key)), ...group(value)));
    else if (value.every(isScalar)) columns.set(value.length, [...(columns.get(value.length) ?? []), key]);
    else parts.push(fold(`${label(key)} (${value.length})`, () => list(value), value.length <= 8));
  }
  for (const [length, keys] of columns) {
    const title = `${label(keys.join(", "))} (${length})`;
    parts.push(fold(title, () => table(keys, length, (row, key) => object[key][row]), length <= 12));
  }
  return tiles.hasChildNodes() ? [tiles, ...parts] : parts;
}

/**
 * A list of objects or of lists: a table if each fits on a line.
 * @param {any[]} items
 * @returns {Node[]}
 */
function list(items) {
  const first = items.slice(0, maxRows);
  if (!items.every(isObject)) return table(["values"], items.length, (row) => items[row]);
  if (first.every((item) => Object.values(item).every((value) => isScalar(value) || JSON.stringify(value).length < 160))) {
    return table([...new Set(first.flatMap(Object.keys))], items.length, (row, key) => items[row][key]);
  }
  return [...first.map((item, i) => fold(`No. ${i + 1}`, () => group(item), items.length <= 2)), ...leftOut(items.length)];
}

/**
 * @param {string[]} keys
 * @param {number} length
 * @param {(row: number, key: string) => unknown} cell
 */
function table(keys, length, cell) {
  const head = h("tr", {}, ...["no.", ...keys].map((key) => h("th", {}, label(key))));
  const rows = Array.from({ length: Math.min(length, maxRows) }, (_, row) =>
    h("tr", {}, h("td", {}, String(row + 1)), ...keys.map((key) => h("td", {}, show(cell(row, key))))));
  return [h("div", { className: "scroll", tabIndex: 0 }, h("table", {}, head, ...rows)), ...leftOut(length)];
}

/** @param {number} length */
const leftOut = (length) => (length > maxRows ? [h("p", { className: "note" }, `The first ${maxRows} of ${length}.`)] : []);

/**
 * @param {Error | Problem} error
 * @param {(pointer: string) => void} goTo
 */
export function showProblem(error, goTo) {
  const faults = ("faults" in error ? error.faults : []).map(({ pointer, detail }) =>
    h("li", {}, ...(pointer ? [h("button", { type: "button", className: "link", onclick: () => goTo(pointer) }, pointer), " "] : []), detail));
  const title = "faults" in error ? error.name : "No answer";
  return h("div", { className: "problem" }, h("h2", {}, title), h("p", {}, error.message), h("ul", {}, ...faults));
}
