/** EL and ED: the usual erases without a call for each cell, and what erasing means for the scrollback. */

import { Color, Content, WORDS } from '../../screen/row';
import { blankCells, blankLine, extentOf, noteChange, UNKNOWN } from './cells';
import { type Core } from './core';
import { lineAt } from './scrolling';

const enum Erase {
  ToEnd,
  ToStart,
  All,
  Scrollback,
}

export interface EraseEvents {
  /** The main screen is about to be erased whole. */
  clearing(): void;
  wipe(): void;
}

function eraseToEndOfLine({ _inputHandler: { _activeBuffer: screen, _curAttrData: pen } }: Core): void {
  const { x } = screen;
  const line = lineAt(screen, screen.y);
  const bg = pen.bg & Color.Mask;
  if (x === 0) return blankLine(line, bg, 'erasable');
  if (x >= line.length) return;
  const extent = extentOf(line);
  const from = line._data[(x - 1) * WORDS]! >> Content.WidthShift === 2 ? x - 1 : x;
  blankCells(line._data, from, extent === UNKNOWN || bg !== 0 ? line.length : extent, bg);
  if (extent === UNKNOWN) noteChange(line, UNKNOWN);
  else noteChange(line, bg === 0 ? Math.min(extent, from) : line.length);
}

export function handleErasing(core: Core, events: EraseEvents): void {
  const handler = core._inputHandler;
  const eraseRows = (from: number, images: 'all' | 'erasable'): void => {
    for (let y = from; y < core._bufferService.rows; y++)
      blankLine(lineAt(handler._activeBuffer, y), handler._curAttrData.bg & Color.Mask, images);
  };
  core.registerCsiHandler({ final: 'K' }, ({ params }) => {
    if (params[0] === Erase.ToEnd) eraseToEndOfLine(core);
    return params[0] === Erase.ToEnd;
  });
  const general = handler.eraseInDisplay.bind(handler);
  handler.eraseInDisplay = (parameters, isSelective) => {
    const isMain = handler._activeBuffer === core.buffers.normal;
    const what = parameters.params[0];
    if (isSelective || what === Erase.ToStart) return general(parameters, isSelective);
    if (what === Erase.ToEnd) {
      eraseToEndOfLine(core);
      eraseRows(handler._activeBuffer.y + 1, 'erasable');
    } else if (what === Erase.All) {
      if (isMain) events.clearing();
      eraseRows(0, 'all');
    } else if (what === Erase.Scrollback && isMain) {
      events.wipe();
    }
    return true;
  };
}
