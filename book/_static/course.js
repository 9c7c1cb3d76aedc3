// What a narrow screen needs: printed sentences that wrap, a sign on what scrolls, and figures that enlarge.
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

  for (const box of all(".pst-scrollable-table-container, .output.text_html, .output.text_latex, div.math, pre")) {
    const sign = make("div", { className: "scroll-sign", textContent: "Scroll sideways for more →", hidden: true });
    sign.setAttribute("aria-hidden", true); // a screen reader reads all of the box anyway
    if (!box.matches("pre") || box.closest(".output")) box.before(sign);
    // MathJax changes the width of an equation, and so its height, after this has run.
    watch([box, ...box.children], () => {
      sign.hidden = box.scrollWidth <= box.clientWidth + 2;
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0; // so that the arrow keys can scroll it
    });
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
});
