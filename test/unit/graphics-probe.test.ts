import { SENTINEL } from '../../src/input/awaited';
import { graphicsQueries, NO_GRAPHICS, withAnswer } from '../../src/server/view/graphics-probe';

const SIXEL = ['sixel 1', 'sixel 2'];

test.each([
  ['Windows Terminal', '61;4;6;7;14;21;22;23;24;28;32;42;52', true, SIXEL],
  ['VTE without sixel', '61;1;21;22;28', false, []],
  ['a VT220 with sixel', '62;4', true, ['kitty-graphics', ...SIXEL]],
  ['a VT100 with the graphics option', '1;4', false, []],
  ['a VT132', '4;6', false, []],
  ['GNU screen or tmux', '1;2', false, []],
  ['tmux built with sixel', '1;2;4', false, []],
])('the DA1 of %s, %s, decides on sixel and on what more is asked', (_, value, sixel, topics) => {
  const graphics = withAnswer(NO_GRAPHICS, { topic: SENTINEL.topic, value });
  expect([graphics.sixel, graphicsQueries(graphics, false).map(([topic]) => topic)]).toEqual([sixel, topics]);
});
