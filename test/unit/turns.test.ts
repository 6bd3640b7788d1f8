/** Work that is done in turns goes on after a fault, and comes to rest when it is done. */

import { OutputQueue } from '../../src/server/window/output-queue';
import { Pacer } from '../../src/system/pacer';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('frames that take three turns each', () => {
  function slowFrames() {
    const count = { turns: 0 };
    const isMidFrame = () => count.turns % 3 !== 0;
    const pacer: Pacer = new Pacer(() => {
      count.turns++;
      if (isMidFrame()) pacer.resume();
    }, isMidFrame);
    return { pacer, count };
  }

  test('stop when nothing has changed', () => {
    const { pacer, count } = slowFrames();
    pacer.now();
    jest.runAllTimers();
    expect(count.turns).toBe(3);
  });

  test('are followed by one more for what came meanwhile', () => {
    const { pacer, count } = slowFrames();
    pacer.now();
    pacer.afterOutput(1);
    jest.runAllTimers();
    expect(count.turns).toBe(6);
  });
});

test.each(['!ab', 'a!b'])('a program is read again after %s has made its taker throw', (faulty) => {
  let [taken, isReading] = ['', true];
  const queue = new OutputQueue({
    take(data) {
      if (data.toString()[0] === '!') throw new Error('a fault');
      taken += data.toString()[0];
      return 1;
    },
    isBusy: () => false,
    goOn() {},
    setReading: (now) => (isReading = now),
  });
  queue.push(Buffer.from(faulty), true);
  queue.push(Buffer.from('yz'), true);
  jest.runAllTimers();
  expect([taken, isReading]).toEqual([`${faulty.split('!')[0]}yz`, true]);
});
