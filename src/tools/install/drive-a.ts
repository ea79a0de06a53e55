import { filesOf, type Member, writeMembers } from '../../system/containers/members.js';
import type { Disk } from './disks.js';
import type { Owner } from './owner.js';

/**
 * DOSBox cannot change a floppy. So A: holds the files of all the disks at once, and an installer that looks for
 * the next disk finds it. Only files that differ from disk to disk under one name follow the owner's choice.
 */
export class DriveA {
  private clashing: Member[][] = [];

  constructor(
    private readonly dir: string,
    private readonly disks: Disk[],
    private current: number,
  ) {}

  /** Without what DOSBox's command line could take for something else. */
  get label(): string {
    return this.disks[this.current]?.label?.replace(/[^\w.-]/g, '_').replace(/^-/, '_') || 'DISK1';
  }

  async fill(signal: AbortSignal): Promise<void> {
    const first = new Map<string, Member>();
    const clashes = new Set<string>();
    for (const member of this.disks.flatMap(({ members }) => filesOf(members))) {
      const other = first.get(member.path);
      if (!other) first.set(member.path, member);
      else if (!(await other.read()).equals(await member.read())) clashes.add(member.path);
    }
    await writeMembers(this.disks.flatMap(({ members }) => members).reverse(), this.dir, signal);
    if (clashes.size === 0) return;
    this.clashing = this.disks.map(({ members }) => members.filter(({ path }) => clashes.has(path)));
    await writeMembers(this.clashing[this.current]!, this.dir, signal);
  }

  /** Changes disks at the owner's word, until `signal` is aborted. */
  async serve(owner: Owner, signal: AbortSignal): Promise<void> {
    const count = this.clashing.length;
    while (count > 0) {
      owner.tell(
        `Disk ${this.current + 1} of ${count} is in drive A: (${this.disks[this.current]!.name}). ` +
          'Press Enter here for the next, or type a number first.',
      );
      const answer = await owner.answer(signal);
      if (answer === undefined) return;
      const wanted = answer === '' ? (this.current + 1) % count : Number(answer) - 1;
      if (!this.clashing[wanted]) continue;
      await writeMembers(this.clashing[(this.current = wanted)]!, this.dir, new AbortController().signal);
    }
  }
}
