// Running cells in JupyterLite: an error is brought into view, and the reader is told what to do next.
function watchCells(app, advise) {
  const watched = new WeakSet();

  function watch(panel) {
    if (!panel?.sessionContext || !panel.content?.widgets || watched.has(panel)) return;
    watched.add(panel);
    const { sessionContext: session, content: notebook } = panel;
    const cellOf = new Map(); // the cell of each request to run
    const hasRun = new Set(); // the cells that this Python has started on
    let isAdvising = false;

    function showError(index, name) {
      const above = notebook.widgets.slice(0, index).map((cell) => cell.model);
      const isLeftOut = (cell) => cell.type === "code" && cell.sharedModel.source.trim() && !hasRun.has(cell.id);
      const { id } = notebook.widgets[index].model;
      if (/\bNameError\b/.test(name) && above.some(isLeftOut)) {
        isAdvising = true;
        advise(
          `Some cells above this one have not been run since Python started. Their outputs are only saved text,
          so Python does not know their names yet.`,
          { "Run the cells above, then this one": () => runDownTo(id) },
        );
      }
      // Run All moves to the last cell once it has stopped, so wait for that.
      setTimeout(async () => {
        notebook.activeCellIndex = index;
        await notebook.scrollToItem(index, "smart").catch(() => {});
        notebook.widgets[index]?.outputArea?.node.lastElementChild?.scrollIntoView({ block: "nearest" });
      }, 500);
    }

    async function runDownTo(id) {
      app.shell.activateById(panel.id);
      const select = () => {
        notebook.deselectAll();
        notebook.activeCellIndex = notebook.widgets.findIndex((cell) => cell.model.id === id);
      };
      select();
      if ((await app.commands.execute("notebook:run-all-above")) === false) return;
      select();
      await notebook.scrollToItem(notebook.activeCellIndex, "center").catch(() => {});
      await app.commands.execute("notebook:run-cell");
    }

    function hear(_, { msg }) {
      const id = cellOf.get(msg.parent_header?.msg_id);
      const kind = msg.header.msg_type;
      if (kind === "execute_request" && msg.metadata.cellId) {
        cellOf.set(msg.header.msg_id, msg.metadata.cellId);
        if (isAdvising) advise();
        isAdvising = false;
      }
      if (kind === "execute_input") hasRun.add(id);
      if (kind === "error" && id && !notebook.isDisposed) {
        const index = notebook.widgets.findIndex((cell) => cell.model.id === id);
        if (index >= 0) showError(index, msg.content.ename);
      }
    }

    const follow = () => {
      hasRun.clear();
      session.session?.kernel?.anyMessage.connect(hear);
    };
    session.kernelChanged.connect(follow);
    session.statusChanged.connect((_, status) => /starting/.test(status) && hasRun.clear());
    follow();
  }
  app.shell.currentChanged.connect((_, { newValue }) => watch(newValue));
  watch(app.shell.currentWidget);

  // In a browser, Stop drops the cells that are waiting. It cannot reach the cell that is running.
  app.commands.commandExecuted.connect((_, { id }) => {
    const session = app.shell.currentWidget?.sessionContext;
    if (!/interrupt/.test(id) || session?.session?.kernel?.status !== "busy") return;
    const restart = async () => {
      await session.restartKernel();
      advise("Python has been restarted. Mend the cell that ran too long, and then run the cells from the top.");
    };
    advise(
      `Stop cannot end a running cell in a browser. Wait for the cell, or restart Python. A restart keeps all that
      you have typed, but you must run the cells again.`,
      { "Restart Python": restart },
    );
  });
}
