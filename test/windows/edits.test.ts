import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addDevice, addToLoad, setKey, setKeys } from '../../src/index.js';
import { editText } from '../../src/steps/stage/edit.js';
import { sectionOf, WindowsIni, windowsLines } from '../../src/windows/ini.js';
import { crlf } from '../support/zips.js';

const edit = (text, ...edits) => editText(Buffer.from(text, 'latin1'), edits).toString('latin1');

describe('line edits', () => {
  it('change a key in any letter case, in its own section only', () => {
    const before = crlf('[a]', 'K=1', '[BOOT]   ', '; k=0', ' K = 1', '[boot]', 'k=1');
    expect(edit(before, setKey('boot', 'k', 2))).toBe(before.replace(' K = 1', 'K=2'));
  });

  it('add a missing key to its section, and a missing section to the end', () => {
    expect(edit(crlf('[a]', 'x=1', '', '[b]'), setKey('a', 'y', 2), setKeys('c', { z: 3 }))).toBe(
      crlf('[a]', 'x=1', 'y=2', '', '[b]', '', '[c]', 'z=3'),
    );
  });

  it('add to load= and device= once', () => {
    const edits = [addToLoad('c:\\ad.exe'), addDevice('ad.386')];
    const after = edit(crlf('[windows]', 'load=clock.exe', '[386Enh]', 'device=*vpicd'), ...edits, ...edits);
    expect(after).toBe(
      crlf('[windows]', 'load=c:\\ad.exe clock.exe', '[386Enh]', 'device=*vpicd', 'device=ad.386'),
    );
  });

  it('call a callback with each line and then with undefined', () => {
    const seen = [];
    const after = edit(
      'a\n\nb',
      (line) => (seen.push(line), { a: null, b: 'b1\nb2', undefined: 'end' }[line]),
    );
    expect(seen).toEqual(['a', '', 'b', undefined]);
    expect(after).toBe(crlf('', 'b1', 'b2', 'end'));
  });

  it('append before, not behind, an end-of-file character', () => {
    expect(edit('[a]\r\n\x1a', setKey('a', 'k', 1))).toBe(crlf('[a]', 'k=1'));
  });

  it('turn a file that a modern editor saved back into Windows-1252', () => {
    for (const encoding of ['utf8', 'utf16le']) {
      const bytes = editText(Buffer.from('\ufeff[a]\nk=café €\n', encoding), []);
      expect(bytes.toString('latin1')).toBe(crlf('[a]', 'k=caf\xe9 \x80'));
    }
  });

  it('refuse a value that would become a second line', () => {
    expect(() => edit('', setKey('a', 'k', 'x\r\nshell=evil.exe'))).toThrow(/line break/);
  });
});

describe('for any INI file', () => {
  const name = fc.constantFrom('a', 'A', 'b', 'Screen Saver.Stars');
  const latin = fc.string({
    unit: fc.integer({ min: 32, max: 255 }).map((code) => String.fromCharCode(code)),
  });
  const line = fc.oneof(
    name.map((n) => `[${n}]`),
    fc.tuple(name, latin).map((pair) => pair.join('=')),
    latin,
  );
  const file = fc.tuple(fc.array(line), fc.constantFrom('\n', '\r\n'));

  it('a key that was set reads back, other lines keep their bytes, and a second edit changes nothing', () => {
    const property = fc.property(file, name, name, fc.string(), ([lines, end], section, key, value) => {
      const set = setKey(section, key, value);
      const after = edit(['; top', ...lines].map((each) => each + end).join(''), set);
      const parsed = windowsLines(Buffer.from(after, 'latin1'));
      expect(new WindowsIni(parsed).get(section, key)).toBe(value);
      expect(after.replaceAll('\r\n', '')).not.toMatch(/[\r\n]/);
      const others = lines.filter((each) => each.split('=')[0].trim().toLowerCase() !== key.toLowerCase());
      const remaining = after
        .split('\r\n')
        .reduce((rest, each) => rest.slice(rest[0] === each ? 1 : 0), others);
      expect(remaining).toEqual([]);
      const headers = (all) =>
        all.filter((each) => sectionOf(each)?.toLowerCase() === section.toLowerCase()).length;
      expect(headers(parsed)).toBe(Math.max(1, headers(lines)));
      expect(edit(after, set)).toBe(after);
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
  });
});
