// Plotly's slider answers only to a pointer. Give each one an unseen range input, which a keyboard and a
// screen reader can use. JupyterLab does not expose Plotly, so the input moves the slider by pressing its rail.
window.sliderKeys ??= (() => {
  const rails = document.getElementsByClassName("slider-rail-touch-rect");
  const INSET = 10; // Plotly's pixels between an end of the rail and the step there
  const served = new WeakSet();

  function serve(rail) {
    served.add(rail);
    const plot = rail.closest(".js-plotly-plot");
    const { steps, active = 0, currentvalue } = plot.layout.sliders[0];
    const input = Object.assign(document.createElement("input"), { type: "range", max: steps.length - 1 });
    const announce = (step) => {
      input.value = step;
      input.setAttribute("aria-valuetext", steps[step].label);
    };
    input.setAttribute("aria-label", currentvalue?.prefix?.replace(/: $/, "") ?? "Slider");
    input.setAttribute("data-lm-suppress-shortcuts", ""); // or JupyterLab takes the arrow keys
    input.style.cssText = "position: absolute; left: 0; bottom: 0; width: 100%; margin: 0; height: 40px";
    Object.assign(input.style, { opacity: 0, pointerEvents: "none" });
    input.onfocus = () => (rail.parentNode.style.outline = "2px solid #0072b2");
    input.onblur = () => (rail.parentNode.style.outline = "");
    input.oninput = () => {
      const { left, top, width } = rail.getBoundingClientRect();
      const clientX = left + INSET + ((width - 2 * INSET) * input.value) / input.max;
      for (const type of ["mousedown", "mouseup"]) {
        rail.dispatchEvent(new MouseEvent(type, { clientX, clientY: top, bubbles: type === "mouseup" }));
      }
    };
    plot.on("plotly_sliderchange", ({ slider }) => announce(slider.active));
    announce(active);
    plot.querySelector(".svg-container").append(input);
  }

  const serveNew = () => [...rails].filter((rail) => !served.has(rail)).forEach(serve);
  new MutationObserver(serveNew).observe(document.body, { childList: true, subtree: true });
  serveNew();
  return true;
})();
