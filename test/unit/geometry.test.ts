import { MAX_SCREEN } from '../../src/constants';
import { boundScreen, partAt } from '../../src/core/geometry';
import { Rect } from '../../src/core/rect';

test('from above a window to below it, a point is outside, on the title, inside, on the border and outside', () => {
  const kinds = [1, 2, 3, 5, 6, 7].map((y) => partAt(Rect.of(4, 2, 10, 5), { x: 8, y }).kind);
  expect(kinds).toEqual(['outside', 'title', 'inside', 'inside', 'border', 'outside']);
});

test('each side of a terminal is used only up to the limit', () => {
  expect(boundScreen({ width: 65_535, height: 24 })).toEqual({ width: MAX_SCREEN.width, height: 24 });
  expect(boundScreen({ width: 80, height: 65_535 })).toEqual({ width: 80, height: MAX_SCREEN.height });
});
