// Changes to Sphinx's search: either spelling of a word, and excerpts with no hint, solution or LaTeX.
// This script comes before Sphinx's own, so its listener runs before the search starts.
addEventListener(
  "DOMContentLoaded",
  () => {
    const inOurSpelling = (query) =>
      query.replace(/(cannibali)s/gi, "$1z").replace(/\b(optimi|reali|minimi|maximi|utili)z/gi, "$1s");
    const search = Search.query;
    Search.query = (query) => search(inOurSpelling(query));

    const SYMBOLS = {
      alpha: "α", beta: "β", gamma: "γ", delta: "δ", eta: "η", theta: "θ", lambda: "λ", mu: "μ", rho: "ρ",
      sigma: "σ", tau: "τ", omega: "ω", Delta: "Δ", Lambda: "Λ", Phi: "Φ", Sigma: "Σ", ell: "ℓ",
      le: "≤", ge: "≥", approx: "≈", times: "×", cdot: "·", dots: "…", log: "log ", ln: "ln ", text: "",
    };
    /** Write a simple formula in plain letters. Anything harder is only named. */
    function plain(latex) {
      const text = latex
        .slice(2, -2)
        .replace(/\\([a-zA-Z]+)/g, (command, name) => SYMBOLS[name] ?? command)
        .replace(/\\,/g, " ");
      return /[\\^]/.test(text) ? "[formula]" : text.replace(/[{}_]/g, "");
    }

    Search.htmlToText = (html, anchor) => {
      const page = new DOMParser().parseFromString(html, "text/html");
      const text = (anchor && page.getElementById(anchor.slice(1))) || page.querySelector("article");
      const unwanted = "details, .tag_solution, p.run, .headerlink, .toctree-wrapper, script, style";
      for (const part of text.querySelectorAll(unwanted)) part.remove();
      for (const formula of text.querySelectorAll(".math")) formula.replaceWith(plain(formula.textContent.trim()));
      return text.textContent.replace(/\s+/g, " ");
    };
  },
  { capture: true },
);
