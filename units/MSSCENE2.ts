import { replaceKeys } from './microsoft/replace-keys.js';
import { scenes } from './scenes/scenes.js';

export default scenes({
  name: 'MSSCENE2',
  fullname: 'Microsoft Scenes 2.0',
  program: 'MSSCENES.SCR',
  ini: 'SCENES2.INI',
  collections: [
    'Brain Twister',
    'Flight',
    'Hollywood',
    'Sierra Club Wildlife',
    'Sports Extremes',
    'Stereogram',
    'Undersea',
  ],
  pictures: 40,
  select: (collection, firstRelease) => [
    replaceKeys({ NextCollection: collection }),
    // The saver shows pictures from every listed collection, so the others are removed.
    (line) => {
      const entry = firstRelease ? /^([^=]+)=C:\\SCENES\\PICSETS\\/i : /^([^=]+)=C:.*\\PICSETS\\/i;
      const listed = entry.exec(line ?? '')?.[1];
      return listed === undefined || listed === collection ? undefined : null;
    },
  ],
});
