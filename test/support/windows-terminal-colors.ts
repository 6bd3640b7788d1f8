/** Windows Terminal's table of colours, with its default scheme, Campbell. */

const CAMPBELL = [
  0x0c0c0c, 0xc50f1f, 0x13a10e, 0xc19c00, 0x0037da, 0x881798, 0x3a96dd, 0xcccccc, 0x767676, 0xe74856,
  0x16c60c, 0xf9f1a5, 0x3b78ff, 0xb4009e, 0x61d6d6, 0xf2f2f2,
];
const LEVELS = [0, 95, 135, 175, 215, 255];
const CUBE = LEVELS.flatMap((r) => LEVELS.flatMap((g) => LEVELS.map((b) => (r << 16) | (g << 8) | b)));
const GREYS = Array.from({ length: 24 }, (_, step) => 0x010101 * (8 + 10 * step));
/** Where the table keeps the foreground, background, cursor and selection, by their OSC. */
const ENTRIES = { 10: 261, 11: 262, 12: 265, 17: 266 };
const DEFAULTS: Record<number, number> = {
  ...[...CAMPBELL, ...CUBE, ...GREYS],
  [ENTRIES[10]]: 0xcccccc,
  [ENTRIES[11]]: 0x0c0c0c,
  [ENTRIES[12]]: 0xffffff,
  [ENTRIES[17]]: 0xffffff,
};

export const COLOR_CODES = [4, 10, 11, 12, 17];

const channels = (rgb: number) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255];

/** `#rrggbb`, or `rgb:` with two or four digits a channel. */
function parse(spec: string) {
  const match = /^#(..)(..)(..)$/.exec(spec) ?? /^rgb:(\w\w)\w*\/(\w\w)\w*\/(\w\w)\w*$/.exec(spec);
  return match ? parseInt(match.slice(1).join(''), 16) : undefined;
}

/** DEC's circle of hues starts at blue. */
function hls([red, green, blue]: number[]) {
  const [most, least] = [Math.max(red, green, blue), Math.min(red, green, blue)];
  const spread = most - least;
  if (spread === 0) return [0, most / 2.55, 0];
  const strongest = [red, green, blue].indexOf(most);
  const lean = [green - blue, blue - red, red - green][strongest] / spread;
  const hue = Math.round(120 * (strongest + 1) + 60 * lean) % 360;
  return [hue, (most + least) / 5.1, (100 * spread) / (255 - Math.abs(most + least - 255))];
}

export class ColorTable {
  private readonly colors = { ...DEFAULTS };

  /** Sets what an OSC sets, and returns the body of an answer for each `?` in it. */
  apply(code: number, data: string) {
    const fields = data.split(';');
    return fields.flatMap((spec, at) => {
      if (code !== 4) return this.applyOne(`${code + at}`, ENTRIES[code + at], spec);
      return at % 2 === 1 ? this.applyOne(`4;${fields[at - 1]}`, Number(fields[at - 1]), spec) : [];
    });
  }

  /** Undoes that OSC, for the entries in `data` or else for all. */
  reset(code: number, data = '') {
    const palette = data ? data.split(';').map(Number) : Array(256).keys();
    for (const entry of code === 4 ? palette : [ENTRIES[code]]) this.colors[entry] = DEFAULTS[entry];
  }

  /** DECCTR. Model 1 is HLS, and 2 is RGB. */
  report(model: 1 | 2) {
    const values = (rgb: number) => (model === 1 ? hls(channels(rgb)) : channels(rgb).map((n) => n / 2.55));
    return Object.entries(this.colors)
      .map(([entry, rgb]) => [entry, model, ...values(rgb).map(Math.round)].join(';'))
      .join('/');
  }

  private applyOne(name: string, entry: number, spec: string) {
    if (this.colors[entry] === undefined) return [];
    this.colors[entry] = parse(spec) ?? this.colors[entry];
    const digits = channels(this.colors[entry]).map((value) => (value * 0x101).toString(16).padStart(4, '0'));
    return spec === '?' ? [`${name};rgb:${digits.join('/')}`] : [];
  }
}
