// In JupyterLab and Notebook 7, a Predict's answer waits until a choice is opened.
//
// Jupyter runs no script in a Markdown cell, so this one comes along with every widget, and a
// lesson opens with a widget. Until it has run, and in any other program, the answer simply shows.
//
// Jupyter does not put a cell's tags on the page, so cells are known by their form:
// - a Predict is a Markdown cell with **Predict** in bold, and a <details> for each choice;
// - its answer is the code cells straight after it, and then a cell that is only a <details>.

// A hidden answer keeps its width, so that it is laid out as it will be seen. An error is not
// hidden, since it is no answer.
const PREDICT_STYLE = `
[data-nm-waiting] .jp-Cell-outputWrapper:not(:has([data-mime-type$="stderr"])),
.jp-MarkdownCell[data-nm-waiting] .jp-Cell-inputWrapper {
  height: 0; margin: 0; overflow: hidden; visibility: hidden;
}
.nm-choose-first {
  margin: 8px 0 4px calc(var(--jp-cell-prompt-width) + 12px); padding: 8px 12px;
  border-left: 4px solid var(--jp-brand-color1); background: var(--jp-layout-color2);
  color: var(--jp-content-font-color1); font-size: var(--jp-content-font-size1);
}
.nm-choose-first button {
  padding: 0; border: 0; background: none; cursor: pointer;
  color: inherit; font: inherit; text-decoration: underline;
}`;

// Jupyter may take cells that are out of sight off the page, so what is known of them is kept.
const predictCells = new WeakSet();
const answeredPredicts = new WeakSet();
const predictOfAnswer = new WeakMap();

function isPredict(cell) {
  const text = cell.querySelector(".jp-MarkdownOutput");
  if (text) {
    const bold = [...text.querySelectorAll(":scope > p > strong")];
    const asks = bold.some((words) => words.textContent.startsWith("Predict"));
    if (asks && text.querySelector("details")) predictCells.add(cell);
    else predictCells.delete(cell);
  }
  return predictCells.has(cell);
}

// The Predict that a cell answers, if any, given the cell just above it.
function predictAnsweredBy(cell, above) {
  const isWhy = cell.querySelector(".jp-MarkdownOutput > details:only-child");
  if (!isWhy && !cell.matches(".jp-CodeCell")) return undefined;
  if (isPredict(above)) return above;
  return above.matches(".jp-CodeCell") ? predictOfAnswer.get(above) : undefined;
}

function hideAnswers(notebook) {
  const place = (cell) => Number(cell.dataset.windowedListIndex);
  const told = new Set();
  let above = null;
  for (const cell of notebook.querySelectorAll(".jp-Notebook-cell")) {
    if (above && place(cell) === place(above) + 1) {
      predictOfAnswer.set(cell, predictAnsweredBy(cell, above));
    }
    const predict = predictOfAnswer.get(cell);
    if (predict?.querySelector("details[open]")) answeredPredicts.add(predict);
    const waiting = Boolean(predict) && !answeredPredicts.has(predict);
    cell.toggleAttribute("data-nm-waiting", waiting);
    // A player that starts by itself waits while it is inert.
    cell.querySelector(".jp-Cell-outputWrapper")?.toggleAttribute("inert", waiting);

    // The first of an answer's cells says why there is nothing to see.
    const note = cell.querySelector(".nm-choose-first");
    if (!waiting || told.has(predict)) note?.remove();
    else if (!note) cell.append(chooseFirstNote(cell, notebook));
    told.add(predict);
    above = cell;
  }
}

function chooseFirstNote(cell, notebook) {
  const skip = document.createElement("button");
  skip.textContent = "Skip to the answer";
  skip.addEventListener("click", () => {
    answeredPredicts.add(predictOfAnswer.get(cell));
    cell.focus(); // the button is about to go, and Shift+Enter must still reach the notebook
    hideAnswers(notebook);
  });
  const note = document.createElement("p");
  note.className = "nm-choose-first";
  note.append("Click a choice above to see the answer: a guess helps it to stick. ", skip);
  return note;
}

// To Jupyter, a double click or Enter means "edit this cell", which would show every reply.
function keepChoicesRendered() {
  const early = { capture: true };
  const folds = ".jp-MarkdownOutput details";
  const controls = `${folds} summary, .nm-choose-first button`;
  const onDoubleClick = (event) => {
    if (event.target.closest?.(folds)) event.stopPropagation();
  };
  const onClick = (event) => {
    const isSecond = event.detail > 1; // it would close what the first click opened
    if (isSecond && event.target.closest?.(controls)) event.preventDefault();
  };
  const onKey = (event) => {
    const plain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.altKey);
    if (plain && event.key === "Enter" && event.target.matches?.(controls)) event.stopPropagation();
  };
  addEventListener("dblclick", onDoubleClick, early);
  addEventListener("click", onClick, early);
  addEventListener("keydown", onKey, early);
}

function watchPredicts() {
  const style = document.createElement("style");
  style.id = "nm-predicts";
  style.textContent = PREDICT_STYLE;
  document.head.append(style);
  keepChoicesRendered();

  // A widget that is playing changes the page in every frame, and none of that matters here.
  const matters = (change) => !change.target.closest(".jp-OutputArea, .nm-widget, .cm-editor");
  const update = (changes) => {
    const notebooks = changes.filter(matters).map(({ target }) => target.closest(".jp-Notebook"));
    for (const notebook of new Set(notebooks)) if (notebook) hideAnswers(notebook);
  };
  const attributeFilter = ["open", "data-windowed-list-index"];
  const watched = { subtree: true, childList: true, attributeFilter };
  new MutationObserver(update).observe(document.body, watched);
  document.querySelectorAll(".jp-Notebook").forEach(hideAnswers);
}

if (document.querySelector(".jp-Notebook") && !document.getElementById("nm-predicts")) {
  watchPredicts();
}
