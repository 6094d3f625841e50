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

  // Secrets by which this browser finds its own studies again, and this tab its own uploads and class.
  function secret(storage, name = "wmm-secret") {
    if (!storage.getItem(name)) storage.setItem(name, crypto.getRandomValues(new Uint32Array(4)).join("-"));
    return storage.getItem(name);
  }

  function start(toServer) {
    send = toServer;
    wmm.show("");
    const resume = JSON.parse(sessionStorage.getItem("wmm-resume"));
    sessionStorage.removeItem("wmm-resume");
    // Tabs that the Studies page opens inherit its secrets, so only a page that can teach makes that one.
    const teacher = document.querySelector('[data-request="class-start"]') && secret(sessionStorage, "wmm-teacher");
    const address = new URL("./", location).href;
    request("ready", { visitor: secret(localStorage), tab: secret(sessionStorage), teacher, resume, address });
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
    sessionStorage.setItem("wmm-class", code);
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
    if (step >= 0) sessionStorage.setItem("wmm-resume", JSON.stringify(resume));
    location.reload();
  }

  function showRefused() {
    wmm.show(`The server has not accepted this page's connection. If that persists, its host may need to add --origin ${location.origin}.`);
  }

  setTimeout(() => !send && document.querySelector("[data-root-id]") && showRefused(), 30_000);

  return { request, join, follow, reconnect, onStart, onRequest };
})();
