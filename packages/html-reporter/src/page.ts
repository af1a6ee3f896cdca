// One page that holds the report and the viewer of mutation-testing-elements.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { Report } from '@faultline/api';
import { htmlText, runNotes, scriptJson } from '@faultline/plugin-kit/report';
import { forViewer, groupsOf } from './causes.js';

export function reportPage(report: Report): string {
  const viewer = createRequire(import.meta.url).resolve('mutation-testing-elements/mutation-test-elements.js');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
  body { margin: 0 }
  mutation-test-report-app { display: block; padding: 0 1rem; --mte-drawer-height-half-open: 190px }
  footer { max-width: 64rem; margin: auto; padding: 1rem 2rem 6rem; font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
  summary { font-weight: 600; cursor: pointer }
  ol > li { margin: 0.75rem 0 }
  small { opacity: 0.7 }
</style>
<script>/* mutation-testing-elements, under the Apache License 2.0 */
${fs.readFileSync(viewer, 'utf8').replace(/<\/(?=script)/gi, '<\\/')}
</script>
</head>
<body>
<mutation-test-report-app title-postfix="Faultline"></mutation-test-report-app>
<noscript>This report needs JavaScript.</noscript>
<footer>${groupsOf(report)}${notesOf(report)}</footer>
<script type="application/json" id="report">${scriptJson(forViewer(report))}</script>
<script>
  const app = document.querySelector('mutation-test-report-app');
  app.report = JSON.parse(document.getElementById('report').textContent);
  const followTheme = () => {
    document.documentElement.style.colorScheme = app.theme ?? '';
    document.body.style.backgroundColor = app.themeBackgroundColor;
  };
  app.addEventListener('theme-changed', followTheme);
  followTheme();
</script>
</body>
</html>
`;
}

function notesOf(report: Report): string {
  const list = (items: string[]): string =>
    items.length ? `<ul>${items.map((item) => `<li>${htmlText(item)}</li>`).join('')}</ul>` : '';
  return runNotes(report)
    .map(({ text, items }) => `<p>${htmlText(text)}</p>${list(items)}`)
    .join('');
}
