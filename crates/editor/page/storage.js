/**
 * A value that the browser keeps. Each tab keeps its own, so that two tabs on one file do not
 * undo each other's work, and the latest is also kept for the next new tab.
 * @template Value
 */
export class Kept {
  #key;

  /** @param {string} key */
  constructor(key) {
    this.#key = `ohmic:${key}`;
  }

  /** @returns {Value | null} */
  read() {
    try {
      return JSON.parse(sessionStorage.getItem(this.#key) ?? localStorage.getItem(this.#key) ?? "");
    } catch {
      return null;
    }
  }

  /**
   * Says whether it worked: storage may be full or turned off.
   * @param {Value | null} value
   */
  write(value) {
    try {
      const [json, former] = [JSON.stringify(value), sessionStorage.getItem(this.#key)];
      sessionStorage.setItem(this.#key, json);
      if (value !== null) localStorage.setItem(this.#key, json);
      else if (localStorage.getItem(this.#key) === former) localStorage.removeItem(this.#key);
      return true;
    } catch {
      return false;
    }
  }
}
