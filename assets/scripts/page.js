// The browser's half of the feed (wmm_dash/ui/feed.py), and the page's few controls that need no server.
"use strict";

const wmm = (() => {
  const PIECE_BYTES = 1 << 20;
  const PAUSE_WAIT_MS = 300;
  const MARK = "~";
  const root = document.documentElement;
  const waiting = [];
  let channel = null;
  let bokehSocket = null;
  let requests = 0;
  let confirmed = 0;
  let holdUntil = 0;
  let uploadReplied = () => {};

  const all = (selector) => document.querySelectorAll(selector);

  function request(name, value = null) {
    if (name === "pause") holdUntil = performance.now() + PAUSE_WAIT_MS;
    // The counter makes a repeated request a change, which is all that Bokeh sends.
    if (channel) channel.request(JSON.stringify([++requests, name, value]));
  }

  // Text that does more than fill an element.
  const effects = {
    state: (state) => (document.body.dataset.state = state),
    closures: (closures) => (document.body.dataset.closures = closures),
    progress: (share) => (document.querySelector("progress.study").value = share),
    strip: (strip) => (document.body.dataset.strip = strip),
    tab: (tab) => document.querySelector(`[data-tab="${tab}"]`).ariaPressed === "true" || showTab(tab),
    furthest: (step) => all(".rewind input").forEach((slider) => (slider.max = step)),
    step: (step) => all(".rewind input:not(:active)").forEach((slider) => (slider.value = step)),
    query: (query) => history.replaceState(null, "", `?${query}`),
    message(message) {
      document.querySelector(".message").hidden = !message;
      if (message) document.querySelector("dialog[open]")?.close();
    },
    remedies(labels) {
      const buttons = labels.split("\n").filter(Boolean).map((label) => {
        const button = Object.assign(document.createElement("button"), { textContent: label });
        button.addEventListener("click", () => request("remedy", label));
        return button;
      });
      document.querySelector(".remedies").replaceChildren(...buttons);
    },
    upload: (reply) => uploadReplied(reply),
  };

  function restyle() {
    for (const view of [...views(), ...wmmPlots.views.values()]) view.request_repaint?.();
  }

  async function draw(frame) {
    await Promise.all(Object.entries(frame.plots).map(([name, changes]) => wmmPlots.draw(name, changes)));
    for (const [name, text] of Object.entries(frame.text)) {
      for (const element of all(`[data-text="${name}"]`)) element.textContent = text;
      effects[name]?.(text);
    }
    for (const [name, html] of Object.entries(frame.markup)) {
      const place = document.querySelector(`[data-markup="${name}"]`);
      const hadFocus = place.contains(document.activeElement);
      place.innerHTML = html;
      if (hadFocus) place.querySelector("button")?.focus({ preventScroll: true });
    }
    for (const [name, packed] of Object.entries(frame.files)) {
      const bytes = new Blob([Uint8Array.from(atob(packed), (character) => character.charCodeAt(0))]);
      save(name, await new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip"))).blob());
    }
  }

  // Frames that arrive while the browser is busy are applied together, and painted once.
  async function receive(json) {
    if (waiting.push(JSON.parse(json)) > 1) return;
    // After Pause the picture stands still until the server has stopped too, and then shows where that was.
    const stillPlaying = () => document.body.dataset.state === "playing" && !waiting.some(({ text }) => text.state);
    do await new Promise(requestAnimationFrame);
    while (performance.now() < holdUntil && stillPlaying());
    let frame;
    while (waiting.length) {
      await draw((frame = waiting[0])).catch(reportError);
      waiting.shift();
    }
    if (channel && frame.number - confirmed > 1) channel.confirm((confirmed = frame.number));
  }

  // Frames share Bokeh's socket (wmm_dash/ui/lane.py). This listener is the first, so Bokeh never sees them.
  window.WebSocket = class extends WebSocket {
    constructor(address, protocols) {
      super(address, protocols);
      if (protocols?.[0] !== "bokeh") return;
      bokehSocket = this;
      this.addEventListener("message", (event) => {
        if (typeof event.data !== "string" || !event.data.startsWith(MARK)) return;
        event.stopImmediatePropagation();
        receive(event.data.slice(MARK.length));
      });
    }
  };

  function sendIfOpen(socket, text) {
    if (socket.readyState === WebSocket.OPEN) socket.send(text);
  }

  function join(model) {
    start({ request: (text) => (model.request = text), confirm: (number) => sendIfOpen(bokehSocket, MARK + number) });
  }

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  function base64(blob) {
    return new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(blob.size ? reader.result.slice(reader.result.indexOf(",") + 1) : "");
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(blob);
    });
  }

  async function upload(input) {
    const [file] = input.files;
    if (!file) return;
    const progress = input.parentElement.querySelector("progress");
    progress.hidden = false;
    input.closest("dialog")?.close();
    try {
      let offset = 0;
      let reply;
      do {
        progress.value = offset / (file.size || 1);
        const data = await base64(file.slice(offset, offset + PIECE_BYTES));
        const piece = { number: requests, kind: input.dataset.upload, name: file.name, size: file.size, offset, data };
        reply = await new Promise((resolve) => {
          uploadReplied = resolve;
          request("upload", piece);
        });
        offset += PIECE_BYTES;
      } while (offset < file.size && reply.endsWith("stored"));
    } catch (error) {
      show(`The browser could not read ${file.name}: ${error.message}`);
    } finally {
      progress.hidden = true;
      input.value = "";
    }
  }

  function show(message) {
    document.querySelector(".wmm-message").textContent = message;
    effects.message(message);
  }

  function showRefused() {
    show(`The server has not accepted this page's connection. If that persists, its host may need to add --origin ${location.origin}.`);
  }

  function views() {
    return window.Bokeh?.index ? [...Bokeh.index.all_views()] : [];
  }

  // Bokeh gives a slider's handle no accessible name.
  function nameSliders() {
    for (const view of views()) {
      view.shadow_el?.querySelector("[role=slider]")?.setAttribute("aria-label", view.model.title);
    }
  }

  function setTheme(theme) {
    root.dataset.theme = theme;
    restyle();
  }

  function showTab(name) {
    for (const button of all("[data-tab]")) {
      button.ariaPressed = button.dataset.tab === name;
      if (button.dataset.tab === name) button.dataset.opens?.split(" ").forEach((part) => request("open", part));
    }
    for (const view of all("[data-view]")) view.hidden = view.dataset.view !== name;
    request("tab", name);
  }

  const actions = {
    theme() {
      setTheme(root.dataset.theme === "dark" ? "light" : "dark");
      localStorage.setItem("wmm-theme", root.dataset.theme);
    },
    dismiss() {
      show("");
      request("dismiss");
    },
  };

  // Secrets by which this browser finds its own studies again, and this tab its own uploads and class.
  function secret(storage, name = "wmm-secret") {
    if (!storage.getItem(name)) storage.setItem(name, crypto.getRandomValues(new Uint32Array(4)).join("-"));
    return storage.getItem(name);
  }

  // The link and the step are enough to replay a run exactly, even on a server that has restarted.
  async function reconnect() {
    const step = document.querySelector(".wmm-step")?.textContent;
    const resume = { step, playing: document.body.dataset.state === "playing" };
    document.body.dataset.state = "busy";
    show("The connection to the server was lost. This page will carry on when it is back.");
    for (let wait = 500; ; wait = Math.min(1.5 * wait, 5000)) {
      await new Promise((resolve) => setTimeout(resolve, wait));
      const answer = await fetch("healthz", { cache: "no-store" }).catch(() => null);
      if (answer && answer.status < 500) break;
    }
    if (step >= 0) sessionStorage.setItem("wmm-resume", JSON.stringify(resume));
    location.reload();
  }

  // `toServer` has a function that sends a request, and one that confirms a frame.
  function start(toServer) {
    channel = toServer;
    show("");
    const resume = JSON.parse(sessionStorage.getItem("wmm-resume"));
    sessionStorage.removeItem("wmm-resume");
    // Tabs that the Studies page opens inherit its secrets, so only a page that can teach makes that one.
    const teacher = document.querySelector('[data-request="class-start"]') && secret(sessionStorage, "wmm-teacher");
    const address = new URL("./", location).href;
    request("ready", { visitor: secret(localStorage), tab: secret(sessionStorage), teacher, resume, address });
    document.addEventListener("visibilitychange", () => document.hidden && request("pause"));
    nameSliders();
    for (const fold of all("details[data-fold]")) {
      const open = () => fold.open && request("open", fold.dataset.fold);
      fold.addEventListener("toggle", open);
      open();
    }
    for (const slider of all(".rewind input")) slider.addEventListener("input", () => request("seek", slider.value));
    for (const input of all("[data-upload]")) {
      input.addEventListener("change", () => upload(input));
      upload(input);
    }
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("button");
    const { action, dialog, download, image, tab, request: name, closes } = button?.dataset ?? {};
    if (name) request(name, button.form ? Object.fromEntries(new FormData(button.form)) : button.value);
    if (closes !== undefined) button.closest("dialog").close();
    if (action) actions[action]();
    if (download) request("download", download);
    if (tab) showTab(tab);
    if (image) wmmPlots.saveImage(image, save);
    if (dialog) document.getElementById(dialog).showModal();
  });

  setTimeout(() => !channel && document.querySelector("[data-root-id]") && showRefused(), 30_000);

  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const followTheme = () => setTheme(localStorage.getItem("wmm-theme") ?? (prefersDark.matches ? "dark" : "light"));
  prefersDark.addEventListener("change", followTheme);
  followTheme();

  return { join, start, sendIfOpen, reconnect, showRefused, receive, request, plots: wmmPlots.views, actions, effects, onFigure: wmmPlots.onFigure };
})();
