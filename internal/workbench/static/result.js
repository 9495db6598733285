// Shows a response by its shape: numbers as tiles, and lists as folded tables.
import { h, isObject, isScalar, label, pretty } from "./dom.js";

/** @import { Problem } from "./client.js" */

const headlineDigits = { price: 10, rmse: 3, standard_error: 2, error_estimate: 2, converged: 1 };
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
 * @param {unknown} request
 * @returns {{summary: Node[], details: Node[]}}
 */
export function showResult(body, request) {
  const { greeks, warnings, timing, ...rest } = body;
  const headline = h("dl", { className: "tiles headline" });
  for (const [key, digits] of Object.entries(headlineDigits)) {
    if (key in rest) headline.append(tile(key, show(rest[key], digits)));
    delete rest[key];
  }
  headline.append(tile("compute_time", duration(timing.compute_us)), tile("queue_time", duration(timing.queue_us)));
  /** @type {{detail: string}[]} */
  const notes = warnings ?? [];
  return {
    summary: [headline, ...notes.map(({ detail }) => h("p", { className: "warning" }, h("b", {}, "Warning "), detail)), ...group(greeks ? { greeks } : {})],
    details: [...group(rest, request), fold("Response as JSON", () => [h("pre", { tabIndex: 0 }, clip(pretty(body)))])],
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
 * @param {any} [asked] The same place in the request.
 * @returns {Node[]}
 */
function group(object, asked) {
  const tiles = h("dl", { className: "tiles" });
  /** @type {Node[]} */
  const parts = [];
  /** @type {Map<number, string[]>} Lists of one length share a table. */
  const columns = new Map();
  // JavaScript puts keys that are whole numbers first, which would shuffle percentiles.
  for (const [key, value] of Object.entries(object).sort(([a], [b]) => Number(a) - Number(b) || 0)) {
    if (Array.isArray(value) && value.length === 0) continue;
    if (isTile(value)) tiles.append(tile(key, show(value)));
    else if (isObject(value)) parts.push(h("section", {}, h("h2", {}, label(key)), ...group(value)));
    else if (value.every(isScalar)) columns.set(value.length, [...(columns.get(value.length) ?? []), key]);
    else parts.push(fold(`${label(key)} (${value.length})`, () => list(value, asked?.[key]), value.length <= 8));
  }
  for (const [length, keys] of columns) {
    const title = `${label(keys.join(", "))} (${length})`;
    // Lists of the request, such as strikes, say what each row is about.
    const given = Object.keys(asked ?? {}).filter((key) => !(key in object) && Array.isArray(asked[key]) && asked[key].length === length);
    const cells = { ...asked, ...object };
    parts.push(fold(title, () => table([...given, ...keys], length, (row, key) => cells[key][row]), length <= 12));
  }
  return tiles.hasChildNodes() ? [tiles, ...parts] : parts;
}

/**
 * Whether a value is a list of numbers or a whole response.
 * @param {any} value
 */
const needsRoom = (value) => typeof value[0] === "number" || "timing" in value;

/**
 * A list of objects or of lists: a table if each fits on a line.
 * @param {any[]} items
 * @param {any} asked
 * @returns {Node[]}
 */
function list(items, asked) {
  const first = items.slice(0, maxRows);
  if (!items.every(isObject)) return table(["values"], items.length, (row) => items[row]);
  /** @param {unknown} value */
  const fitsCell = (value) => isScalar(value) || (JSON.stringify(value).length < 400 && !needsRoom(value));
  if (first.every((item) => Object.values(item).every(fitsCell))) {
    return table([...new Set(first.flatMap(Object.keys))], items.length, (row, key) => items[row][key]);
  }
  return [...first.map((item, i) => fold(`No. ${i + 1}`, () => group(item, asked?.[i]), items.length <= 2)), ...leftOut(items.length)];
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
