// The bar above JupyterLite: how Python is getting on, a chapter's edition, and the way back to the book.
// It is a classic script, since a browser loads no module from file://. files.js and cells.js give it advice to show.
(() => {
  const part = (name) => document.getElementById(`course-${name}`);
  const say = (name, text) => Object.assign(part(name), { textContent: text, hidden: !text });
  const SITE = new URL("../../", location.href);

  new ResizeObserver(() => {
    document.body.style.setProperty("--course-bar", `${part("bar").offsetHeight}px`);
    dispatchEvent(new Event("resize"));
  }).observe(part("bar"));

  /** Advise the reader, with a button for each of the actions. With no text, take the advice away. */
  function advise(text = "", actions = {}) {
    say("advice", text);
    for (const [label, action] of text ? Object.entries({ ...actions, Close() {} }) : []) {
      const onclick = () => (advise(), action());
      part("advice").append(Object.assign(document.createElement("button"), { textContent: label, onclick }));
    }
  }

  function fail(text) {
    say("status", "Python is not running");
    say("fault", text);
  }

  /** Say why this page cannot run a chapter, if it cannot. */
  function obstacle() {
    if (location.protocol === "file:") {
      return `A browser does not run Python in a page that was opened as a file. In the course's folder, run
        "python course.py serve", and open the address that it prints.`;
    }
    if (!isSecureContext) {
      return `A browser runs these notebooks only from an address that starts with https://, or from your own
        computer. Ask whoever runs this site for its https address.`;
    }
    if (!navigator.serviceWorker) {
      return `This window allows no service worker, so Python could not read the course's data or your files.
        Leave private browsing, or use another browser.`;
    }
  }

  function report({ state, loaded, total, cause }) {
    const megabytes = (bytes) => Math.round(bytes / 1e6);
    part("bar").dataset.python = state;
    if (state === "failed") {
      return fail(`Python could not start: ${cause} You can still read the chapter, and your saved work is safe.
        Check your connection and reload the page. On a closed network, ask for the self-hosted site.`);
    }
    say("fault", "");
    if (state === "loading") say("status", `Loading Python: ${megabytes(loaded)} of ${megabytes(total)} MB`);
    else say("status", state === "starting" ? "Starting Python…" : "Python is ready");
  }

  /** Hear what python.mjs says in each kernel's worker. */
  function listenToKernels() {
    window.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data }) => data?.python && report(data.python));
      }
    };
  }

  /** Open a link to the glossary or the manual on the site, where it is typeset and its anchors work. */
  function followToSite(event) {
    const link = event.target.closest?.(".jp-RenderedMarkdown a")?.href ?? "";
    const page = link.startsWith(SITE.href) && link.match(/\/(book\/\w+|glossary|data\/README)\.md(#.*)?$/);
    if (!page) return;
    event.preventDefault();
    event.stopPropagation();
    const folder = page[1].startsWith("book/") ? "" : "notebooks/";
    open(`${SITE}${folder}${page[1]}.html${page[2] ?? ""}`, "_blank");
  }

  /** Keep the reader's copy under a new name, and only then put the published chapter in its place. */
  async function cleanCopy(app, context) {
    const published = await (await fetch(`../files/${context.path}`, { cache: "no-cache" })).json();
    const { contents } = app.serviceManager;
    const taken = (await contents.get("", { content: true })).content.map((file) => file.name);
    const named = (number) => context.path.replace(".ipynb", ` (my copy ${number}).ipynb`);
    let number = 1;
    while (taken.includes(named(number))) number++;
    await contents.save(named(number), { type: "notebook", format: "json", content: context.model.toJSON() });
    context.model.fromJSON(published);
    await context.save();
    return named(number);
  }

  async function attach(app) {
    const { editions } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    const chapter = () => {
      const context = app.shell.currentWidget?.context;
      return context && Object.hasOwn(editions, context.path) ? context : null;
    };
    // A phone has no room for the file list, which JupyterLite opens after a chapter to point it out.
    const makeRoom = () => chapter() && innerWidth < 760 && app.shell.collapseLeft();
    app.commands.commandExecuted.connect((_, { id, result }) => {
      if (id === "filebrowser:go-to-path") result.then(makeRoom);
    });
    async function update() {
      await chapter()?.ready;
      const context = chapter();
      const old = context?.isReady && context.model.getMetadata("edition") !== editions[context.path];
      part("clean").hidden = !context;
      part("book").href = SITE + (context ? `notebooks/${context.path.slice(0, -6)}.html` : "book/index.html");
      say("notice", old ? `This chapter has a new edition, and you are looking at your saved copy of an older one.
        "Clean copy" opens the new edition, and keeps yours under another name.` : "");
      makeRoom();
    }
    part("clean").onclick = async () => {
      part("clean").disabled = true;
      try {
        say("notice", `This is the published chapter. Your copy is kept as "${await cleanCopy(app, chapter())}".`);
      } catch (error) {
        say("notice", `The published chapter could not be opened (${error.message}). Your work is unchanged.`);
      }
      part("clean").disabled = false;
    };
    addEventListener("click", followToSite, true);
    watchFiles(app, advise);
    watchCells(app, advise);
    app.shell.currentChanged.connect(update);
    await app.restored;
    await update();
  }

  if (obstacle()) fail(obstacle());
  else listenToKernels();
  const waiting = setInterval(() => {
    if (!window.jupyterapp) return;
    clearInterval(waiting);
    attach(window.jupyterapp);
  }, 50);
})();
