import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from '../support/files.js';

const DIST = join(ROOT, 'dist/libs/json-validation');
const ENTRIES = ['index', 'core', 'sqlite', 'postgres'];

/** Each entry's exports, then every declaration that they lead to, without comments or private members. */
function describeApi(program) {
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = new Set();
  const reach = (symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target.declarations ?? []) {
      const isOurs =
        declaration.getSourceFile().fileName.startsWith(DIST) &&
        ts.isSourceFile(declaration.parent);
      if (!isOurs || declarations.has(declaration)) continue;
      declarations.add(declaration);
      const visit = (node) => {
        const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
        if (used) reach(used);
        ts.forEachChild(node, visit);
      };
      visit(declaration);
    }
  };
  const lists = ENTRIES.map((entry) => {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(join(DIST, `${entry}.d.ts`))),
    );
    exported.forEach(reach);
    return `// ${entry}: ${exported
      .map(({ name }) => name)
      .sort()
      .join(', ')}`;
  });
  const texts = [...declarations]
    .sort((a, b) => (a.name.text < b.name.text ? -1 : 1))
    .map((node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^ +private .*\n/gm, ''),
    );
  return `${[...lists, ...texts].join('\n\n')}\n`;
}

// Whatever the snapshot holds is promised for good: a change to it may only add.
it('has the public types of its snapshot, and they check by themselves', async () => {
  const options = {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    strict: true,
    types: ['node'],
  };
  const program = ts.createProgram(
    ENTRIES.map((entry) => join(DIST, `${entry}.d.ts`)),
    options,
  );
  const ours = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(DIST));
  expect(
    ours.flatMap((file) =>
      program
        .getSemanticDiagnostics(file)
        .map(
          ({ messageText }) =>
            `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
        ),
    ),
  ).toEqual([]);
  await expect(describeApi(program)).toMatchFileSnapshot('public-api.d.ts.snap');
});
