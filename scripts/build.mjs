import { copyFileSync, mkdirSync } from 'node:fs';
import { build } from 'esbuild';
mkdirSync('build/lib', { recursive: true });
await build({
  entryPoints: ['src/main.ts'],
  outfile: 'build/lib/ftoggle.js',
  bundle: true,
  platform: 'node',
  target: 'node20',
  define: { EMBEDDED_ADDON: '""' },
  mainFields: ['main'],
  loader: Object.fromEntries(['.sh', '.bash', '.zsh', '.fish', '.tmux'].map((e) => [e, 'text'])),
  plugins: [
    {
      name: 'x',
      setup(b) {
        b.onLoad({ filter: /blessed.lib.(program|blessed|widgets.log)\.js$/ }, () => ({ contents: '' }));
      },
    },
  ],
});
copyFileSync('node_modules/node-pty/prebuilds/linux-x64/pty.node', 'build/lib/pty-x64.node');
