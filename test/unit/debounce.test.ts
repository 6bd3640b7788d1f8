import { Debounce } from '../../src/system/debounce';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

test('a steady stream of calls acts once in each longest wait, and once after its end', () => {
  const times: number[] = [];
  const debounce = new Debounce(() => times.push(Date.now()), 50, 400);
  for (let step = 0; step < 100; step++) {
    debounce.touch();
    jest.advanceTimersByTime(10);
  }
  jest.runAllTimers();
  expect(times).toEqual([400, 800, 1040]);
});
