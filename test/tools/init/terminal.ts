import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { onTestFinished, vi } from 'vitest';
import { Archive } from '../../../src/steps/archive/archive.js';
import { storeClip } from '../../support/archived.js';
import { checkout, sandbox, testContext } from '../../support/sandbox.js';

/** Stand-ins for crontab, systemctl and loginctl, so that no test reaches the machine's own. */
const PROGRAMS = join(checkout, 'test/tools/init/programs');

export const [ENTER, CTRL_C, CTRL_D] = ['\r', '\x03', '\x04'];
const [DOWN, CTRL_U] = ['\x1b[B', '\x15'];
/** Each prompt begins by hiding the cursor. */
const PROMPT = '\x1b[?25l';

/** An empty home in which `init()` starts `dotscr init` on a pseudo-terminal. `SIZE` is given to stty. */
export function initSandbox(extraEnv = {}) {
  const box = sandbox({ PATH: `${PROGRAMS}:${process.env.PATH}`, ...extraEnv });
  const file = join(box.home, '.config/dotscr/dotscr.ini');
  return {
    ...box,
    file,
    /** Makes it a bot that has posted, so that `init` records no first clip. */
    markAsPosted: () =>
      storeClip(new Archive(join(box.data, 'archive'), testContext()), { destinations: ['mastodon'] }),
    read: (path) => readFileSync(join(box.home, path), 'latin1'),
    init: (moreEnv = {}, dotscr = '"$NODE" "$CLI"') =>
      startInit(box.home, { ...box.env, ...moreEnv }, dotscr),
  };
}

function startInit(cwd, env, dotscr) {
  const command = `stty \${SIZE:-cols 500 rows 50}; exec ${dotscr} init`;
  const child = execa('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
    cwd,
    env: { ...env, NODE: process.execPath, CLI: join(checkout, 'bin/dotscr.js'), TERM: 'xterm-256color' },
    extendEnv: false,
    reject: false,
  });
  onTestFinished(async () => void (child.kill(), await child));
  let output = '';
  let prompts = 0;
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const screen = () => stripVTControlCharacters(output);

  /** Waits for the next prompt, and returns its lines. Nothing is ever typed into another one than `question`. */
  async function next(question) {
    prompts++;
    const frame = () => stripVTControlCharacters(output.split(PROMPT)[prompts] ?? '');
    await vi.waitUntil(() => frame().includes('└') || child.exitCode !== null, {
      timeout: 150_000,
      interval: 10,
    });
    if (!frame().includes(question)) throw new Error(`Expected the question "${question}":\n${screen()}`);
    return frame().split('\n');
  }

  return {
    screen,
    next,
    shows: (words) => vi.waitUntil(() => screen().includes(words), { timeout: 150_000, interval: 10 }),
    type: (keys) => void child.stdin.write(keys),
    /** Replaces whatever the prompt suggests. */
    async answer(question, text = '') {
      await next(question);
      child.stdin.write(CTRL_U + text + ENTER);
    },
    /** Without a `label`, takes the preselected option. */
    async choose(question, label) {
      const options = (await next(question)).filter((line) => /[●○]/.test(line));
      const from = options.findIndex((line) => line.includes('●'));
      const to = label ? options.findIndex((line) => line.includes(label)) : from;
      if (to < 0) throw new Error(`Expected the option "${label}":\n${screen()}`);
      child.stdin.write(DOWN.repeat((to - from + options.length) % options.length) + ENTER);
    },
    authorizeUrl: () =>
      screen()
        .match(/^http\S+oauth\/authorize\S+/gm)
        .at(-1),
    exitCode: async () => (await child).exitCode,
  };
}

/** Opens a stand-in's page for authorizing, which shows the code at once. */
export const browser = async (address) => (await fetch(address)).text();

/** Signs in to a Mastodon server, from the list of networks on. `authorize` plays the browser. */
export async function signInToMastodon(init, address, authorize, list = 'Where should the bot post?') {
  await init.choose(list, 'Mastodon');
  await init.answer("The bot's server", address);
  await init.answer('answer mentions');
  await init.next('The code');
  init.type((await authorize(init.authorizeUrl())) + ENTER);
}

/** Runs a crontab line as Debian's cron does, but with no environment at all. */
export function runCronLine(line, { collapses = true } = {}) {
  const command = line.replace(/^(\S+ ){5}/, '').replace(/\\(.)|%.*/gs, (all, escaped) => {
    if (escaped === undefined) return '';
    return escaped === '%' || (escaped === '\\' && collapses) ? escaped : all;
  });
  return execa('/bin/sh', ['-c', command], { cwd: '/', env: {}, extendEnv: false, reject: false });
}
