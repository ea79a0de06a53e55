/**
 * The tracks of an MP4 by their handlers (`vide`, `soun`), as its tables store them. ffprobe would apply the edit
 * lists and repair the times, and so hide what a validator refuses. Fragments are not read.
 */
export function readTracks(bytes) {
  const tracks = boxes(find(bytes, 'moov'))
    .filter(({ type }) => type === 'trak')
    .map(({ body }) => [find(body, 'mdia', 'hdlr').toString('latin1', 8, 12), body]);
  const movieScale = timescaleIn(find(bytes, 'moov', 'mvhd'));
  return Object.fromEntries(
    tracks.reverse().map(([handler, track]) => [handler, readTrack(track, movieScale)]),
  );
}

/** The types of the H.264 NAL units in a sample, or null if their lengths do not add up to it. */
export function nalTypes(bytes, { offset, size }, lengthSize) {
  const end = offset + size;
  if (end > bytes.length) return null;
  const types = [];
  let at = offset;
  while (at + lengthSize < end) {
    types.push(bytes[at + lengthSize] & 0x1f);
    at += lengthSize + bytes.readUIntBE(at, lengthSize);
  }
  return at === end ? types : null;
}

/** Times are in the track's `timescale`. An edit that starts at -1 is empty. */
function readTrack(track, movieScale) {
  const timescale = timescaleIn(find(track, 'mdia', 'mdhd'));
  const tables = find(track, 'mdia', 'minf', 'stbl');
  const [entry] = boxes(find(tables, 'stsd').subarray(8));
  const list = find(track, 'edts', 'elst');
  const edits = rows(list, list?.[0] === 1 ? [8, 8, 4] : [4, 4, 4]).map(([length, start, rate]) => ({
    start,
    length: Math.round((length * timescale) / movieScale),
    rate: rate / 0x10000,
  }));
  const avc = entry.type === 'avc1' ? readAvcConfig(find(entry.body.subarray(78), 'avcC')) : undefined;
  return { timescale, edits, avc, samples: readSamples(tables) };
}

function readSamples(tables) {
  const expanded = (type) =>
    rows(find(tables, type), [4, 4]).flatMap(([count, value]) => Array(count).fill(value));
  const [durations, delays] = [expanded('stts'), expanded('ctts')];
  const syncTable = find(tables, 'stss');
  const sync = new Set(rows(syncTable, [4]).flat());
  let next = 0;
  return readPlaces(tables).map((place, index) => {
    const dts = next;
    next += durations[index];
    return { ...place, dts, pts: dts + (delays[index] ?? 0), sync: !syncTable || sync.has(index + 1) };
  });
}

function readPlaces(tables) {
  const sizeTable = find(tables, 'stsz');
  const common = sizeTable.readUInt32BE(4);
  const sizes = common
    ? Array(sizeTable.readUInt32BE(8)).fill(common)
    : rows(sizeTable.subarray(4), [4]).flat();
  const chunks = [...rows(find(tables, 'stco'), [4]), ...rows(find(tables, 'co64'), [8])].flat();
  const runs = rows(find(tables, 'stsc'), [4, 4, 4]);
  const places = [];
  let run = 0;
  for (const [index, start] of chunks.entries()) {
    let offset = start;
    if (runs[run + 1]?.[0] === index + 1) run += 1;
    for (const size of sizes.slice(places.length, places.length + runs[run][1])) {
      places.push({ offset, size });
      offset += size;
    }
  }
  return places;
}

/** `sps` and `pps` are the sizes of the parameter sets. */
function readAvcConfig(box) {
  let at = 5;
  const sets = (mask) =>
    Array.from({ length: box[at++] & mask }, () => {
      const size = box.readUInt16BE(at);
      at += 2 + size;
      return size;
    });
  return { lengthSize: (box[4] & 3) + 1, sps: sets(0x1f), pps: sets(0xff) };
}

const timescaleIn = (header) => header.readUInt32BE(header[0] === 1 ? 20 : 12);

/** The entries of a table, whose signed columns have these widths. A table that is absent has none. */
function rows(table, widths) {
  let at = 8;
  const cell = (width) => {
    at += width;
    return width === 8 ? Number(table.readBigInt64BE(at - 8)) : table.readInt32BE(at - 4);
  };
  return Array.from({ length: table?.readUInt32BE(4) ?? 0 }, () => widths.map(cell));
}

function find(bytes, ...path) {
  return path.reduce(
    (parent, name) => parent && boxes(parent).find(({ type }) => type === name)?.body,
    bytes,
  );
}

function boxes(bytes) {
  const found = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const stated = bytes.readUInt32BE(at);
    const header = stated === 1 ? 16 : 8;
    const size = stated === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : stated || bytes.length - at;
    if (size < header) break;
    found.push({
      type: bytes.toString('latin1', at + 4, at + 8),
      body: bytes.subarray(at + header, at + size),
    });
    at += size;
  }
  return found;
}
