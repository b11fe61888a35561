// Python reaches the notebooks' files through a service worker. Without it, what a cell writes
// is lost with the page, so this waits for one, and warns when there is none.
import { reload } from "./failures.js";
import { say } from "./notice.js";

const NO_FILES = "Python cannot read or keep files here, though notebooks are saved.";
const PATIENCE = 10_000; // milliseconds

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
  sessions.startNew = async (...options) => {
    if (!(await workerArrives())) say("files", NO_FILES, { "Try again": reload, OK() {} });
    return plainStart(...options);
  };
}

async function workerArrives() {
  const deadline = performance.now() + PATIENCE;
  do {
    const registration = await navigator.serviceWorker.getRegistration().catch(() => null);
    if (registration?.active) return true;
    await new Promise((resolve) => setTimeout(resolve, 50));
  } while (performance.now() < deadline);
  return false;
}
