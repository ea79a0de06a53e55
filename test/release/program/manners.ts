// Written against 0.2.
import { defineExtension } from 'dotscr';

export default defineExtension({
  name: 'manners',
  setup(bot) {
    bot.on('mention', ({ destination, author, text, optedOut }) => {
      const [name] = author.handle.split(/[.@]/);
      bot.print(`heard ${destination} ${name} ${text.split(' ').at(-1)}: ${optedOut ? 'silent' : 'welcome'}`);
    });
  },
});
