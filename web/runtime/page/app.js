// Runs an `App`: each message goes through `update` in its turn, the view follows the model, and commands run beside.

import { describeFailure, dismissFailure, showFailure } from "../banner.js";
import { siteAddress } from "../site.js";
import { useDeveloperConsole } from "../terminal.js";
import { Failure, fromList } from "../values.js";
import { restoreControls } from "./controls.js";
import { refusals } from "./dom.js";
import { listenAt } from "./events.js";
import { seekFirstFragment } from "./history.js";
import { useRules } from "./html.js";
import { mountAt, showView } from "./patch.js";
import { prefixLinks } from "./settings.js";
import { subscribe } from "./subscriptions.js";
import { afterTurn, enqueue, invoke, takeTurnsWith } from "./turns.js";

/** @import { Value } from "../values.js" */

/** For each name of `Cmd.latest`, the run that has it. @type {Map<string, object>} */
const latestRuns = new Map();

/** @param {unknown} error */
const reportFailure = (error) => showFailure(describeFailure(error));

/**
 * @param {Value} app The tuple that module `App` makes.
 */
export function runPage({ a: rules, b: selector, c: init, d: update, f: view, g: subscriptionsOf }) {
  const root = selector === 0 ? document.body : findRoot(selector.a);
  if (selector === 0) prefixLinks();
  useDeveloperConsole();
  useRules(rules);
  mountAt(root);
  listenAt(root);

  /** @type {Value} */
  let model;
  let hasStarted = false;
  /**
   * Nothing changes unless the model has a view and subscriptions.
   * @param {Value} result A model and its commands.
   */
  const adopt = async ({ a: next, b: commands }) => {
    const [html, wanted] = [await invoke(view, next), await invoke(subscriptionsOf, next)];
    showView(html);
    model = next;
    subscribe(wanted);
    for (const command of fromList(commands)) runCommand(command);
  };

  takeTurnsWith(async ({ senders, banner }) => {
    if (!hasStarted) await invoke(init, siteAddress()).then(adopt).then(seekFirstFragment).catch(reportFailure);
    hasStarted = true;
    for (const sender of senders()) {
      try {
        const message = await sender();
        if (message === undefined) continue;
        dismissFailure(banner);
        await adopt(await invoke(update, message, model));
      } catch (error) {
        reportFailure(error);
      }
    }
    restoreControls();
    refusals.splice(0).forEach(reportFailure);
    for (const hook of afterTurn) hook();
  });
  enqueue({ senders: () => [] });
  return 0;
}

/** @param {Value} command Its names, and its action. */
function runCommand({ a: list, b: action }) {
  const names = fromList(list);
  const result = invoke(action, 0);
  for (const name of names) latestRuns.set(name, result);
  // A later command may start while this one's result waits for its turn.
  const senders = () => {
    const held = names.filter((name) => latestRuns.get(name) === result);
    for (const name of held) latestRuns.delete(name);
    return held.length === names.length ? [() => result] : [];
  };
  const finish = () => enqueue({ senders });
  result.then(finish, finish);
}

/**
 * The document has only a body, so an id or a class that matches nothing names a new element in that.
 * @param {string} selector
 */
function findRoot(selector) {
  const [, sign, name] = /^([#.])([\w-]+)$/.exec(selector) ?? [];
  // The body has no id, which would take that name from the view.
  const found = /^((body)?#body)?$/.test(selector) ? document.body : document.querySelector(selector);
  if (found) return found;
  if (!name) throw new Failure(`no element matches the selector ${selector}`);
  const root = document.body.appendChild(document.createElement("div"));
  root.setAttribute(sign === "#" ? "id" : "class", name);
  return root;
}
