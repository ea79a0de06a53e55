import { type Bot, defineExtension } from 'dotscr';

export default defineExtension({
  name: 'notes',
  keys: { reject: 'text', say: 'text' },
  setup(bot: Bot) {
    const notes = bot.store({ runs: 0, lines: [] as string[] });
    bot.on('verdict', ({ recipe }) => {
      notes.runs += 1;
      notes.lines.push(`${recipe.unit} “${recipe.theme.wallpaper}”`);
      return recipe.unit === bot.settings.reject ? { accept: false, reason: 'not to my taste' } : undefined;
    });
    bot.on('mention', ({ destination, text }) =>
      bot.print(`heard on ${destination}: ${text.split(' ').at(-1)}`),
    );
    bot.addCommand({ name: 'notes', summary: 'show the notes', run: () => bot.print('', notes) });
    bot.addCommand({
      name: 'notes-config',
      summary: 'show the configuration',
      run: () => bot.print('', { ...bot.config, own: bot.settings }),
    });
    bot.addCommand({
      name: 'notes-say',
      summary: 'post a text, once',
      run: ([text = '']) => bot.post(text, { key: `say:${text}` }),
    });
  },
});
