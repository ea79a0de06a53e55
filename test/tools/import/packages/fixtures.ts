import { join } from 'node:path';
import { findUnit, loadLibrary } from '../../../../src/plugins/units/library.js';
import { stageWithoutExtensions } from '../../../../src/pipeline/stage.js';
import { Drive } from '../../../../src/windows/drive.js';
import { findImage } from '../../../../src/windows/image.js';
import { sandbox, testContext } from '../../../support/sandbox.js';
import { addPayloads, crlf, PAPER_WINDOWS } from '../../../support/zips.js';
import { adsList, words } from '../../../units/after-dark-files.js';
import { filesIn, importInto, neProgram } from '../fixtures.js';

export const program = (code, imports = ['KERNEL']) => neProgram({ code, imports });

/** A library with resources, each given as `[type, number, bytes]`. */
export function withResources(resources, imports) {
  const base = program('Berkeley', imports);
  const bytes = Buffer.concat([base], 4096 + resources.length * 512);
  const entries = resources.flatMap(([type, id, content], index) => {
    Buffer.from(content).copy(bytes, 4096 + index * 512);
    return words(0x8000 + type, 1, 0, 0, 8 + index, 1, 0, 0x8000 + id, 0, 0);
  });
  const table = Buffer.concat([words(9), ...entries, words(0)]);
  table.copy(bytes, 128 + 300);
  words(300, 300 + table.length).copy(bytes, 128 + 36);
  return bytes;
}

/** One of an After Dark module's controls. */
export function control(kind, title, { items = [], ends = [], min = 0, max = 0 } = {}) {
  const bytes = Buffer.alloc(512);
  words(kind).copy(bytes);
  bytes.write(title, 2);
  words(items.length).copy(bytes, 22);
  words(min, max).copy(bytes, 48);
  items.forEach((item, index) => Buffer.concat([Buffer.from(item)], 16).copy(bytes, 32 + index * 16));
  words(...ends).copy(bytes, 32 + items.length * 16);
  return bytes;
}

export const afterDark2 = (folder = 'AFTERDRK') => ({
  [`${folder}/AD.EXE`]: program('AD_SND'),
  [`${folder}/ADINIT.EXE`]: 'program',
  [`${folder}/TOASTERS.AD`]: program('Berkeley'),
  'WINDOWS/SSADARK.SCR': program('trigger'),
  'WINDOWS/ADMODULE.ADS': adsList([{ file: 'TOASTERS.AD', name: 'Flying Toasters' }]),
  'WINDOWS/AD_PREFS.INI': crlf('[After Dark]', `LogoFile=D:\\${folder.replaceAll('/', '\\')}\\LOGO.BMP`),
});

export const intermission = (folder = 'SAVER') => ({
  [`${folder}/INTERMIS.EXE`]: 'program',
  [`${folder}/IMASAPLY.IMQ`]: 'a player of AniM',
  [`${folder}/FIRE.IMX`]: program('SAVERDRAW'),
  'WINDOWS/ANTSW.INI': crlf(
    '[Intermission]',
    `Saver Path=C:\\${folder.replaceAll('/', '\\')}`,
    '[Intermission Extensions]',
    'IMASAPLY.IMQ=s3596~ASA~ASA~',
    'FIRE.IMX=s4620~Fireworks~',
  ),
});

/** A sandbox with a paper Windows, which has 16 colours. */
export async function bench() {
  const box = sandbox();
  await addPayloads(box, { '__main__.zip': PAPER_WINDOWS });
  let count = 0;
  return {
    box,
    /** Imports these files as a folder, with no trial. */
    take(files, options) {
      for (const [path, content] of Object.entries(files)) box.write(`in${count}/${path}`, content);
      return importInto(box, `in${count++}`, options);
    },
    stored: (zip) => filesIn(join(box.data, 'payloads', zip)),
    async stage(name, module, settings) {
      const [config, context] = [box.config(), testContext()];
      const unit = findUnit(await loadLibrary(config.paths.units), name);
      const picked = {
        unit,
        module: unit.modules.find((each) => each.name === module) ?? unit.modules[0],
        image: await findImage(config.paths, context.log),
        seed: 1,
      };
      const dir = join(box.write(`staged${count++}/.keep`, ''), '..');
      const { description } = await stageWithoutExtensions({ picked, dir, settings }, { config, context });
      return { drive: new Drive(join(dir, 'c')), caption: description.caption };
    },
  };
}
