/** `npm run bench [-- tmux | screens | images | costs]`: prints the tables of docs/performance.md. */

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { printTable } from '../table';
import { costs } from './costs';
import { images } from './images';
import { screens } from './screens';
import { versusTmux } from './versus-tmux';

const wants = (part: string): boolean => process.argv.length < 3 || process.argv.includes(part);
const tmux = execFileSync('tmux', ['-V'], { encoding: 'utf8' }).trim();

async function run(): Promise<void> {
  console.log(`${cpus().length} × ${cpus()[0]!.model}, Node ${process.versions.node}, ${tmux}\n`);
  if (wants('tmux')) printTable(['What', 'ftoggle', 'tmux', 'Ratio', 'Target'], await versusTmux());
  if (wants('screens')) printTable(['Output', 'In the window', 'Hidden'], await screens());
  if (wants('images')) printTable(['Drawn as', "kitty's", 'Sixel', 'Blocks', 'Target'], await images());
  if (wants('costs')) printTable(['What', 'Measured', 'Target'], await costs());
}

void run();
