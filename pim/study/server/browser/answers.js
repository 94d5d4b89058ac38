import { showStatus } from "./dom.js";
import { request } from "./requests.js";

const TYPING_PAUSE_MS = 400;
const BATCH = 25;

// A participant's answers by key. Until the server confirms one, it also waits in the browser's storage.
export class Answers {
  constructor({ id, participant, answers }) {
    this.participant = participant;
    this.shelf = `study-${id}-${participant}`;
    this.unsent = JSON.parse(inStorage((storage) => storage.getItem(this.shelf)) ?? "{}");
    this.values = { ...answers, ...this.unsent };
    this.send();
  }

  get(key) {
    return this.values[key] ?? null;
  }

  keysUnder(prefix) {
    return Object.keys(this.values).filter((key) => key.startsWith(prefix));
  }

  // `null` takes an answer back.
  set(key, value, delay = 0) {
    this.values[key] = this.unsent[key] = value;
    this.keep();
    if (!this.sending) showStatus("saving");
    this.timer ??= setTimeout(() => this.send(), delay);
    this.onChange?.();
  }

  type(key, text) {
    this.set(key, text, TYPING_PAUSE_MS);
  }

  // Resolves when the server has everything. One request at a time keeps changes in order.
  send() {
    clearTimeout(this.timer);
    this.timer = null;
    return (this.sending ??= this.drain());
  }

  async drain() {
    await null; // so that `sending` is set before it is cleared
    for (let batch; (batch = Object.entries(this.unsent).slice(0, BATCH)).length; ) {
      showStatus("saving");
      await this.post("answers", { answers: Object.fromEntries(batch) });
      for (const [key, value] of batch) if (this.unsent[key] === value) delete this.unsent[key];
      this.keep();
    }
    this.sending = null;
    showStatus("saved");
  }

  post(path, body) {
    return request(path, { participant: this.participant, ...body }, () => showStatus("offline"));
  }

  forget() {
    this.unsent = {};
    this.keep();
  }

  keep() {
    const waiting = Object.keys(this.unsent).length;
    inStorage((storage) => (waiting ? storage.setItem(this.shelf, JSON.stringify(this.unsent)) : storage.removeItem(this.shelf)));
  }
}

// Storage can be full or switched off; answers then wait in memory alone.
function inStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return null;
  }
}
