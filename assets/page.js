// The browser's half of the feed (wmm_dash/ui/feed.py), and the page's few controls that need no server.
"use strict";

const wmm = (() => {
  const PIECE_BYTES = 1 << 20;
  const root = document.documentElement;
  let channel = null;
  let requests = 0;
  let uploadReplied = () => {};

  const all = (selector) => document.querySelectorAll(selector);

  function request(name, value = null) {
    // The counter makes a repeated request a change, which is all that Bokeh sends.
    if (channel) channel.request = JSON.stringify([++requests, name, value]);
  }

  // Text that does more than fill an element.
  const effects = {
    state: (state) => (document.body.dataset.state = state),
    query: (query) => history.replaceState(null, "", `?${query}`),
    message: (message) => (document.querySelector(".message").hidden = !message),
    upload: (reply) => uploadReplied(reply),
  };

  function extended(old, added) {
    return Array.isArray(added[0]) ? old.map((line, i) => line.concat(added[i])) : old.concat(added);
  }

  function receive(json) {
    const frame = JSON.parse(json);
    const model = (id) => channel.document.get_model_by_id(id);
    for (const [id, values] of Object.entries(frame.set)) model(id)?.setv(values, { sync: false });
    for (const [id, columns] of Object.entries(frame.append)) {
      const source = model(id);
      if (!source) continue;
      const data = { ...source.data };
      for (const [name, added] of Object.entries(columns)) data[name] = extended(data[name], added);
      source.setv({ data }, { sync: false });
    }
    for (const [name, text] of Object.entries(frame.text)) {
      for (const element of all(`[data-text="${name}"]`)) element.textContent = text;
      effects[name]?.(text);
    }
    requestAnimationFrame(() => (channel.drawn = frame.number));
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
    for (const view of views()) view.request_repaint?.();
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

  function start(model) {
    channel = model;
    channel.drawn = 0;
    request("ready");
    nameSliders();
    for (const fold of all("details[data-fold]")) {
      const open = () => fold.open && request("open", fold.dataset.fold);
      fold.addEventListener("toggle", open);
      open();
    }
    for (const input of all("[data-upload]")) {
      input.addEventListener("change", () => upload(input));
      upload(input);
    }
  }

  document.addEventListener("click", ({ target }) => {
    const { action, dialog } = target.closest?.("button")?.dataset ?? {};
    if (action) actions[action]();
    if (dialog) document.getElementById(dialog).showModal();
  });

  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const followTheme = () => setTheme(localStorage.getItem("wmm-theme") ?? (prefersDark.matches ? "dark" : "light"));
  prefersDark.addEventListener("change", followTheme);
  followTheme();

  return { start, receive, request };
})();
