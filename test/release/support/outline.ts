import ts from 'typescript';
import { checkout } from '../../support/sandbox.js';

export const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [`${checkout}/node_modules/@types`],
};

/**
 * All that a program can reach from a declaration file's exports, a fact to a line: `Bot.log.warn`,
 * `Bot.log.warn(0) is string`, `range takes 3`. The names of types that are not exported play no part.
 */
export function outline(program, file) {
  const checker = program.getTypeChecker();
  const facts = new Set();

  function walk(given, path, above) {
    const type = given.flags & ts.TypeFlags.Instantiable ? checker.getBaseConstraintOfType(given) : given;
    facts.add(path);
    if (!type || above.includes(type)) return;
    const into = (inner, step) => walk(inner, path + step, [...above, type]);
    if (type.isUnion()) return type.types.forEach((each) => into(each, ''));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return facts.add(`${path} is ${checker.typeToString(type)}`);
    if (checker.isArrayLikeType(type))
      return checker.getTypeArguments(type).forEach((each) => into(each, '[]'));
    if (type.symbol?.name === 'Promise') return into(checker.getAwaitedType(type), ' awaited');
    if (type.symbol?.flags & ts.SymbolFlags.Interface && isForeign(type.symbol))
      return facts.add(`${path} is ${type.symbol.name}`);

    for (const member of type.getProperties().filter(isPublic))
      into(checker.getTypeOfSymbol(member), `.${member.name}`);
    for (const index of checker.getIndexInfosOfType(type)) into(index.type, '[key]');
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      for (let count = signature.minArgumentCount; count <= signature.parameters.length; count++)
        facts.add(`${path} takes ${count}`);
      signature.parameters.forEach((parameter, i) => into(checker.getTypeOfSymbol(parameter), `(${i})`));
      into(signature.getReturnType(), '()');
    }
  }

  for (const alias of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const isTypeOnly = alias.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
    if (symbol.flags & ts.SymbolFlags.Type) walk(checker.getDeclaredTypeOfSymbol(symbol), alias.name, []);
    if (symbol.flags & ts.SymbolFlags.Value && !isTypeOnly)
      walk(checker.getTypeOfSymbol(symbol), `value ${alias.name}`, []);
  }
  return facts;
}

const isForeign = ({ declarations }) =>
  declarations.every((each) => each.getSourceFile().fileName.includes('/node_modules/'));

const isPublic = ({ valueDeclaration }) =>
  !valueDeclaration || !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private);
