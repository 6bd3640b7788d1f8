/** Corners (top left, top right, bottom left, bottom right), then the horizontal and vertical line. */
export const BORDERS = {
  rounded: '╭╮╰╯─│',
  single: '┌┐└┘─│',
  double: '╔╗╚╝═║',
  heavy: '┏┓┗┛━┃',
  ascii: '++++-|',
} as const;

export type BorderStyle = keyof typeof BORDERS;
