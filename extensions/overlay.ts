import { defineExtension, type Overlay, type Recipe } from 'dotscr';

/** Draws a title card on the start of each clip, a clock in its corner, or both. */
export default defineExtension({
  name: 'overlay',
  keys: { title: 'yes-no', seconds: 'number', text: 'text', clock: 'yes-no' },
  setup(bot) {
    const { title = 'yes', seconds = '4', text, clock = 'no' } = bot.settings;
    bot.on('video', ({ overlays }, { recipe, caption }) => {
      const card = text ?? caption.split('\n', 2).join('\n');
      if (title === 'yes') overlays.push({ text: card, until: Number(seconds) });
      if (clock === 'yes') overlays.push(...minutes(recipe));
    });
  },
});

/** The emulated date and time, as an overlay for each minute that the clip touches. */
function minutes({ date, duration }: Recipe): Overlay[] {
  const start = new Date(`${date}Z`);
  const overlays: Overlay[] = [];
  for (let from = -start.getUTCSeconds(); from < duration; from += 60) {
    const text = new Date(start.getTime() + from * 1000).toISOString().slice(0, 16).replace('T', ' ');
    overlays.push({ text, position: 'top-right', from, until: from + 59.999 });
  }
  return overlays;
}
