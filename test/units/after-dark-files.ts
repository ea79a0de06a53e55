/** After Dark's binary files, made from their layout alone. */

const field = (text, length) => Buffer.concat([Buffer.from(text, 'latin1')], length);
const counted = (text) => Buffer.concat([Buffer.of(text.length), Buffer.from(text, 'latin1')]);
export const words = (...values) => Buffer.from(Int16Array.from(values).buffer);

/** ADMODULE.ADS of versions 1 and 2. */
export function adsList(modules) {
  return Buffer.concat(
    modules.flatMap(({ file, name, panel = [7, 7, 7, 7], volume = 2 }) => [
      field(file, 13),
      field(name, 20),
      words(...panel, volume),
      Buffer.alloc(6, 0xee),
    ]),
  );
}

/** ADMODULE.AS3 of version 3. */
export function as3List(modules) {
  const header = [words(10, modules.length, -1, 300, 11), Buffer.from('CModuleData')];
  const entries = modules.flatMap(({ file, name, panel = [7, 7, 7, 7], volume = 75 }, index) => [
    Buffer.from(index > 0 ? [1, 0x80] : []),
    counted(name),
    counted(file.replaceAll('/', '\\')),
    Buffer.alloc(4, 0xdd),
    words(volume),
    Buffer.alloc(8, 0xee),
    words(9, 9, 9, 9, ...panel),
    Buffer.of(1, 0, 0),
  ]);
  return Buffer.concat([...header, ...entries]);
}

/** The store of the Messages module. */
export function messageStore(texts, selected = 0) {
  return Buffer.concat(
    texts.flatMap((text, index) => [
      Buffer.alloc(44, 0xcc),
      words(Number(index === selected)),
      field(text, 200),
    ]),
  );
}
