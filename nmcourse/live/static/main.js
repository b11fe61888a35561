// Adds to each of JupyterLite's pages what a student needs to lose no work and meet no dead end.
import { offerNewEdition } from "./editions.js";
import { explainIfMissing } from "./failures.js";
import { startPythonAfterFiles, warnIfForcedReload, warnIfInsecure } from "./files.js";
import { setStatus } from "./notice.js";
import { showOpening } from "./opening.js";
import { followKernel, followWorkers, offerRestartOnStop } from "./python.js";
import { keepSaved } from "./saving.js";

async function whenStarted() {
  while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 20));
  await window.jupyterapp.started;
  return window.jupyterapp;
}

// JupyterLite's router would do this a second later: it first waits for two saves of its layout.
function openAtOnce(app) {
  if (document.body.dataset.notebook !== "notebooks") return;
  // Until the settings from build.py have been read, a notebook might open on "Select Kernel".
  if (!app.docRegistry.getWidgetFactory("notebook").autoStartDefault) return;
  const { pathname, search } = location;
  app.commands.execute("router:tree", { request: pathname + search, search });
}

const seen = new WeakSet();

async function look(app) {
  const panel = app.shell.currentWidget;
  if (!panel || seen.has(panel)) return;
  seen.add(panel);
  if (panel.sessionContext) followKernel(panel.sessionContext);
  if (panel.context?.factoryName !== "notebook") return;
  await panel.context.ready;
  keepSaved(app, panel);
  showOpening(panel);
  offerNewEdition(app, panel);
}

warnIfInsecure();
warnIfForcedReload();
followWorkers();
const app = await whenStarted();
setStatus("Python runs in your browser, and starts when a notebook opens.");
offerRestartOnStop(app);
startPythonAfterFiles(app);
openAtOnce(app);
explainIfMissing(app);
app.shell.currentChanged.connect(() => look(app));
look(app);
