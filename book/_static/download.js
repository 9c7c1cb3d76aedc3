// A downloaded notebook lands alone, without the glossary or the other chapters beside it. So its links are
// turned into links to this site, and a first cell says what the notebook needs in order to run.
addEventListener("DOMContentLoaded", () => {
  const button = document.querySelector("a.btn-download-source-button");
  if (!button) return;
  const name = button.pathname.split("/").pop();
  const onSite = (link) => new URL(link.replace(/\.(md|ipynb)(?=#|$)/, ".html"), location.href).href;
  const LOCAL_LINK = /\]\(([\w./-]+\.(?:md|ipynb)(?:#[^)\s]*)?)\)/g;
  const DATA_LINK = /\]\((data\/[\w.-]+\.(?!md)\w+)\)/g;

  function standingAlone(notebook) {
    for (const cell of notebook.cells.filter((cell) => cell.cell_type === "markdown")) {
      cell.source = [cell.source]
        .flat()
        .join("")
        .replace(LOCAL_LINK, (_, link) => `](${onSite(link)})`)
        .replace(DATA_LINK, (_, file) => `](${onSite(`../run/files/${file}`)})`);
    }
    const code = notebook.cells.filter((cell) => cell.cell_type === "code").flatMap((cell) => cell.source);
    const note = [
      `> **Before you run this notebook,** [install the course](${onSite("../book/index.md#on-your-own-computer")}).`,
      /["']data[/"']/.test(code.join(""))
        ? `Then put its [data files](${onSite("data/README.md")}) in a folder named \`data\`, beside this notebook.`
        : "",
      `The links in this copy lead to [the course's site](${onSite(name)}).`,
    ];
    const source = note.filter(Boolean).join("\n> ");
    notebook.cells.unshift({ cell_type: "markdown", id: "before-you-run", metadata: {}, source });
    return notebook;
  }

  button.addEventListener("click", async (event) => {
    if (location.protocol === "file:") return; // such a page may not read a file, so the plain link serves
    event.preventDefault();
    const notebook = standingAlone(await (await fetch(button.href)).json());
    const file = new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" });
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
  });
});
