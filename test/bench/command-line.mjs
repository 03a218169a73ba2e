import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { elapsed, median, round, target } from './measure.mjs';

const BASELINE = `
  const lines = require('node:readline').createInterface({ input: require('node:fs').createReadStream(process.argv[1]) });
  lines.on('line', (line) => JSON.parse(line));`;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** One gigabyte of JSON Lines through `check`, beside a script that only reads and parses them. */
export async function cli({ workloads }) {
  const { ruleSets, passing, failing } = workloads.order(1);
  const folder = mkdtempSync(join(tmpdir(), 'json-validation-bench-'));
  try {
    const [rules, payloads] = [join(folder, 'rules.json'), join(folder, 'orders.jsonl')];
    writeFileSync(rules, JSON.stringify(ruleSets));
    const block = [...passing, failing[0]].map((body) => `${JSON.stringify(body)}\n`).join('');
    for (let size = 0; size < 2 ** 30; size += block.length) appendFileSync(payloads, block);

    const ratios = [];
    let [memory, time] = [0, 0];
    for (let i = 0; i < 3; i++) {
      const baseline = await elapsed(() =>
        assert.equal(spawnSync(process.execPath, ['-e', BASELINE, payloads]).status, 0),
      );
      time = await elapsed(() => {
        const args = [
          '--import',
          REPORT_MEMORY,
          'dist/libs/json-validation/cli/main.js',
          'check',
          '--format',
          'json',
          '--rules',
          rules,
          payloads,
        ];
        const { status, stderr } = spawnSync(process.execPath, args, {
          stdio: ['ignore', 'ignore', 'pipe'],
        });
        assert.equal(status, 1);
        memory = Math.max(memory, Number(stderr) / 1024);
      });
      ratios.push(baseline / time);
    }
    console.log(`1 GB of JSON Lines is checked in ${round(time / 1000)} s`);
    target('% of the speed of reading and parsing alone', 100 * median(ratios), 'at least', 70);
    target('peak memory, MB', memory, 'at most', 200);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
