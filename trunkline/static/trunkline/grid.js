// Shows a box of tab-separated cells as a grid. The box stays the one field that is sent, and only
// a page of rows is drawn, so a table of any size stays quick.
(() => {
  const CELLS_ON_A_PAGE = 600;

  // Spreadsheets put a cell in quotes if it has a quote, a tab or a line break.
  function parse(text) {
    const rows = [[]];
    const cells = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/g;
    for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(cells)) {
      rows.at(-1).push(quoted?.replaceAll('""', '"').replace(/\s+/g, " ") ?? bare);
      if (end === "\n") rows.push([]);
      if (!end) break;
    }
    return rows;
  }

  const written = (cell) => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  const element = (tag, properties = {}, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  function makeGrid(holder) {
    const box = holder.querySelector("textarea");
    const words = holder.dataset;
    // Without fixed headings, the first row holds them.
    const fixed = box.dataset.grid ? box.dataset.grid.split("\t") : null;
    const top = fixed ? 0 : 1;
    let rows = parse(box.value);
    let page = 0;

    box.hidden = true;
    box.after(holder.querySelector("template").content);
    const table = holder.querySelector("table");
    const pager = holder.querySelector("[data-pager]");
    const filter = pager.querySelector("input");
    holder.querySelector("[data-does=add-column]").hidden = Boolean(fixed);

    const width = () => rows[0].length;
    const pageSize = () => Math.max(Math.floor(CELLS_ON_A_PAGE / width()), 5);

    function pad(height = 0, least = 0) {
      const columns = fixed?.length ?? rows.reduce((most, row) => Math.max(most, row.length), least);
      while (rows.length < Math.max(height, top + 1)) rows.push([]);
      rows = rows.map((row) => Array.from({ length: columns }, (_, index) => row[index] ?? ""));
    }

    function store() {
      box.value = rows.map((row) => row.map(written).join("\t")).join("\n");
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }

    function cell(row, column) {
      const name = fixed?.[column] ?? (rows[0][column] || `${words.column} ${column + 1}`);
      const ariaLabel = row < top ? `${words.heading} ${column + 1}` : `${name}, ${words.row} ${row + 1 - top}`;
      const input = element("input", { value: rows[row][column], ariaLabel, autocomplete: "off", size: 8 });
      if (row < top) input.placeholder = words.heading;
      input.classList.toggle("is-key", !fixed && column < box.form.elements.keys.value);
      Object.assign(input.dataset, { row, column });
      return element("td", {}, input);
    }

    function remover(what, index, number) {
      const label = `${words.remove}: ${words[what]} ${number}`;
      const button = element("button", { type: "button", ariaLabel: label, title: label }, "×");
      Object.assign(button.dataset, { does: `remove-${what}`, index });
      return element("td", {}, button);
    }

    function draw() {
      const wanted = filter.value.toLowerCase().split(/\s+/);
      const matches = (row) => wanted.every((word) => rows[row].some((text) => text.toLowerCase().includes(word)));
      const found = [...rows.keys()].slice(top).filter(matches);
      const columns = [...rows[0].keys()];
      page = Math.max(Math.min(page, Math.ceil(found.length / pageSize()) - 1), 0);
      const shown = found.slice(page * pageSize(), (page + 1) * pageSize());
      const line = (first, cells, ...last) => element("tr", {}, first, ...cells, ...last);
      const head = fixed
        ? [line(element("td"), fixed.map((text) => element("th", {}, text)))]
        : [columns.map((n) => remover("column", n, n + 1)), columns.map((n) => cell(0, n))].map((cells) => line(element("td"), cells));
      const body = shown.map((row) => {
        const number = row + 1 - top;
        return line(element("th", { scope: "row" }, number), columns.map((n) => cell(row, n)), remover("row", row, number));
      });
      table.replaceChildren(element("thead", {}, ...head), element("tbody", {}, ...body));
      pager.hidden = rows.length - top <= Math.min(pageSize(), 30) && !filter.value;
      pager.querySelector("[data-position]").textContent = `${page + 1} / ${Math.ceil(found.length / pageSize()) || 1}`;
    }

    function goTo(row, column) {
      const find = () => table.querySelector(`[data-row="${row}"][data-column="${column}"]`);
      if (!find() && rows[row] && !filter.value) {
        page = Math.floor((row - top) / pageSize());
        draw();
      }
      find()?.select();
      find()?.focus();
    }

    const actions = {
      "add-row": () => ((filter.value = ""), pad(rows.length + 1)),
      "add-column": () => pad(0, width() + 1),
      "remove-row": (index) => (rows.splice(index, 1), pad()),
      "remove-column": (index) => width() > 1 && rows.forEach((row) => row.splice(index, 1)),
      clear: () => ((rows = []), pad(top + 3, 3)),
    };

    holder.addEventListener("click", ({ target }) => {
      const { does, index } = target.dataset;
      if (!does) return;
      page += { previous: -1, next: 1 }[does] ?? 0;
      actions[does]?.(Number(index));
      if (does in actions) store();
      draw();
      if (does === "add-row") goTo(rows.length - 1, 0);
      if (does === "add-column") goTo(0, width() - 1);
    });

    table.addEventListener("input", ({ target }) => {
      rows[target.dataset.row][target.dataset.column] = target.value;
      store();
    });

    table.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text) || !event.target.dataset.row) return;
      event.preventDefault();
      const [row, column] = [Number(event.target.dataset.row), Number(event.target.dataset.column)];
      const pasted = parse(text);
      pad(row + pasted.length, pasted.reduce((most, cells) => Math.max(most, column + cells.length), 0));
      pasted.forEach((cells, down) => cells.slice(0, width() - column).forEach((each, across) => (rows[row + down][column + across] = each)));
      filter.value = "";
      store();
      draw();
      goTo(row, column);
    });

    table.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
      if (!step || !event.target.dataset.row) return;
      event.preventDefault();
      const row = Number(event.target.dataset.row) + step;
      if (event.key === "Enter") pad(row + 1);
      goTo(row, event.target.dataset.column);
    });

    filter.addEventListener("input", () => ((page = 0), draw()));
    filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    if (!fixed) box.form.elements.keys.addEventListener("input", draw);
    if (box.value.trim()) pad();
    else actions.clear();
    draw();
  }

  document.querySelectorAll(".grid-field").forEach(makeGrid);
})();
