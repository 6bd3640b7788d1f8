/**
 * Tells jest which files a file depends on, when Stryker asks for a mutant's tests. jest follows `require` and
 * `import()` by itself. A file that is bundled while a test runs, as by meter.ts, is named only for its types.
 */
exports.extract = (code, path, extract) =>
  extract(path.includes('/test/') ? code.replaceAll('import type ', 'import ') : code, path);
