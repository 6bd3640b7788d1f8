import { Color } from '../../screen/row';
import { blankCells, lineAt } from './cells';
import { type Core, type Extended, type Parameters } from './core';

/** Mends where xterm.js departs from xterm. A public handler could not: it can set no cursor, pen or cell. */
export function mendFaults(core: Core): void {
  const handler = core._inputHandler;
  // In origin mode, xterm.js adds the top margin twice for moves that keep the row or count from it.
  const marginRow = (): number =>
    handler._activeBuffer.y - (core.coreService.decPrivateModes.origin ? handler._activeBuffer.scrollTop : 0);
  handler._moveCursor = (x, y) => {
    handler._restrictCursor();
    handler._setCursor(handler._activeBuffer.x + x, marginRow() + y);
  };
  for (const final of 'G`') {
    core.registerCsiHandler({ final }, ({ params }) => {
      handler._setCursor((params[0] || 1) - 1, marginRow());
      return true;
    });
  }
  // A line of the alternate screen keeps its length when that narrows, and EL and ED would leave its hidden end.
  for (const final of 'KJ') {
    core.registerCsiHandler({ final }, ({ params }) => {
      const { _data: cells, length } = lineAt(handler._activeBuffer, handler._activeBuffer.y);
      if (params[0] === 0)
        blankCells(cells, core._bufferService.cols, length, handler._curAttrData.bg & Color.Mask);
      return false;
    });
  }
  // xterm.js's DECRC drops the pending wrap that DECSC saved.
  const restoreCursor = handler.restoreCursor.bind(handler);
  handler.restoreCursor = () => {
    restoreCursor();
    handler._activeBuffer.x = Math.min(handler._activeBuffer.savedX, core._bufferService.cols);
    return true;
  };
  // In SGR 38:2:R:G:B, which leaves out the colour space, xterm.js takes red for the colour space.
  const extractColor = handler._extractColor.bind(handler);
  handler._extractColor = (parameters, index, pen) => {
    const parts = parameters.getSubParams(index);
    if (parts?.length !== 4 || parts[0] !== 2) return extractColor(parameters, index, pen);
    const getSubParams = (): Int32Array => Int32Array.of(2, 0, ...parts.subarray(1));
    return extractColor(Object.assign(Object.create(parameters) as Parameters, { getSubParams }), index, pen);
  };
  // For SGR 59 xterm.js stores -1, which would read back as white.
  Object.defineProperty(Object.getPrototypeOf(handler._curAttrData.extended), 'underlineColor', {
    set(this: Extended, color: number) {
      this._ext = (this._ext & ~Color.Mask) | (color === -1 ? Color.Default : color & Color.Mask);
    },
  });
}
