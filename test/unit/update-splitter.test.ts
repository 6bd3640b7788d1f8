import fc from 'fast-check';
import { UpdateSplitter } from '../../src/server/window/update-splitter';
import { cuts, RUNS, split } from '../support/fuzz';

test('all output comes through in order, without a further read', () => {
  jest.useFakeTimers();
  const piece = fc.constantFrom('\x1b[?2026h', '\x1b[?2026l', 'a', 'b'.repeat(3000));
  fc.assert(
    fc.property(fc.array(piece), cuts, (pieces, shares) => {
      let taken = '';
      const splitter = new UpdateSplitter((data) => (taken += data.toString()));
      for (const read of split(pieces.join(''), shares)) splitter.push(Buffer.from(read));
      jest.runAllTimers();
      expect(taken).toBe(pieces.join(''));
    }),
    RUNS,
  );
  jest.useRealTimers();
});
