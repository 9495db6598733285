// Runs one request at a time, and shows its progress, its answer and its chart.
import { Problem, send } from "./client.js";
import { byId, h } from "./dom.js";
import { show, showProblem, showResult } from "./result.js";

/** @import { Call } from "./client.js" */
/** @import { Product } from "./spec.js" */

const response = byId("response", HTMLElement);
const summary = byId("summary", HTMLElement);
const chart = byId("chart", HTMLElement);
const details = byId("details", HTMLElement);
const status = byId("status", HTMLElement);
const working = byId("working", HTMLElement);
const cancelButton = byId("cancel", HTMLButtonElement);

/** @type {AbortController | undefined} */
let current;
let clock = 0;

/**
 * The style dims an answer in any state but "done", as it may not match the form.
 * @param {"waiting" | "running" | "done" | "failed" | "cancelled"} state
 * @param {string} text
 */
export function setState(state, text) {
  current?.abort();
  current = state === "running" ? new AbortController() : undefined;
  clearInterval(clock);
  response.dataset.state = state;
  status.textContent = text;
  working.hidden = true;
  if (document.activeElement === cancelButton) byId("run", HTMLElement).focus();
  cancelButton.disabled = !current;
  if (!current) return undefined;
  const start = performance.now();
  clock = setInterval(() => {
    working.hidden = false;
    byId("elapsed", HTMLElement).textContent = `${((performance.now() - start) / 1000).toFixed(1)} s`;
  }, 200);
  return current.signal;
}

/** Closes the connection, which stops the work on the server. */
export function cancel() {
  if (current) setState("cancelled", "Cancelled");
}

/** Removes the last answer. */
export function clear() {
  summary.replaceChildren();
  details.replaceChildren();
  setChart();
}

/**
 * @param {Product} product
 * @param {Call} call
 * @param {{request: unknown, onProblem: (problem?: Problem) => void, goTo: (pointer: string) => void}} form
 */
export async function run(product, call, { request, onProblem, goTo }) {
  const signal = setState("running", "Running");
  let answered = false;
  try {
    const body = await (await send(call, "application/json", signal)).json();
    const result = showResult(body, request);
    summary.replaceChildren(...result.summary);
    details.replaceChildren(...result.details);
    onProblem();
    answered = true;
    if (product.charted) {
      status.textContent = "Drawing";
      const image = await (await send(call, "image/svg+xml", signal)).blob();
      setChart(product, call, image);
    }
    setState("done", body.price === undefined ? "Done" : `Price ${show(body.price)}`);
  } catch (thrown) {
    if (signal?.aborted) return;
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (answered) setChart();
    else clear();
    summary.append(showProblem(error, goTo));
    onProblem(error instanceof Problem ? error : undefined);
    setState("failed", error instanceof Problem ? error.message : "No answer");
  }
}

/**
 * An SVG in an image element can run no script and load nothing.
 * @param {Product} [product]
 * @param {Call} [call]
 * @param {Blob} [image]
 */
function setChart(product, call, image) {
  URL.revokeObjectURL(chart.querySelector("img")?.src ?? "");
  chart.hidden = !image;
  chart.replaceChildren();
  if (!product || !call || !image) return;
  const src = URL.createObjectURL(image);
  const savePNG = async () => {
    const href = URL.createObjectURL(await (await send(call, "image/png")).blob());
    h("a", { href, download: `${product.id}.png` }).click();
    URL.revokeObjectURL(href);
  };
  const onclick = () => savePNG().catch((error) => (status.textContent = error.message));
  chart.append(
    h("img", { src, alt: `Chart: ${product.name}. Its numbers are listed below.` }),
    h("figcaption", {}, h("a", { href: src, download: `${product.id}.svg` }, "Save SVG"), h("button", { type: "button", className: "link", onclick }, "Save PNG")),
  );
}
