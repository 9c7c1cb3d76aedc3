// The reader's files in JupyterLite: none is ruined by the editor, lost in another folder, or left unprotected.
function watchFiles(app, advise) {
  const { contents } = app.serviceManager;
  const nameOf = (path) => path.split("/").pop();
  const exists = (path) => contents.get(path, { content: false }).then(Boolean, () => false);

  async function download(path) {
    const href = await contents.getDownloadUrl(path);
    Object.assign(document.createElement("a"), { href, download: nameOf(path) }).click();
  }

  // The editor reads any file as UTF-8 text. It shows a workbook as garbage, and would then save that garbage.
  const WORKBOOK = /\.(xls[xmb]?|ods|zip)$/i;
  function downloadInPlaceOf(widget) {
    const path = widget.context?.path ?? "";
    if (!WORKBOOK.test(path)) return;
    setTimeout(() => widget.dispose());
    download(path);
    advise(
      `"${nameOf(path)}" cannot be shown here, so it has been downloaded. Open it in your spreadsheet program.
      If you change it there, upload it again.`,
    );
  }
  app.shell.currentChanged.connect((_, { newValue }) => newValue && downloadInPlaceOf(newValue));

  /** Return a file's text, with any byte order mark. A workbook or a table in another encoding has none. */
  async function storedText(path) {
    const bytes = await (await fetch(await contents.getDownloadUrl(path))).arrayBuffer();
    try {
      return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      return null;
    }
  }
  const isOpen = (path) => [...app.shell.widgets("main")].some((widget) => widget.context?.path === path);

  /** A chapter reads a file by its name, from beside the notebook. So say where an upload has landed. */
  async function afterUpload(path) {
    const name = nameOf(path);
    if (name.endsWith(".ipynb")) return;
    const runAgain = "Then choose Run > Run All Cells. Until then, the outputs do not come from this file.";
    if (path === name) return advise(`"${name}" is uploaded. Check that the chapter's inputs name it. ${runAgain}`);
    const folder = path.slice(0, -name.length - 1);
    const landed = `"${name}" has gone into the folder "${folder}".`;
    if (!(await exists(name))) return advise(`${landed} In the chapter's inputs, call it "${path}". ${runAgain}`);
    const replace = async () => {
      const { content, format } = await contents.get(path, { content: true, format: "base64", type: "file" });
      await save(name, { type: "file", format, content });
      advise(`"${name}" is now the file that you have just uploaded. Choose Run > Run All Cells.`);
    };
    const warning = `An older "${name}" lies beside the notebooks. A chapter that names "${name}" reads that one.`;
    advise(`${landed} ${warning}`, { "Replace the older file": replace });
  }

  /** Ask the browser not to delete the reader's work. Unless it agrees, tell the reader. */
  let hasAsked = false;
  async function protectWork() {
    if (hasAsked || !document.getElementById("course-advice").hidden) return; // a later save will do
    hasAsked = true;
    const isKept = await navigator.storage?.persist?.();
    if (isKept || localStorage.getItem("course-knows-of-storage")) return;
    advise(
      `Your work is saved in this browser only. Safari may delete it after a week without a visit, and any browser
      may if its disk fills up. To keep a copy, choose File > Download.`,
      { "Do not tell me again": () => localStorage.setItem("course-knows-of-storage", "yes") },
    );
  }

  const save = contents.save.bind(contents);
  contents.save = async (path, file = {}) => {
    // File > Download saves an open file first, so even a table that was only looked at comes this way.
    if (file.format === "text" && isOpen(path) && (await exists(path))) {
      const stored = await storedText(path);
      if (stored === null && file.content.includes("\ufffd")) {
        advise(`"${nameOf(path)}" is not UTF-8 text, so saving it here would ruin it. The file is unchanged.
          To change it, edit it on your own computer, and upload it again.`);
        return contents.get(path, { content: false });
      }
      // Excel needs the mark to read the file's letters.
      if (stored?.startsWith("\ufeff")) file = { ...file, content: file.content.replace(/^\ufeff?/, "\ufeff") };
    }
    const saved = await save(path, file);
    const isEndOfUpload = "chunk" in file && (file.chunk ?? -1) === -1; // a large file comes in chunks
    if (isEndOfUpload) afterUpload(path);
    else if (file.type === "notebook") protectWork();
    return saved;
  };
}
