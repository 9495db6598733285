// Builds labelled fields from a schema. It checks nothing: what does not parse is sent
// as it was typed, and the service says what is wrong with it.
import { h, isObject, isScalar, label, pretty } from "./dom.js";
import { plain, sample, variants } from "./spec.js";

/** @import { Schema } from "./spec.js" */

/**
 * @typedef {object} Slot A place in the request.
 * @property {string} pointer
 * @property {string} name
 * @property {Schema} schema
 * @property {any} value
 * @property {(value: any) => void} set Undefined removes the value.
 * @property {(focus?: string) => void} changed With a pointer, the form is built anew and that field is focused.
 */

// A longer list of objects is edited as JSON, and one over openItems starts folded.
const maxItems = 100;
const openItems = 3;

/**
 * The fields of a whole request, which they edit in place.
 * @param {Schema} schema
 * @param {any} value
 * @param {Slot["changed"]} changed
 */
export function buildForm(schema, value, changed) {
  if (!isObject(value)) return h("p", { className: "note" }, "The request is not a JSON object. Correct the JSON, or choose an example.");
  const slot = { pointer: "", name: "", schema, value, set() {}, changed };
  return place(slot, h("div", {}, ...members(slot, schema)));
}

/**
 * @param {Slot} parent
 * @param {string} key
 * @param {string} name
 * @param {Schema} schema
 * @returns {Slot}
 */
function child(parent, key, name, schema) {
  const { value, changed } = parent;
  const pointer = `${parent.pointer}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
  /** @param {any} next */
  const set = (next) => {
    if (next !== undefined || Array.isArray(value)) value[key] = next ?? null;
    else delete value[key];
  };
  return { pointer, name, schema, value: value[key] ?? undefined, set, changed };
}

/**
 * Marks an element as the place of a slot, with room for its faults.
 * @param {Slot} slot
 * @param {HTMLElement} element
 */
function place(slot, element) {
  element.dataset.pointer = slot.pointer;
  const fault = h("p", { className: "fault", id: `fault${slot.pointer}` });
  const heading = element.querySelector(":scope > legend, :scope > summary");
  if (heading) heading.after(fault);
  else if (slot.pointer === "") element.prepend(fault);
  else element.append(fault);
  return element;
}

/**
 * An object's fields, with its groups last. Optional ones that are not in use are folded away.
 * @param {Slot} slot
 * @param {Schema} schema
 * @param {HTMLElement} [chooser] Takes the place of a union's type field.
 */
function members(slot, schema, chooser) {
  const shown = h("div", { className: "grid" }, ...(chooser ? [chooser] : []));
  const folded = h("div", { className: "grid" });
  const properties = schema.properties ?? {};
  for (const key of new Set([...Object.keys(properties), ...Object.keys(slot.value)])) {
    if (chooser && key === "type") continue;
    const required = schema.required?.includes(key) ?? false;
    const member = child(slot, key, label(key), Object.hasOwn(properties, key) ? properties[key] : {});
    (required || key in slot.value ? shown : folded).append(field(member, required));
  }
  shown.append(...shown.querySelectorAll(":scope > fieldset"));
  if (!shown.hasChildNodes()) return [folded];
  if (!folded.hasChildNodes()) return [shown];
  return [shown, h("details", { className: "more", id: `more${slot.pointer}` }, h("summary", {}, "More fields"), folded)];
}

/**
 * @param {Slot} slot
 * @param {boolean} required
 * @returns {HTMLElement}
 */
function field(slot, required) {
  const { schema, value } = slot;
  const isList = schema.type === "array" && isNested(schema.items ?? {});
  const isGroup = Boolean(schema.properties ?? schema.oneOf);
  if (!isList && !isGroup) return labelled(slot, control(slot, required));
  if (value === undefined) {
    const add = button(`Add ${slot.name.toLowerCase()}`, () => reshape(slot, sample(schema)));
    return place(slot, h("div", { className: "field add", title: plain(schema.description) }, add));
  }
  if (isList ? !Array.isArray(value) || value.length > maxItems : !isObject(value)) return labelled(slot, jsonArea(slot));
  const group = h("fieldset", {}, h("legend", { title: plain(schema.description) }, slot.name), ...(isList ? items(slot) : contents(slot)));
  if (!required) group.append(button(`Remove ${slot.name.toLowerCase()}`, () => reshape(slot, undefined)));
  return place(slot, group);
}

/** @param {Schema} schema */
const isNested = (schema) => schema.type === "object" || schema.type === "array" || Boolean(schema.oneOf);

/**
 * @param {Slot} slot
 * @param {any} value
 */
function reshape(slot, value) {
  slot.set(value);
  slot.changed(slot.pointer);
}

/**
 * @param {string} text
 * @param {() => void} onclick
 */
const button = (text, onclick) => h("button", { type: "button", className: "link", onclick }, text);

/**
 * The fields of an object, or of the chosen variant of a union.
 * @param {Slot} slot
 */
function contents(slot) {
  if (!slot.schema.oneOf) return members(slot, slot.schema);
  const choices = variants(slot.schema);
  const variant = choices.get(slot.value.type) ?? {};
  const names = [...choices].map(([name, v]) => [name, (v.properties?.type.enum?.length === 1 && v.title) || label(name)]);
  const chooser = select(names, slot.value.type);
  chooser.onchange = () => {
    const next = choices.get(chooser.value) ?? {};
    // Fields of one name are kept only if they mean the same, as strikes do and thetas do not.
    const kept = Object.entries(slot.value).filter(([key]) => {
      const [before, after] = [variant.properties?.[key], next.properties?.[key]];
      return before && after && before.description === after.description;
    });
    reshape(slot, { ...sample(next), ...Object.fromEntries(kept), type: chooser.value });
  };
  return members(slot, variant, labelled(child(slot, "type", "Type", { description: variant.description }), chooser));
}

/** @param {object} item */
const summarise = (item) => Object.entries(item).filter(([, value]) => isScalar(value)).map((pair) => pair.join(" ")).join(", ");

/**
 * A list of objects or of lists, with buttons to lengthen and shorten it.
 * @param {Slot} slot
 */
function items(slot) {
  const { schema, pointer } = slot;
  /** @type {any[]} */
  const list = slot.value;
  const rows = list.map((value, i) => {
    const item = child(slot, String(i), `No. ${i + 1}`, schema.items ?? {});
    if (!isObject(value) || !(item.schema.properties ?? item.schema.oneOf)) return field(item, true);
    const gist = h("span", { className: "note" }, summarise(value));
    const row = h("details", { className: "item", id: `item${item.pointer}`, open: list.length <= openItems }, h("summary", {}, item.name, " ", gist), ...contents(item));
    row.ontoggle = () => (gist.textContent = summarise(value));
    if (list.length > (schema.minItems ?? 0)) row.append(button(`Remove no. ${i + 1}`, () => reshape(slot, list.toSpliced(i, 1))));
    return place(item, row);
  });
  if (list.length >= (schema.maxItems ?? Infinity)) return rows;
  const add = () => {
    list.push(structuredClone(list.at(-1)) ?? sample(schema.items ?? {}));
    slot.changed(`${pointer}/${list.length - 1}`);
  };
  return [...rows, button("Add another", add)];
}

/**
 * @param {Slot} slot
 * @param {HTMLElement} input
 */
function labelled(slot, input) {
  input.id = `field${slot.pointer}`;
  input.setAttribute("aria-describedby", `fault${slot.pointer} hint${slot.pointer}`);
  const className = input instanceof HTMLTextAreaElement || (input instanceof HTMLInputElement && input.value.length > 14) ? "field wide" : "field";
  const element = place(slot, h("div", { className }, h("label", { htmlFor: input.id }, slot.name), input));
  element.append(h("small", { id: `hint${slot.pointer}` }, plain(slot.schema.description)));
  return element;
}

/**
 * @param {string[][]} choices Values with their labels.
 * @param {unknown} chosen Is offered too, if it is none of them.
 */
function select(choices, chosen) {
  const value = String(chosen ?? "");
  const all = choices.some(([name]) => name === value) ? choices : [[value, value], ...choices];
  return h("select", {}, ...all.map(([name, text]) => new Option(text, name, false, name === value)));
}

/**
 * The input for a scalar or a list of scalars.
 * @param {Slot} slot
 * @param {boolean} required
 * @returns {HTMLElement}
 */
function control(slot, required) {
  const { schema, value } = slot;
  const choices = schema.type === "boolean" ? [["true", "Yes"], ["false", "No"]] : schema.enum?.map((name) => [name, label(name)]);
  if (choices) return bind(slot, select(required ? choices : [["", "Default"], ...choices], value), (text) => parse(schema, text));
  const placeholder = schema.example === undefined ? "" : `e.g. ${[schema.example].flat().join(", ")}`;
  const typing = { placeholder, spellcheck: false, autocapitalize: "off" };
  if (schema.type === "array" && (value === undefined || (Array.isArray(value) && value.every(isScalar)))) {
    const text = value?.join(", ") ?? "";
    const area = h("textarea", { ...typing, value: text, rows: Math.min(4, 1 + Math.floor(text.length / 50)) });
    const separator = schema.items?.type === "string" ? /\s*[,;\n]\s*/ : /[\s,;]+/;
    return bind(slot, area, (typed) => typed.split(separator).filter(Boolean).map((part) => parse(schema.items ?? {}, part)));
  }
  if (!schema.type || isNested(schema) || !isScalar(value)) return jsonArea(slot);
  return bind(slot, h("input", { ...typing, value: String(value ?? ""), autocomplete: "off" }), (text) => parse(schema, text));
}

/** @param {Slot} slot */
function jsonArea(slot) {
  const value = slot.value === undefined ? "" : pretty(slot.value);
  const area = h("textarea", { value, rows: Math.min(10, value.split("\n").length), spellcheck: false });
  return bind(slot, area, (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  });
}

/**
 * @param {Slot} slot
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} input
 * @param {(text: string) => unknown} read
 */
function bind(slot, input, read) {
  input.oninput = () => {
    const text = input.value.trim();
    slot.set(text === "" ? undefined : read(text));
    slot.changed();
  };
  return input;
}

/**
 * @param {Schema} schema
 * @param {string} text
 */
function parse(schema, text) {
  if (schema.type === "boolean") return text === "true";
  return schema.type !== "string" && Number.isFinite(Number(text)) ? Number(text) : text;
}
