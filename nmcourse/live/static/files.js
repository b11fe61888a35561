// Python reaches the notebooks' files through a service worker. Without it, what a cell writes
// is lost with the page, so this waits for one, and warns when there is none.
import { reload } from "./failures.js";
import { say } from "./notice.js";

const NO_FILES = "Python cannot read or keep files here, though notebooks are saved.";
const MANAGER = "@jupyterlite/application-extension:service-worker-manager";
const PATIENCE = 20_000; // milliseconds

export function warnIfInsecure() {
  if (navigator.serviceWorker) return;
  const remedy = isSecureContext
    ? "Use a window that is not private."
    : "This address is not secure: use https://, or 127.0.0.1 on your own computer.";
  say("files", `${NO_FILES} ${remedy}`);
}

// A forced reload, with Shift held, sets the service worker aside.
export async function warnIfForcedReload() {
  const workers = navigator.serviceWorker;
  if (!workers || workers.controller) return;
  const registration = await workers.getRegistration();
  if (registration?.active?.state !== "activated" || workers.controller) return;
  say("files", "After a forced reload, Python cannot reach its files.", { "Reload normally": reload });
}

// JupyterLite would start Python without the files if the service worker were still on its way.
export function startPythonAfterFiles(app) {
  if (!navigator.serviceWorker) return;
  const { sessions } = app.serviceManager;
  const plainStart = sessions.startNew.bind(sessions);
  const arrival = workerArrives(app);
  sessions.startNew = async (...options) => {
    const tooLate = new Promise((resolve) => setTimeout(resolve, PATIENCE, false));
    const arrived = await Promise.race([arrival, tooLate]);
    if (!arrived) say("files", NO_FILES, { "Try again": reload, OK() {} });
    return plainStart(...options);
  };
}

async function workerArrives(app) {
  try {
    // Only this plugin knows whether it is replacing the worker, and there is no public way to it.
    await app.pluginRegistry._plugins.get(MANAGER).service.ready;
    const { active } = await navigator.serviceWorker.ready;
    // Without this note, the next page would replace the worker, which can take seconds.
    localStorage.setItem(`${active.scriptURL}-version`, config().appVersion);
    return true;
  } catch {
    return false;
  }
}

function config() {
  return JSON.parse(document.getElementById("jupyter-config-data").textContent);
}
