import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CTRL_C, ENTER } from '../tools/init/terminal.js';
import { SECOND_CONFIG, UNITS_FOLDER, upgraded } from './support/jobs.js';
import { releasesWith } from './support/kept.js';

const DOWN = '\x1b[B';

/** Takes the default at every other question of `dotscr init`, and leaves once the job is installed. */
async function reschedule(init, scheduler) {
  const skipTo = async (question) => {
    for (let count = 0; count < 10; count++) {
      const lines = await init.next('');
      if (lines.join().includes(question)) return lines;
      init.type(ENTER);
    }
    throw new Error(`Expected the question "${question}":\n${init.screen()}`);
  };
  const options = (await skipTo('Change the schedule?')).filter((line) => /[●○]/.test(line));
  init.type(DOWN.repeat(options.findIndex((line) => line.includes(scheduler))) + ENTER);
  await init.choose('How often?', '12 hours');
  await init.answer('Install this', 'y');
  await init.next('');
  init.type(CTRL_C);
  await init.exitCode();
}

describe.each(releasesWith('jobs.json'))('$version', (kept) => {
  test("init replaces a bot's crontab line and removes its timer, and leaves the other bot's", async () => {
    const { box, names, configure, lines } = await upgraded(kept);
    configure('.config/dotscr/dotscr.ini');
    const [, other] = lines();
    await reschedule(box.init(), 'crontab');
    expect(lines()).toEqual([expect.stringMatching(/^0 \*\/12 /), other]);
    expect(readdirSync(join(box.home, UNITS_FOLDER))).toEqual([`${names[1]}.service`, `${names[1]}.timer`]);
  });

  test("init replaces the second bot's timer and removes its crontab line", async () => {
    const { box, names, configure, lines } = await upgraded(kept);
    const XDG_CONFIG_HOME = dirname(dirname(configure(SECOND_CONFIG)));
    const [other] = lines();
    await reschedule(box.init({ XDG_CONFIG_HOME }), 'systemd');
    expect(lines()).toEqual([other]);
    expect(readdirSync(join(box.home, UNITS_FOLDER))).toHaveLength(4);
    expect(box.read(`${UNITS_FOLDER}/${names[1]}.timer`)).toContain('OnCalendar=00/12:00');
  });
});
