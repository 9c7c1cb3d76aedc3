// What a narrow screen needs: lines that wrap, tables as cards, a sign on what scrolls, and figures that enlarge.
addEventListener("DOMContentLoaded", () => {
  const all = (selector) => document.querySelectorAll(`article :is(${selector})`);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  /** Call a function now, and whenever one of the elements changes its size, as it does when a fold opens. */
  const watch = (elements, update) => {
    const observer = new ResizeObserver(() => requestAnimationFrame(update));
    for (const element of elements) observer.observe(element);
  };

  // A printed line of three columns or more keeps its shape. Any other wraps.
  for (const printed of all(".output.stream pre, .output.text_plain pre")) {
    const lines = printed.textContent.trimEnd().split("\n");
    const kind = (line) => (line.trim().split(/ {2,}/).length < 3 ? "sentence" : "row-of-table");
    printed.replaceChildren(...lines.map((line) => make("span", { textContent: `${line}\n`, className: kind(line) })));
  }

  // A long line of code wraps, and goes on a little to the right of its own indent.
  for (const code of all(".highlight pre")) {
    if (code.closest(".output")) continue;
    const lines = code.innerHTML.replace(/\n$/, "").split("\n"); // Pygments closes its tags on every line
    code.innerHTML = lines.map((line) => `<span class="line">${line}\n</span>`).join("");
    for (const line of code.children) {
      line.style.setProperty("--indent", `${Math.min(line.textContent.search(/[^ ]/), 16)}ch`);
    }
  }

  // A browser would break 3.7e-05 at its hyphen, and a long word of code at any letter.
  const walker = document.createTreeWalker(document.querySelector("article") ?? make("p"), NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) if (/\d/.test(walker.currentNode.data)) texts.push(walker.currentNode);
  for (const text of texts) {
    if (text.parentElement.closest(".math, .text_latex, .slider, script, style")) continue;
    const inCode = text.parentElement.closest("pre, code");
    const pieces = text.data.split(inCode ? /(\d(?:[.,_]?\d){0,20}(?:e[-+]|[.,_])?\d+)/ : /(\d[\d.]*e[-+]\d+)/);
    const keptWhole = (piece, at) => (at % 2 ? make("span", { className: "number", textContent: piece }) : piece);
    if (pieces.length > 1) text.replaceWith(...pieces.map(keptWhole));
  }

  // On a phone, course.css shows each row of a table of sentences as a card.
  for (const table of all("table.table")) {
    const headings = [...table.querySelectorAll("thead th")].map((heading) => heading.textContent.trim());
    const cells = [...table.querySelectorAll("tbody td")];
    const words = (cell) => cell.textContent.replace(/\\\(.*?\\\)/g, "x").trim().length;
    const hasMaths = table.querySelector("thead .math"); // a card's label is plain text
    if (headings.length < 3 || hasMaths || !cells.some((cell) => words(cell) > 50)) continue;
    table.classList.add("cards");
    for (const cell of cells) {
      if (headings[cell.cellIndex]) cell.dataset.heading = headings[cell.cellIndex];
      cell.classList.toggle("blank", !words(cell));
      cell.classList.toggle("short", words(cell) < 40 && !cell.querySelector(".route"));
    }
  }

  for (const box of all(".pst-scrollable-table-container, .output.text_html, .output.text_latex, .math, pre")) {
    if (box.querySelector(".slider")) continue; // a slider draws itself again, to fit
    let sign;
    // MathJax changes the width of an equation, and so its height, after this has run.
    const update = () => {
      // A slanted letter sticks out of a formula in a sentence, so measure such a formula itself.
      const formula = box.matches("span.math") && box.querySelector("mjx-math");
      const width = box.matches("span.math") ? (formula?.offsetWidth ?? 0) : box.scrollWidth;
      const isCut = width > box.clientWidth + 2;
      box.classList.toggle("too-wide", isCut);
      if (isCut && !sign) {
        sign = make("span", { className: "scroll-sign", textContent: "Scroll sideways for more →" });
        sign.setAttribute("aria-hidden", true); // a screen reader reads all of the box anyway
        box.before(sign);
      }
      if (sign) sign.hidden = !isCut;
      if (formula ? isCut : width > box.clientWidth) box.tabIndex = 0; // so that the arrow keys can scroll it
    };
    watch([box, ...(box.matches("pre") ? [] : box.children)], update);
  }

  for (const figure of all("img")) {
    const button = make("button", { className: "enlarge", textContent: "Enlarge the figure", hidden: true });
    figure.after(button);
    watch([figure], () => (button.hidden = figure.width >= 0.8 * figure.naturalWidth));
    button.onclick = () => {
      const dialog = make("dialog", { className: "enlarged", ariaLabel: "The figure at its full size" });
      const view = make("div", { tabIndex: 0 });
      view.append(make("img", { src: figure.src, alt: figure.alt, className: "dark-light" })); // never dimmed
      dialog.append(make("button", { textContent: "Close", onclick: () => dialog.close() }), view);
      dialog.onclose = () => dialog.remove();
      document.body.append(dialog);
      dialog.showModal();
    };
    figure.onclick = () => button.hidden || button.click();
  }

  // The drawer of contents covers the page, so it closes when a heading is chosen.
  document.getElementById("pst-secondary-sidebar-modal")?.addEventListener("click", (event) => {
    if (event.target.closest("a[href^='#']")) event.currentTarget.close();
  });
});
