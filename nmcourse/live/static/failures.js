// Says why the site cannot work, where JupyterLite would wait for ever or blame something else.
import { say } from "./notice.js";
import { LIVE, fetchPublished } from "./site.js";

export async function reload() {
  const context = window.jupyterapp?.shell.currentWidget?.context;
  if (context?.isReady) await context.save();
  location.reload();
}

export function reportFailedDownload(address) {
  const name = decodeURIComponent(new URL(address, LIVE).pathname.split("/").pop());
  const text = `The download of ${name} failed. Check your connection. Your work is kept.`;
  say("download", text, { "Try again": reload });
}

// A link to a notebook that has gone leads to the list of notebooks, which then says why.
export async function explainIfMissing(app) {
  const query = new URLSearchParams(location.search);
  if (query.has("gone")) {
    const name = query.get("gone");
    say("gone", `There is no “${name}” on this site. It may have been renamed or withdrawn.`);
  }
  const path = query.get("path");
  if (!path || document.body.dataset.notebook === "consoles") return; // a console has no file
  try {
    await app.serviceManager.contents.get(path, { content: true });
  } catch {
    const response = await fetchPublished("files", path).catch(() => null);
    if (response?.status === 404) {
      location.replace(new URL(`tree/index.html?gone=${encodeURIComponent(path)}`, LIVE));
    } else {
      reportFailedDownload(encodeURIComponent(path));
    }
  }
}
