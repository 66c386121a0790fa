// The notice above a proposal, from which it is approved.
import { planPath, post } from "./api.js";
import { h } from "./dom.js";
import { moment } from "./format.js";
import { action, notice } from "./widgets.js";

/**
 * @param {Summary} plan
 * @param {() => unknown} approved
 */
export function planBanner({ id, publish_by: deadline }, approved) {
  const outcome = h("div");
  async function approve() {
    await post(`${planPath(id)}/approval`);
    await approved();
    return null;
  }
  return deadline && [
    notice("warn", h("div", { class: "banner" },
      h("span", {}, h("strong", {}, "This plan is a proposal. "), `It goes out by itself on ${moment(deadline)}, with any edits made to it by then.`),
      action("Approve and publish", outcome, approve, "primary"))),
    outcome,
  ];
}
