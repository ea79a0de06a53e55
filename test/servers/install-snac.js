import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/**
 * Unpacks Debian's snac2 into a folder, and changes nothing else: installing it would start a service.
 * Debian 12 has it only among its backports, so those are read from the machine's own mirror, into lists of
 * their own.
 */
export async function installSnac(folder) {
  const cwd = mkdtempSync(join(tmpdir(), 'dotscr-snac-'));
  const aptGet = (...args) => execa('apt-get', ['-q', ...args], { cwd });
  try {
    await aptGet('download', 'snac2').catch(async () => {
      const { stdout } = await aptGet(
        'indextargets',
        '--no-release-info',
        '--format',
        '$(REPO_URI) $(RELEASE)',
      );
      const main = /^\S+ bookworm$/m.exec(stdout)?.[0];
      if (!main) throw new Error('apt knows no snac2');
      writeFileSync(join(cwd, 'sources.list'), `deb [signed-by=${KEYRING}] ${main}-backports main\n`);
      mkdirSync(join(cwd, 'lists/partial'), { recursive: true });
      const own = [
        `Etc::sourcelist=${cwd}/sources.list`,
        'Etc::sourceparts=-',
        `State::lists=${cwd}/lists`,
        `Cache=${cwd}`,
      ];
      const options = own.flatMap((setting) => ['-o', `Dir::${setting}`]);
      await aptGet(...options, 'update');
      await aptGet(...options, 'download', 'snac2');
    });
    const [deb] = readdirSync(cwd).filter((name) => name.endsWith('.deb'));
    await execa('dpkg-deb', ['--extract', join(cwd, deb), folder]);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
