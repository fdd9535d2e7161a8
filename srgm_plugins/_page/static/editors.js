// The controls that are built from the data: filters, exit criteria, and the costs of covariates.
// The user's text only ever goes into the page as text. page.js has the form and sends it.

// The header of each column that is worth a filter, by the key with which a filter names it.
let filterColumns = new Map();
// One for each exit criterion in the editor: {name, target, value, where}.
let criteria = [];

function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

// "Priority!=Minor" reads "Priority is not Minor".
function filterInWords(filter) {
  const match = filter.match(/^(.*?)([!<>]?)==?(.*)$/);
  // A comparison is shown as it was typed.
  if (!match || /[<>]/.test(match[2])) return filter;
  const [, key, negated, value] = match;
  const verb = negated ? "is not" : "is";
  return `${filterColumns.get(key) ?? key} ${verb} ${value || "empty"}`;
}

// Shows the `filters` in an element, and calls `change` with others when the user edits them.
function showFilters(element, filters, change) {
  const columns = element.querySelector(".pick-column");
  const choices = element.querySelector(".pick-value");

  function changeTo(others) {
    change(others);
    showFilters(element, others, change);
    choices.hidden = true;
    columns.value = "";
    columns.focus();
  }

  const chips = filters.map((filter) => {
    const chip = document.createElement("button");
    chip.type = "button";
    chip.textContent = filterInWords(filter);
    chip.ariaLabel = `Remove the filter: ${chip.textContent}`;
    chip.onclick = () => changeTo(filters.filter((other) => other !== filter));
    return chip;
  });
  element.querySelector(".chips").replaceChildren(...chips);

  offerColumns(columns, choices);
  columns.onchange = () => offerValues(columns, choices);
  choices.onchange = () => changeTo([...new Set([...filters, choices.value])]);
}

function offerColumns(columns, choices) {
  // A list that is rebuilt loses the user's place in it.
  const offered = JSON.stringify([...filterColumns]);
  if (columns.offered === offered) return;
  columns.offered = offered;
  columns.replaceChildren(new Option("Add a filter…", ""));
  for (const [test, verb] of [["=", "is"], ["!=", "is not"]]) {
    for (const [key, header] of filterColumns) {
      const option = new Option(`${header} ${verb}…`, key + test);
      option.dataset.key = key;
      columns.append(option);
    }
  }
  columns.hidden = filterColumns.size === 0;
  choices.hidden = true;
}

async function offerValues(columns, choices) {
  const start = columns.value;
  choices.hidden = true;
  if (!start) return;
  const column = columns.selectedOptions[0].dataset.key;
  const answer = await ask("values?" + new URLSearchParams({ column }));
  if (columns.value !== start) return;
  if (answer.error) {
    complain(answer.error);
    return;
  }
  choices.replaceChildren(new Option("Choose a value…", ""));
  for (const [text, rows] of answer.values) {
    choices.append(new Option(`${text || "empty"} (${rows.toLocaleString("en")})`, start + text));
  }
  if (answer.more) {
    const rest = new Option("Type rarer values under Data, More options", "");
    rest.disabled = true;
    choices.append(rest);
  }
  choices.hidden = false;
}

// The filters of the whole analysis are the lines of a field, in which they can also be typed.
function showRowFilters() {
  const filters = field("where").value.split("\n").filter((line) => line.trim());
  showFilters($("#row-filters"), filters, (others) => {
    fill({ where: others.join("\n") });
    update();
  });
  if (filterColumns.size === 0 && filters.length === 0) $("#row-filters").hidden = true;
}

function sendCriteria() {
  const finished = criteria.filter((criterion) => criterion.value.trim());
  fill({ criteria: finished.length ? JSON.stringify(finished) : "" });
  updateSoon();
}

function addCriterion(criterion) {
  const row = fromTemplate("criterion");
  criteria.push(criterion);

  function showHint() {
    const target = row.querySelector(".target").selectedOptions[0];
    row.querySelector(".value").placeholder = target.dataset.hint;
  }

  for (const part of ["name", "target", "value"]) {
    const control = row.querySelector("." + part);
    control.value = criterion[part];
    control.oninput = control.onchange = () => {
      if (criterion[part] === control.value) return;
      criterion[part] = control.value;
      showHint();
      sendCriteria();
    };
  }
  row.querySelector(".remove").onclick = () => {
    criteria = criteria.filter((other) => other !== criterion);
    row.remove();
    $("#add-criterion").focus();
    sendCriteria();
  };
  showHint();
  $("#criteria-list").append(row);
  showCriteriaFilters();
  return row;
}

function showCriteriaFilters() {
  all(".criterion").forEach((row, place) => {
    const criterion = criteria[place];
    showFilters(row, criterion.where, (others) => {
      criterion.where = others;
      sendCriteria();
    });
  });
}

// Builds the editor afresh from its field, which an example may have filled.
function loadCriteria() {
  criteria = [];
  $("#criteria-list").replaceChildren();
  JSON.parse(field("criteria").value || "[]").forEach(addCriterion);
}

function showCosts(covariates) {
  const names = covariates.map((covariate) => "cost:" + covariate);
  const present = all("#costs input").map((input) => input.name);
  if (JSON.stringify(names) === JSON.stringify(present)) return;
  const rows = covariates.map((covariate, place) => {
    const row = fromTemplate("cost");
    const [label, input] = row.children;
    input.name = names[place];
    input.id = `cost-${place + 1}`;
    label.htmlFor = input.id;
    label.textContent = `Cost of a unit of ${covariate}`;
    return row;
  });
  $("#costs").replaceChildren(...rows);
}
