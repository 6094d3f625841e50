// A student's page: it joins, comes back after any break, and sends each answer until it has a receipt.
"use strict";

wmm.follow = (code, key) => {
  const ATTEMPT_MS = 8000;
  const one = (selector) => document.querySelector(selector);
  const [TOKEN, PENDING] = [`wmm-member-${code}`, `wmm-answer-${code}`];
  let [attempts, timer, connected, poll] = [0, null, false, 0];
  let pending = JSON.parse(wmm.inTab.get(PENDING));

  function address() {
    const query = { room: code, key, member: wmm.inBrowser.get(TOKEN) ?? "", again: attempts > 1 ? 1 : "" };
    return `class/socket?${new URLSearchParams(query)}`;
  }

  // The waits differ between phones, so that a hall does not come back in one instant.
  function connectSoon(ms = Math.min(500 * 1.5 ** attempts, 4000) * (0.5 + Math.random() / 2)) {
    clearTimeout(timer);
    timer = setTimeout(connect, ms);
  }

  function connect() {
    attempts += 1;
    connectSoon(ATTEMPT_MS);
    wmm.openSocket(address(), { opened, refused, silent: lost, closed: lost });
  }

  function opened() {
    clearTimeout(timer);
    [attempts, connected] = [0, true];
    sendPending();
  }

  function lost() {
    wmm.closeSocket();
    connected = false;
    wmm.showOffline();
    sendPending();
    connectSoon();
  }

  async function refused() {
    connectSoon();
    const answer = await fetch(address(), { cache: "no-store" }).catch(() => null);
    const reason = await answer?.text().catch(() => "");
    if (connected) return;
    if (!answer || answer.status >= 500) wmm.showOffline();
    else if (answer.status === 403) location.reload(); // which leads to signing in
    else if (answer.status !== 400) showRefusal(reason);
    else if (attempts > 2) wmm.showRefused(); // nothing but the socket itself is refused
  }

  function showRefusal(reason) {
    wmm.show("");
    delete document.body.dataset.phase;
    one(".wmm-refusal").textContent = `${reason} This page keeps trying.`;
  }

  function tell(words, isRefusal = false) {
    one(".wmm-answer").textContent = words;
    one(".wmm-answer").classList.toggle("refused", isRefusal);
  }

  function keep(answer) {
    wmm.inTab.set(PENDING, JSON.stringify((pending = answer)));
  }

  function sendPending() {
    if (!pending) return;
    tell(connected ? "Sending your answer…" : "Your answer is not in yet. It will be sent when you are back online.");
    if (connected) wmm.request("answer", pending);
  }

  wmm.actions.answer = () => {
    keep({ poll, value: one("#answer").valueAsNumber, serial: Date.now() });
    sendPending();
  };

  Object.assign(wmm.effects, {
    member(token) {
      wmm.inBrowser.set(TOKEN, token);
      wmm.inTab.set("wmm-class", code);
    },
    poll: (number) => (poll = number),
    receipt({ serial, words, refused: isRefusal }) {
      if (pending?.serial === serial) keep(null);
      if (!pending) tell(words, isRefusal);
    },
    phase(phase) {
      document.body.dataset.phase = phase;
      if (phase === "ended") wmm.closeSocket();
    },
    copy_query: (query) => (one(".own-copy").search = query),
    dots(opinions) {
      const line = one(".dots");
      if (line.children.length !== opinions.length) line.replaceChildren(...opinions.map(() => document.createElement("i")));
      opinions.forEach((opinion, i) => (line.children[i].style.left = `${100 * opinion}%`));
    },
  });

  const hurry = () => connected || document.hidden || connectSoon(0);
  addEventListener("online", hurry);
  document.addEventListener("visibilitychange", hurry);
  connect();
};
