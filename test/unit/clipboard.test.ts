import { copyLocally } from '../../src/system/clipboard';
import { start } from '../../src/system/spawn';

jest.mock('../../src/system/spawn', () => ({
  findProgram: (name: string) => (name === 'xclip' ? name : undefined),
  start: jest.fn(() => ({ on: () => ({ unref: jest.fn() }) })),
}));
jest.useFakeTimers();
beforeEach(() => jest.mocked(start).mockClear());

test('a tool that copies beside OSC 52 lets the terminal take the selection first', () => {
  expect(copyLocally('text', 'auto', { DISPLAY: ':0' })).toBe('osc52');
  expect(start).not.toHaveBeenCalled();
  jest.runAllTimers();
  expect(start).toHaveBeenCalledTimes(2);
});

test('a tool that copies alone starts at once', () => {
  expect(copyLocally('text', 'command', { DISPLAY: ':0' })).toBe('enough');
  expect(start).toHaveBeenCalledTimes(2);
});
