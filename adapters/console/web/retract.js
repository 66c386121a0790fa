// The dialog in which events are taken back.
import { post } from "./api.js";
import { fill, h } from "./dom.js";
import { about, counted } from "./format.js";
import { action, failure, field } from "./widgets.js";

/**
 * Asks how much to take back, with the number of events that each choice would take.
 * @param {Entry} entry
 * @param {(count: number) => unknown} retracted
 */
export function askToRetract(entry, retracted) {
  const reason = h("input", { name: "reason", maxlength: 250 });
  const [choices, outcome] = [h("div", { class: "content" }), h("div")];
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { class: "card", "aria-label": "Retract" },
    h("h2", {}, `Retract record ${entry.position}`),
    h("div", { class: "content" },
      h("p", {}, [`Event ${entry.id} from ${entry.source}`, about(entry)].filter(Boolean).join(": ")),
      h("p", { class: "muted" }, "From the next run on, all is as if it had never been sent. The journal keeps it."),
      field("Reason (optional)", reason), choices, outcome,
      h("button", { type: "button", onclick: () => dialog.close() }, "Keep it")));

  /**
   * @param {string} label
   * @param {Record<string, boolean>} scope
   */
  const choice = (label, scope) => action(label, outcome, async () => {
    /** @type {Retracted} */
    const { count } = await post("v1/retractions", { position: entry.position, reason: reason.value.trim(), ...scope });
    dialog.close();
    await retracted(count);
    return null;
  }, "danger");

  /**
   * @param {(events: string) => string} label
   * @param {Record<string, boolean>} scope
   */
  async function widerChoice(label, scope) {
    /** @type {Retracted} */
    const { count } = await post("v1/retractions", { position: entry.position, dry_run: true, ...scope });
    return count > 1 && choice(label(counted(count, "event")), scope);
  }

  Promise.all([
    entry.waiting && widerChoice((events) => `Retract the ${events} that wait for this code`, { waiting: true }),
    widerChoice((events) => `Retract the ${events} that came together`, { upload: true }),
  ]).then((wider) => fill(choices, choice("Retract this event", {}), wider), (error) => fill(outcome, failure(error)));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
