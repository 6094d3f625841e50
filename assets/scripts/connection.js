// The browser's end of the connection (wmm_dash/ui/transport), whose messages are declared in messages.py.
// It makes `wmm`, to which the later scripts add.
"use strict";

const wmm = (() => {
  const onStart = [];
  const onRequest = [];
  let send = null;
  let reconnecting = false;

  function request(name, value = null) {
    onRequest.forEach((hook) => hook(name));
    send?.(JSON.stringify([name, value]));
  }

  // A browser may block storage, or have no room in it. What is kept then lasts as long as the page.
  function storage(name) {
    const kept = new Map();
    const attempt = (action) => {
      try {
        return action(window[name]);
      } catch {
        return null;
      }
    };
    return {
      get: (key) => kept.get(key) ?? attempt((store) => store.getItem(key)),
      set(key, value) {
        kept.set(key, value);
        attempt((store) => store.setItem(key, value));
      },
    };
  }
  const [inBrowser, inTab] = [storage("localStorage"), storage("sessionStorage")];

  // Secrets by which this browser finds its own studies again, and this tab its own uploads and class.
  function secret(store, name = "wmm-secret") {
    if (!store.get(name)) store.set(name, crypto.getRandomValues(new Uint32Array(4)).join("-"));
    return store.get(name);
  }

  function start(toServer) {
    send = toServer;
    wmm.show("");
    const resume = JSON.parse(inTab.get("wmm-resume"));
    inTab.set("wmm-resume", "null");
    // Tabs that the Studies page opens inherit its secrets, so only a page that can teach makes that one.
    const teacher = document.querySelector('[data-request="class-start"]') && secret(inTab, "wmm-teacher");
    const address = new URL("./", location).href;
    request("ready", { visitor: secret(inBrowser), tab: secret(inTab), teacher, resume, address });
    onStart.forEach((hook) => hook());
  }

  // Calls `refused` if the socket never opens.
  function openSocket(path, refused) {
    const address = new URL(path, location);
    address.protocol = address.protocol.replace("http", "ws");
    const socket = new WebSocket(address);
    socket.onclose = refused;
    socket.onmessage = ({ data }) => wmm.receive(data);
    socket.onopen = () => {
      socket.onclose = () => document.body.dataset.phase === "ended" || reconnect();
      start((text) => socket.readyState === WebSocket.OPEN && socket.send(text));
    };
  }

  // A Panel page takes its own socket if it can, and otherwise sends through the Bokeh model `channel`.
  function join(channel) {
    let count = 0;
    const throughBokeh = () => start((text) => (channel.request = `${++count} ${text}`));
    if (channel.socket) openSocket(channel.socket, throughBokeh);
    else throughBokeh();
  }

  // A student's page has only a socket.
  function follow(code) {
    inTab.set("wmm-class", code);
    openSocket(`class/socket?code=${code}`, showRefused);
  }

  // The link and the step are enough to replay a run exactly, even on a server that has restarted.
  async function reconnect() {
    if (reconnecting) return;
    reconnecting = true;
    const step = Number(document.querySelector(".wmm-step")?.textContent);
    const resume = { step, playing: document.body.dataset.state === "playing" };
    document.body.dataset.state = "busy";
    wmm.show("The connection to the server was lost. This page will carry on when it is back.");
    for (let wait = 500; ; wait = Math.min(1.5 * wait, 5000)) {
      await new Promise((resolve) => setTimeout(resolve, wait));
      const answer = await fetch("healthz", { cache: "no-store" }).catch(() => null);
      if (answer && answer.status < 500) break;
    }
    if (step >= 0) inTab.set("wmm-resume", JSON.stringify(resume));
    wmm.writeAddress();
    location.reload();
  }

  function showRefused() {
    wmm.show(`The server has not accepted this page's connection. If that persists, its host may need to add --origin ${location.origin}.`);
  }

  setTimeout(() => !send && document.querySelector("[data-root-id]") && showRefused(), 30_000);

  return { request, join, follow, reconnect, onStart, onRequest, inBrowser, inTab };
})();
