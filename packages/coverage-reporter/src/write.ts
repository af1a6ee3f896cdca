// Writes coverage through the istanbul libraries, and keeps as text what they would leave unescaped.
import path from 'node:path';
import type { FileCoverage, Report } from '@faultline/api';
import { fileError, isUserError, readText } from '@faultline/plugin-kit';
import { colorsFor, htmlText, plainLine, plainText, print, type ReporterContext } from '@faultline/plugin-kit/report';
import istanbulCoverage from 'istanbul-lib-coverage';
import istanbulReport, { type Context } from 'istanbul-lib-report';
import istanbulReports from 'istanbul-reports';
import { istanbulData } from './istanbul-data.js';
import type { CoverageOptions, Format } from './options.js';

const OUTPUTS: Partial<Record<Format, string>> = {
  lcov: 'lcov.info',
  cobertura: 'cobertura-coverage.xml',
  html: 'index.html',
  json: 'coverage-final.json',
  'json-summary': 'coverage-summary.json',
};

export async function writeCoverage(
  coverage: Record<string, FileCoverage>,
  report: Report,
  { options, logger }: ReporterContext<CoverageOptions>,
): Promise<void> {
  const { root, coverageReporter } = options;
  const dir = path.resolve(root, coverageReporter.baseDir);
  const sourceOf = (name: string): string => report.files[name]?.source ?? readText(path.resolve(root, name));
  for (const format of new Set<Format>(['lcov', ...coverageReporter.formats])) {
    const coverageMap = istanbulCoverage.createCoverageMap();
    const names = new Map<string, string>();
    for (const name of Object.keys(coverage).sort()) {
      const file = path.resolve(root, safeName(name, format));
      names.set(file, name);
      coverageMap.addFileCoverage(istanbulData(file, coverage[name]!));
    }
    const sourceFinder = (file: string): string => plainText(sourceOf(names.get(file)!).replace(/\r\n?/g, '\n'));
    const context = istanbulReport.createContext({ dir, coverageMap, sourceFinder });
    const output = OUTPUTS[format];
    if (format === 'cobertura') escapePaths(context);
    const printed = output ? undefined : capture(context, options.allowConsoleColors);
    try {
      istanbulReports.create(format === 'lcov' ? 'lcovonly' : format, { projectRoot: root }).execute(context);
    } catch (error) {
      const isFromFiles = !isUserError(error) && (error as NodeJS.ErrnoException).syscall;
      throw isFromFiles ? fileError('write', path.join(dir, output ?? ''), error) : error;
    }
    if (printed) await print([printed.join('').trimEnd()]);
    else logger.info('Wrote %s', plainLine(path.relative('.', path.join(dir, output!))));
  }
}

/** The HTML report puts names into its headings and links as they are. */
function safeName(name: string, format: Format): string {
  if (format !== 'html') return plainLine(name);
  return plainLine(name).replace(/[<>"&#?%]/g, (character) => `_${character.charCodeAt(0).toString(16)}`);
}

/** The Cobertura report escapes the names of classes and methods, but not paths. */
function escapePaths(typed: Context): void {
  // The published types misspell this method.
  const context = typed as Context & { getXMLWriter: Context['getXmlWriter'] };
  const getXMLWriter = context.getXMLWriter.bind(context);
  context.getXMLWriter = (content) => {
    const xml = getXMLWriter(content);
    const [openTag, inlineTag] = [xml.openTag.bind(xml), xml.inlineTag.bind(xml)];
    xml.openTag = (name, attributes?: { filename?: string }) =>
      openTag(name, attributes?.filename ? { ...attributes, filename: htmlText(attributes.filename) } : attributes);
    xml.inlineTag = (name, attributes, text) => inlineTag(name, attributes, text && htmlText(text));
    return xml;
  };
}

/** Collects what a report would print, coloured by our rules. */
function capture(context: Context, allowsColors: boolean): string[] {
  const { red, yellow, green } = colorsFor(process.stdout, allowsColors);
  const paints: Record<string, (text: string) => string> = { low: red, medium: yellow, high: green };
  const printed: string[] = [];
  context.writer.writeFile = () => ({
    write: (text: string) => void printed.push(text),
    println: (text: string) => void printed.push(text, '\n'),
    colorize: (text: string, level = '') => paints[level]?.(text) ?? text,
    close() {},
  });
  return printed;
}
