import { spawn } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { hasGrammar } from './grammar.js';
import { buildProduct } from './product.js';
import { main, root, run, say } from './shell.js';

/** The page works without the complete grammar, so that is built while the page is already served. */
function addGrammarLater() {
  say('building the complete SystemVerilog grammar in the background; the page does not need it');
  // In the background it could not ask before it used sudo.
  const env = { ...process.env, SUMCARRY_NO_SUDO: '1' };
  const child = spawn(process.execPath, ['web/tools/build.js', 'grammar'], { cwd: root, stdio: 'ignore', env });
  if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
  child.on('exit', (code) =>
    say(code === 0 ? 'the grammar is ready' : 'the grammar was not built; `npm run build:grammar` shows why'),
  );
  return child;
}

main(async () => {
  await buildProduct();
  const grammar = hasGrammar() ? undefined : addGrammarLater();
  await run(process.execPath, ['build/lib/cli.cjs', 'serve', ...process.argv.slice(2)]).finally(() => grammar?.kill());
});
