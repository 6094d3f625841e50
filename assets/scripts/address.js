// Keeps the address bar and the history up with the run, and goes back through its set-ups.
"use strict";

(() => {
  // Safari throws an error after 100 changes of the history in 30 seconds.
  const GAP_MS = 350;
  let wanted = null;
  let timer = null;

  function write() {
    if (!wanted) return;
    const { query, set_up: setUp } = wanted;
    const isNew = history.state?.setUp !== undefined && history.state.setUp !== setUp;
    wanted = null;
    history[isNew ? "pushState" : "replaceState"]({ setUp }, "", `?${query}`);
  }

  function writeInTurn() {
    timer = wanted && setTimeout(writeInTurn, GAP_MS);
    write();
  }

  wmm.effects.address = (address) => {
    wanted = address;
    if (!timer) writeInTurn();
  };
  wmm.writeAddress = write;

  addEventListener("popstate", ({ state }) => {
    if (!state) return;
    wanted = null;
    wmm.request("link", location.search.slice(1));
  });
})();
