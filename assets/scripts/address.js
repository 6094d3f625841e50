// Keeps the address bar and the history up with the run, and goes back through its set-ups.
"use strict";

(() => {
  // Safari throws an error after 100 changes of the history in 30 seconds. So after a burst they slow down.
  const [WINDOW_MS, BURST, GAP_MS] = [30_000, 45, 700];
  let written = [];
  let wanted = null;
  let timer = null;
  // How often this page has gone back or forward, and how many of those times the address has caught up with.
  let [travels, answered] = [0, 0];

  function write() {
    if (!wanted) return;
    const { query, set_up: setUp } = wanted;
    const isNew = history.state && history.state.setUp !== setUp && answered === travels;
    [wanted, answered] = [null, travels];
    written = [...written.filter((time) => time > performance.now() - WINDOW_MS), performance.now()];
    history[isNew ? "pushState" : "replaceState"]({ setUp }, "", `?${query}`);
  }

  function writeInTurn() {
    const wrote = wanted;
    write();
    timer = wrote && written.length >= BURST ? setTimeout(writeInTurn, GAP_MS) : null;
  }

  wmm.effects.address = (address) => {
    if ((address.travels ?? 0) < travels) return;
    wanted = address;
    if (!timer) writeInTurn();
  };
  wmm.writeAddress = write;

  addEventListener("popstate", ({ state }) => {
    if (!state) return;
    [wanted, travels] = [null, travels + 1];
    wmm.request("link", location.search.slice(1));
  });
})();
