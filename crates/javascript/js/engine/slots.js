/**
 * Says who has each of the module's numbered slots. When all are taken, a newcomer gets the one
 * that was used longest ago.
 * @template {{ slot: number }} Owner
 */
export class Slots {
  /** @param {number} size */
  constructor(size) {
    this.size = size;
    /** @type {Owner[]} */
    this.owners = [];
    /** @type {number[]} */
    this.lastUses = [];
    this.clock = 0;
  }

  /**
   * Whether `owner` still has its slot. That counts as a use.
   * @param {Owner} owner
   */
  holds(owner) {
    if (this.owners[owner.slot] !== owner) return false;
    this.lastUses[owner.slot] = ++this.clock;
    return true;
  }

  /**
   * The slot to fill next.
   * @param {number} keptSince A slot that was used after this time is not given away.
   */
  vacancy(keptSince = Infinity) {
    if (this.owners.length < this.size) return this.owners.length;
    const oldest = Math.min(...this.lastUses);
    return oldest > keptSince ? this.owners.length : this.lastUses.indexOf(oldest);
  }

  /**
   * @param {number} slot
   * @param {Owner} owner
   */
  give(slot, owner) {
    owner.slot = slot;
    this.owners[slot] = owner;
    this.lastUses[slot] = ++this.clock;
  }
}
