// Sends a chosen file in pieces, each once the server has stored the one before.
"use strict";

(() => {
  const PIECE_BYTES = 1 << 20;
  const unanswered = new Map();
  let pieces = 0;

  function base64(blob) {
    return new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(blob.size ? reader.result.slice(reader.result.indexOf(",") + 1) : "");
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(blob);
    });
  }

  // Resolves to whether the server stored the piece.
  function send(piece) {
    return new Promise((resolve) => {
      unanswered.set(++pieces, resolve);
      wmm.request("upload", { ...piece, number: pieces });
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
      let stored;
      do {
        progress.value = offset / (file.size || 1);
        const data = await base64(file.slice(offset, offset + PIECE_BYTES));
        stored = await send({ kind: input.dataset.upload, name: file.name, size: file.size, offset, data });
        offset += PIECE_BYTES;
      } while (offset < file.size && stored);
    } catch (error) {
      wmm.show(`The browser could not read ${file.name}: ${error.message}`);
    } finally {
      progress.hidden = true;
      input.value = "";
    }
  }

  wmm.uploadReplied = ({ number, stored }) => {
    unanswered.get(number)?.(stored);
    unanswered.delete(number);
  };

  wmm.onStart.push(() => {
    for (const input of document.querySelectorAll("[data-upload]")) {
      input.addEventListener("change", () => upload(input));
      upload(input);
    }
  });
})();
