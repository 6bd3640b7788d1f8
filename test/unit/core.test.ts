import fc from 'fast-check';
import { type Placement, POSITIONS } from '../../src/core/placement';
import { Rect } from '../../src/core/rect';
import { initialState, type WindowEvent, windowRect, type WindowState } from '../../src/core/state';
import { programSize, update } from '../../src/core/update';
import { RUNS } from '../support/fuzz';

const percent = (value: number) => ({ unit: 'percent', value }) as const;
const DEFAULT: Placement = { width: percent(80), height: percent(80), position: POSITIONS.center };
const start = (width = 100, height = 30) => initialState(DEFAULT, { width, height });
const boxOf = (state: WindowState) => ({ ...windowRect(state) });
const run = (state: WindowState, events: WindowEvent[]) =>
  events.reduce((now, event) => update(now, event)[0], state);

let clock = 0;
const pointer = (action, x: number, y: number, more = {}): WindowEvent => ({
  kind: 'pointer',
  action,
  button: 0,
  at: { x, y },
  time: (clock += 1000),
  programWantsMouse: false,
  hideOnOutsideClick: true,
  ...more,
});
const drag = ([x, y]: number[], ...path: number[][]) => [
  pointer('press', x, y),
  ...path.map(([toX, toY]) => pointer('motion', toX, toY)),
  pointer('release', path.at(-1)![0], path.at(-1)![1]),
];

const coordinate = fc.oneof(fc.integer({ min: -5, max: 120 }), fc.integer({ min: -100_000, max: 100_000 }));
const point = fc.record({ x: coordinate, y: coordinate });
const screen = fc.record({
  width: fc.integer({ min: 1, max: 400 }),
  height: fc.integer({ min: 1, max: 120 }),
});
const extent = fc.oneof(
  fc.integer({ min: 1, max: 100 }).map(percent),
  fc.record({ unit: fc.constant('cells' as const), value: fc.integer({ min: 5, max: 1000 }) }),
);
const placement = fc.record({
  width: extent,
  height: extent,
  position: fc.constantFrom(...Object.values(POSITIONS)),
});

/** Presses aim at the window's own parts, which chance alone would rarely hit. */
const step = fc.oneof(
  fc.record({ kind: fc.constantFrom('move', 'resize'), by: point }).map((event) => () => event),
  fc.record({ kind: fc.constant('screen'), size: screen }).map((event) => () => event),
  fc.record({ kind: fc.constant('place'), wanted: placement }).map((event) => () => event),
  fc.record({ kind: fc.constantFrom('maximize', 'lock', 'pin', 'focus') }).map((event) => () => event),
  fc
    .tuple(fc.constantFrom(0, 0.5, 1), fc.constantFrom(0, 0.5, 1), fc.nat(2))
    .map(([u, v, button]) => (state) => {
      const { x, y, width, height } = windowRect(state);
      return pointer('press', x + Math.floor(u * (width - 1)), y + Math.floor(v * (height - 1)), { button });
    }),
  fc.tuple(fc.constantFrom('press', 'motion', 'motion', 'release', 'wheel'), point, fc.boolean()).map(
    ([action, { x, y }, programWantsMouse]) =>
      () =>
        pointer(action, x, y, { programWantsMouse }),
  ),
) as fc.Arbitrary<(state: WindowState) => WindowEvent>;

const history = fc.tuple(placement, screen, fc.array(step, { maxLength: 40, size: 'max' }));
const reached = history.map(([wanted, size, steps]) =>
  steps.reduce((state, next) => update(state, next(state))[0], initialState(wanted, size)),
);
/** At rest, on a screen with room to move. */
const resting = reached.map((state) =>
  run({ ...state, maximized: false, pinned: undefined }, [
    { kind: 'screen', size: { width: 120, height: 40 } },
  ]),
);

describe('after any events', () => {
  test('the window is wholly on screen, and no smaller than the minimum or the screen', () => {
    fc.assert(
      fc.property(reached, (state) => {
        const { x, y, right, bottom, width, height } = windowRect(state);
        expect([x, y, width, height].every(Number.isInteger)).toBe(true);
        expect(right).toBeLessThan(state.screen.width);
        expect(bottom).toBeLessThan(state.screen.height);
        expect(width).toBeGreaterThanOrEqual(Math.min(10, state.screen.width));
        expect(height).toBeGreaterThanOrEqual(Math.min(5, state.screen.height));
      }),
      RUNS,
    );
  });

  test('the program has been told its true size, and only gets points inside it', () => {
    fc.assert(
      fc.property(history, ([wanted, size, steps]) => {
        let state = initialState(wanted, size);
        let told = programSize(state);
        for (const next of steps) {
          const [after, ...effects] = update(state, next(state));
          state = after;
          if (effects.some(({ kind }) => kind === 'fit')) told = programSize(state);
          expect(told).toEqual(programSize(state));
          for (const effect of effects) {
            if (effect.kind !== 'forward' || effect.to !== 'window') continue;
            expect(Rect.of(0, 0, told.width, told.height).contains(effect.at)).toBe(true);
          }
        }
      }),
      RUNS,
    );
  });

  test('the window returns when the terminal does', () => {
    fc.assert(
      fc.property(reached, fc.array(screen), (state, sizes) => {
        const events = [...sizes, state.screen].map((size) => ({ kind: 'screen', size }) as const);
        expect(boxOf(run(state, events))).toEqual(boxOf(state));
      }),
      RUNS,
    );
  });

  test('dragging the top follows the pointer as far as the screen allows, whatever the path', () => {
    fc.assert(
      fc.property(resting, fc.array(point), point, (state, path, end) => {
        const box = boxOf(state);
        const after = run(state, drag([box.x + 2, box.y], ...[...path, end].map(({ x, y }) => [x, y])));
        expect(boxOf(after)).toEqual({
          ...box,
          x: Math.max(0, Math.min(end.x - 2, 120 - box.width)),
          y: Math.max(0, Math.min(end.y, 40 - box.height)),
        });
      }),
      RUNS,
    );
  });

  test('a resize moves the sides that are held to the pointer, and no others', () => {
    const handle = fc.constantFrom('tl', 'tr', 'bl', 'br', 'l', 'r', 'b');
    fc.assert(
      fc.property(resting, handle, fc.array(point), point, (state, sides, path, end) => {
        const { x, y, right, bottom } = windowRect(state);
        const has = (side: string) => sides.includes(side);
        const from = [has('l') ? x : has('r') ? right : x + 2, has('t') ? y : has('b') ? bottom : y + 2];
        const after = windowRect(run(state, drag(from, ...[...path, end].map((at) => [at.x, at.y]))));
        const within = (value: number, low: number, high: number) => Math.max(low, Math.min(value, high));
        expect([after.x, after.y, after.right, after.bottom]).toEqual([
          has('l') ? within(end.x, 0, right - 9) : x,
          has('t') ? within(end.y, 0, bottom - 4) : y,
          has('r') ? within(end.x, x + 9, 119) : right,
          has('b') ? within(end.y, y + 4, 39) : bottom,
        ]);
      }),
      RUNS,
    );
  });
});

test('a rectangle cannot be built invalid', () => {
  expect({ ...Rect.of(-3, NaN, 0, 2.9) }).toEqual({ x: 0, y: 0, width: 1, height: 2 });
});

test('it starts at 80%, centred', () => {
  expect(boxOf(start())).toEqual({ x: 10, y: 3, width: 80, height: 24 });
});

test('a dragged geometry follows the terminal in proportion', () => {
  const dragged = run(start(), [...drag([89, 26], [59, 12]), ...drag([20, 3], [35, 5])]);
  expect(boxOf(dragged)).toEqual({ x: 25, y: 5, width: 50, height: 10 });
  const doubled = run(dragged, [{ kind: 'screen', size: { width: 200, height: 60 } }]);
  expect(boxOf(doubled)).toEqual({ x: 50, y: 10, width: 100, height: 20 });
});

test('a click outside hides on its release, unless that is off or the window is pinned', () => {
  const effectsOf = (state: WindowState, more = {}) => {
    const [pressed, ...early] = update(state, pointer('press', 1, 1, more));
    return [early, update(pressed, pointer('release', 1, 1, more)).slice(1)];
  };
  expect(effectsOf(start())).toEqual([[], [{ kind: 'hide' }]]);
  expect(effectsOf(start(), { hideOnOutsideClick: false })).toEqual([[], []]);
  expect(effectsOf(run(start(), [{ kind: 'pin' }]))).toEqual([[{ kind: 'focus', on: 'backdrop' }], []]);
});

test('a double click on the top maximises and restores; two slow clicks do not', () => {
  const clicks = (x: number, y: number, gap: number) =>
    [0, gap].flatMap((time) => [pointer('press', x, y, { time }), pointer('release', x, y, { time })]);
  const maximized = run(start(), clicks(50, 3, 200));
  expect(boxOf(maximized)).toEqual({ x: 0, y: 0, width: 100, height: 30 });
  expect(boxOf(run(maximized, clicks(50, 0, 200)))).toEqual(boxOf(start()));
  expect(boxOf(run(start(), clicks(50, 3, 900)))).toEqual(boxOf(start()));
});

test('dragging a maximised window restores it under the pointer', () => {
  const state = run(start(), [{ kind: 'maximize' }, ...drag([50, 0], [52, 2])]);
  expect(boxOf(state)).toEqual({ x: 12, y: 2, width: 80, height: 24 });
});
