#!/usr/bin/env node
// The `json-validation` command: its options and its help. Each subcommand has a file of its own.

import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../base/issues/message-of.js';
import { parseInstant, parseNow } from '../base/json/instant.js';
import { RuleFileError } from '../engine/validator/load-rule-files.js';
import { ruleSetSchema } from '../language/rule-sets/json-schema.js';
import { check } from './check.command.js';
import { diff } from './diff.command.js';
import { lint } from './lint.command.js';
import { push } from './push.command.js';
import { createEngine, type CommonOptions } from './setup.js';
import { Terminal } from './terminal.js';
import { test } from './test.command.js';

type Action<Options> = (paths: string[], options: Options, terminal: Terminal) => Promise<void>;

// The reader has gone, as after `| head`.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? process.exitCode : 2),
  );
}

// Node would end with 0 when nothing is left to wait for, as if all had been checked.
process.once('beforeExit', () =>
  new Terminal().error(
    'error: a promise never settled; does the --components module wait for something?',
  ),
);

async function run<Options extends CommonOptions>(
  action: Action<Options>,
  paths: string[],
  options: Options,
): Promise<void> {
  const terminal = new Terminal(options.format === 'json');
  try {
    await action(paths, options, terminal);
  } catch (error) {
    if (error instanceof RuleFileError) for (const fault of error.faults) terminal.fault(fault);
    else terminal.error(`error: ${messageOf(error)}`);
  }
  await terminal.flush();
}

const program = new Command('json-validation')
  .description(
    'Check payloads against rule files, test and lint the files, and push them to a server.',
  )
  .exitOverride()
  .showHelpAfterError('(add --help for usage)')
  .addHelpText(
    'after',
    `
Examples:
  json-validation test rules/
  json-validation lint rules/ --schema order.schema.json
  json-validation check --rules rules/ order.json
  json-validation diff --from old-rules/ --to rules/ recorded.jsonl
  json-validation push rules/ --url https://shop.example.com/jsonvalidation

Exit code: 0 all is well; 1 violations, failed tests, differences or lint's warnings; 2 bad usage or unreadable input.`,
  );

function command(name: string, description: string, ...examples: string[]): Command {
  return program
    .command(name)
    .description(description)
    .option('--components <file>', 'a module whose default export lists custom component instances')
    .addHelpText(
      'after',
      `\nExamples:\n${examples.map((example) => `  json-validation ${name} ${example}`).join('\n')}`,
    );
}

const collect = (value: string, earlier: string[] = []) => [...earlier, value];
const format = () =>
  new Option('--format <format>', 'text for people, or JSON Lines for scripts')
    .choices(['text', 'json'])
    .default('text');

function readNow(text: string): number {
  // Fewer digits are more likely a year, a day or seconds.
  if (/^\d{12,14}$/.test(text)) return Number(text);
  if (parseInstant(text)) return parseNow(text)!;
  throw new InvalidArgumentError(
    'It must be a real date-time with a zone, such as 2027-01-01T12:00:00Z, a date, or milliseconds since 1970.',
  );
}

function replaying(base: Command): Command {
  return base
    .option(
      '--scopes <names>',
      'scopes to include, parted by commas',
      (names, earlier?: string[]) => [
        ...(earlier ?? []),
        ...names
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean),
      ],
    )
    .option('--at <path>', "check each object at this path as a payload, such as '$[*]' for a list")
    .option('--context <file>', 'a JSON or YAML file for $context paths')
    .addOption(
      new Option('--now <time>', 'the time that rules see, such as 2027-01-01T12:00:00Z')
        .argParser(readNow)
        .default(Date.now(), 'the start of the run'),
    )
    .addOption(format());
}

replaying(
  command(
    'check',
    'check payloads against rule files',
    '--rules rules/ order.json --explain',
    '--rules rules/ --scopes orders --format json - < orders.jsonl',
  ),
)
  .usage('--rules <path...> [options] <file...>')
  .argument('[file...]', 'JSON, JSON Lines or YAML payloads; - for standard input')
  .requiredOption('--rules <path...>', 'rule files or folders')
  .option('--fail-on-audit', 'end with 1 if a rule set in audit mode would have refused a payload')
  .option('--explain', 'show every condition, the value it saw and its result')
  .action((files: string[], options) => run(check, files, options));

command(
  'test',
  'load rule files and run their tests',
  'rules/',
  'rules/ --components dist/components.js',
)
  .argument('<path...>', 'rule files or folders')
  .addOption(format())
  .action((paths: string[], options) => run(test, paths, options));

command('lint', 'find likely mistakes in rule files', 'rules/', 'rules/ --schema order.schema.json')
  .argument('<path...>', 'rule files or folders')
  .option(
    '--schema <file>',
    'the JSON Schema of the payloads, to find misspelt fields and wrong types',
  )
  .addOption(format())
  .action((paths: string[], options) => run(lint, paths, options));

replaying(
  command(
    'diff',
    'show which recorded payloads would newly fail or newly pass',
    '--from old-rules/ --to rules/ recorded.jsonl',
  ),
)
  .argument('<file...>', 'JSON, JSON Lines or YAML payloads; - for standard input')
  .requiredOption('--from <path>', 'the rule files before the change; may be repeated', collect)
  .requiredOption('--to <path>', 'the rule files after it; may be repeated', collect)
  .action((files: string[], options) => run(diff, files, options));

command(
  'push',
  'make a server match the rule files; the token comes from JSON_VALIDATION_TOKEN',
  'rules/ --url http://127.0.0.1:3000/jsonvalidation --dry-run',
)
  .argument('<path...>', 'rule files or folders')
  .requiredOption('--url <url>', "the server's admin API")
  .option('--dry-run', 'show what would change, and change nothing')
  .option('--prune', 'delete the stored rule sets that the files lack; lists are never deleted')
  .addOption(format())
  .action((paths: string[], options) => run(push, paths, options));

command(
  'schema',
  'print the JSON Schema of a rule set, for editors',
  '> rule-set.schema.json',
).action((options: CommonOptions) =>
  run(
    async (_, __, terminal) =>
      terminal.json(JSON.stringify(ruleSetSchema((await createEngine(options)).registry), null, 2)),
    [],
    options,
  ),
);

program
  .parseAsync()
  .catch((error: unknown) => {
    // Commander has printed its own.
    if (!(error instanceof CommanderError)) new Terminal().error(`error: ${messageOf(error)}`);
    else process.exitCode = error.exitCode === 0 ? 0 : 2;
  })
  // A component may hold a connection open, which would keep the process alive.
  .finally(() => process.stdout.write('', () => process.stderr.write('', () => process.exit())));
