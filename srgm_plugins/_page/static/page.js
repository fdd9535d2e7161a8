// Sends the form, and shows what the server renders from it.
const $ = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const form = $("#form");
const error = $("#error");
const busy = $("#busy");
const view = $("#view");
const phone = matchMedia("(max-width: 720px)");

// The server has forgotten the tab.
const GONE = 410;
// A later request stopped the work.
const DROPPED = 409;
// Milliseconds. Reading and fitting cost more than a question, so they wait longer for a last key.
const SHORT_PAUSE = 60;
const LONG_PAUSE = 500;
const PROGRESS_EVERY = 400;
const DOWNLOAD_LASTS = 60000;
// These views have little to show until a field is filled in.
const NEED_SETTINGS = ["demonstration", "covariates"];
// Filling in one of these fields clears the other.
const INSTEAD_OF = {
  target_mtbf: "target_rate",
  target_rate: "target_mtbf",
  budget: "faults",
  faults: "budget",
};

// The request that opened the data.
let source;
// The name of the view on show.
let shown;
// What the history has, such as "effort", that some controls need.
let has = [];
// The timer that waits for the last key.
let typing;
// The number of the latest update, and of the requests that are still unanswered.
let latest = 0;
let waiting = 0;

const field = (name) => form.elements[name];
const values = () => new URLSearchParams(new FormData(form));

function fill(fields) {
  for (const [name, text] of Object.entries(fields)) field(name).value = text;
}

// Asking the server

function fileName(disposition) {
  const [, plain, encoded] = disposition.match(/filename=("(?:\\.|[^"])*"|[^;]*)(?:.*''(.*))?/);
  if (encoded) return decodeURIComponent(encoded);
  return plain.replace(/\\|"/g, "");
}

function countWaiting(change) {
  waiting += change;
  document.body.ariaBusy = waiting > 0;
  if (!waiting) busy.hidden = true;
}

async function post(path, body) {
  countWaiting(1);
  try {
    const response = await fetch(path, { method: "POST", body });
    const disposition = response.headers.get("Content-Disposition");
    if (disposition) return { name: fileName(disposition), file: await response.blob() };
    return { status: response.status, ...(await response.json()) };
  } catch {
    const text = "No answer came. Check that srgm serve still runs, and open the data again.";
    return { error: [null, text] };
  } finally {
    countWaiting(-1);
  }
}

// The server forgets idle tabs, so the data is kept here to be sent again.
async function ask(path) {
  const answer = await post(path, values());
  if (answer.status !== GONE) return answer;
  const asked = source;
  const opened = await post(asked.path, asked.body);
  if (opened.error || asked !== source) return opened;
  fill({ token: opened.token });
  return post(path, values());
}

async function showProgress() {
  if (!waiting) return;
  const request = fetch("progress", { method: "POST", body: values() });
  const steps = await request.then((response) => response.json()).catch(() => []);
  const [doing, done, total] = steps[0] ?? ["Working"];
  const bar = $("#busy progress");
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
  $("#busy span").textContent = doing + "…";
  busy.hidden = !waiting;
}

// Showing its answer

// A browser would break a line at a date's hyphens.
function keepDatesWhole(element) {
  for (const node of [...element.childNodes]) {
    if (!(node instanceof Text)) continue;
    // Every second part is a date.
    const parts = node.data.split(/(\d{4}-\d\d-\d\d)/);
    for (let place = 1; place < parts.length; place += 2) {
      const date = document.createElement("time");
      date.textContent = parts[place];
      parts[place] = date;
    }
    node.replaceWith(...parts);
  }
}

// A problem is the name of the field at fault, if there is one, and the words.
function complain(problem) {
  for (const input of all("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
  error.hidden = !problem;
  if (!problem) return;
  const [name, text] = problem;
  error.textContent = text;
  keepDatesWhole(error);
  const input = name ? field(name) : null;
  if (!input || input.closest("[hidden]")) {
    const content = $("#home").hidden ? view : $("#sources");
    content.before(error);
    return;
  }
  input.after(error);
  input.ariaInvalid = true;
  input.setAttribute("aria-describedby", "error");
  for (const fold of all("aside details")) {
    if (fold.contains(input)) fold.open = true;
  }
}

// Shows the controls that belong to the view, and that the history has a use for.
function arrange() {
  for (const part of all("[data-views], [data-needs]")) {
    const { views, needs } = part.dataset;
    const belongs = !views || views.split(" ").includes(field("view").value);
    const isOfUse = !needs || has.includes(needs) || isInUse(part.querySelector("input"));
    part.hidden = !(belongs && isOfUse);
  }
  showRowFilters();
  showCriteriaFilters();
}

function isInUse(input) {
  return input.type === "radio" ? input.checked : input.value !== "";
}

// On a phone the controls stand above the view, where they would push the verdict out of sight.
function foldSettings() {
  $("#settings").open = !phone.matches || NEED_SETTINGS.includes(field("view").value);
}

function show(html) {
  const hadFocus = view.contains(document.activeElement);
  const focusedId = document.activeElement.id;
  const scrolled = $("#ranking")?.scrollTop;
  const earlierPlots = plotsIn(view);
  view.innerHTML = html;
  view.querySelectorAll("h2, p, li, dt, dd, figcaption, #totals").forEach(keepDatesWhole);
  drawPlots(view, earlierPlots);
  if (scrolled && $("#ranking")) $("#ranking").scrollTop = scrolled;
  if (hadFocus) {
    const next = document.getElementById(focusedId) ?? $("#onward") ?? $("nav :checked");
    next.focus({ preventScroll: true });
  }
}

async function update() {
  clearTimeout(typing);
  typing = undefined;
  latest += 1;
  const turn = latest;
  const name = field("view").value;
  arrange();
  if (shown !== name) foldSettings();
  view.classList.toggle("stale", shown !== name);
  const answer = await ask("view");
  if (turn !== latest) return;
  if (answer.status === DROPPED) return update();
  // After an error the last answers stay, dimmed.
  if (answer.view || shown !== name) show(answer.html ?? "");
  shown = answer.view ?? name;
  fill({ view: shown });
  view.classList.toggle("stale", !answer.view);
  if (answer.view) {
    has = answer.has;
    filterColumns = new Map(answer.columns);
    showCosts(answer.covariates);
  }
  arrange();
  complain(answer.error);
}

function updateSoon(refits = false) {
  const isSlow = refits || shown === "data" || shown === "groups";
  clearTimeout(typing);
  typing = setTimeout(update, isSlow ? LONG_PAUSE : SHORT_PAUSE);
}

// Opening data, and saving files

async function start(query, body) {
  const path = "open?" + new URLSearchParams(query);
  const opened = await post(path, body);
  complain(opened.error);
  if (opened.error) return;
  leave();
  form.reset();
  for (const input of all("[type=hidden]")) input.value = "";
  fill({ token: opened.token, ...opened.fields });
  source = { path, body };
  shown = undefined;
  has = [];
  filterColumns = new Map();
  loadCriteria();
  $("#name").textContent = opened.name;
  document.title = opened.name + " – Software reliability";
  show("");
  showHome(false);
  update();
}

function showHome(open) {
  $("#home").hidden = !open;
  form.hidden = open;
  $("#other").hidden = false;
  $("#other").textContent = open ? "Back" : "Open other data";
  $(open ? "#file" : "nav :checked").focus();
}

function leave() {
  if (source) navigator.sendBeacon("close", values());
}

function upload(file) {
  if (file) start({ name: file.name }, file);
}

async function save(what) {
  const answer = await ask("download/" + what);
  complain(answer.error);
  if (!answer.file) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(answer.file);
  link.download = answer.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_LASTS);
}

// Events

const isTyped = (control) => ["text", "textarea"].includes(control.type);
// The controls in editors.js send their own changes.
const isInEditor = (control) => control.closest(".filters, .criterion") !== null;

form.addEventListener("input", ({ target }) => {
  if (target.dataset.stops) fill({ until: JSON.parse(target.dataset.stops)[target.value] });
  if (!isTyped(target) || isInEditor(target) || target.name === "title") return;
  if (target.name in INSTEAD_OF) fill({ [INSTEAD_OF[target.name]]: "" });
  updateSoon(target.name === "until");
});

// A control with data-into puts its value, and those of its fellows, into a hidden field.
form.addEventListener("change", ({ target }) => {
  if (isTyped(target) || isInEditor(target)) return;
  const { into, set } = target.dataset;
  if (into) {
    const fellows = all(`[data-into=${into}]`);
    const chosen = fellows.filter((control) => control.value && control.checked !== false);
    fill({ [into]: chosen.map((control) => control.value).join("\n") });
  }
  if (set) fill(JSON.parse(set));
  update();
});
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", ({ target }) => {
  const { set, example, download } = target.closest("button")?.dataset ?? {};
  if (example) start({ example });
  if (download) save(download);
  if (set) {
    fill(JSON.parse(set));
    update();
  }
});
$("#add-criterion").onclick = () => {
  const target = has.includes("closings") ? "target_open" : "target_rate";
  const row = addCriterion({ name: "", target, value: "", where: [] });
  row.querySelector(".name").focus();
};
$("#file").onchange = ({ target }) => {
  upload(target.files[0]);
  target.value = "";
};
$("#paste").onclick = () => upload(new File([$("#cells").value], "pasted.txt"));
$("#other").onclick = () => showHome($("#home").hidden);

for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") upload(event.dataTransfer.files[0]);
  });
}
addEventListener("pagehide", leave);
phone.addEventListener("change", foldSettings);
setInterval(showProgress, PROGRESS_EVERY);
if (location.hash) start({ key: location.hash.slice(1) });
