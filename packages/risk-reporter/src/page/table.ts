// The table of functions, and the script that sorts and filters it.
import { htmlText, plainLine } from '@faultline/plugin-kit/report';
import type { FunctionRisk } from '../function-risk.js';
import { shareText } from '../top.js';

interface Column {
  title: string;
  /** The order that a first click gives: the worst first. */
  order: 'ascending' | 'descending';
  isText?: true;
  key(risk: FunctionRisk): string | number | null;
  html(risk: FunctionRisk): string;
}

const share = (title: string, key: (risk: FunctionRisk) => number | null): Column => ({
  title,
  order: 'ascending',
  key,
  html: (risk) => shareText(key(risk)),
});

const COLUMNS: Column[] = [
  {
    title: 'Function',
    order: 'ascending',
    isText: true,
    key: ({ name }) => name,
    html: ({ name, pseudoTested }) =>
      `<code>${htmlText(plainLine(name, 80))}</code>${pseudoTested ? ' <span class="tag pseudo">pseudo-tested</span>' : ''}`,
  },
  {
    title: 'Place',
    order: 'ascending',
    isText: true,
    key: ({ file, line }) => `${file}:${line}`,
    html: ({ file, line }) => `<span class="quiet">${htmlText(file).replaceAll('/', '/<wbr>')}:${line}</span>`,
  },
  {
    title: 'Risk',
    order: 'descending',
    key: ({ mutationCrap }) => mutationCrap,
    html: ({ mutationCrap, mutationBand: band }) =>
      mutationCrap === null ? 'n/a' : `<span class="tag ${band}">${band}</span> <b>${mutationCrap.toFixed(1)}</b>`,
  },
  { title: 'Complexity', order: 'descending', key: (risk) => risk.complexity, html: (risk) => `${risk.complexity}` },
  share('Score', ({ mutationScore }) => mutationScore),
  share('Coverage', ({ coverage }) => coverage),
  { title: 'CRAP', order: 'descending', key: ({ crap }) => crap, html: ({ crap }) => crap?.toFixed(1) ?? 'n/a' },
];

export function riskTable(risks: FunctionRisk[]): string {
  const kind = ({ isText }: Column): string => (isText ? '' : ' class="number"');
  const heads = COLUMNS.map((column) => {
    const sorted = column.title === 'Risk' ? ' aria-sort="descending"' : '';
    return `<th scope="col"${kind(column)} data-order="${column.order}"${sorted}><button>${column.title}</button></th>`;
  });
  const rows = risks.map((risk, row) => {
    const cells = COLUMNS.map(
      (column) => `<td${kind(column)} data-key="${htmlText(String(column.key(risk) ?? ''))}">${column.html(risk)}</td>`,
    );
    return `<tr id="f${row}">${cells.join('')}<td class="advice">${htmlText(risk.advice)}</td></tr>`;
  });
  return `<table><thead><tr>${heads.join('')}<th scope="col">What to do</th></tr></thead>
<tbody>${rows.join('\n')}</tbody></table>`;
}

export const TABLE_SCRIPT = `
const body = document.querySelector('tbody');
const rows = [...body.rows];
const heads = [...document.querySelectorAll('th[data-order]')];
const collator = new Intl.Collator('en', { numeric: true });
for (const head of heads) {
  head.addEventListener('click', () => {
    const order = { ascending: 'descending', descending: 'ascending' }[head.getAttribute('aria-sort')] ?? head.dataset.order;
    for (const other of heads) other.removeAttribute('aria-sort');
    head.setAttribute('aria-sort', order);
    const compare = head.classList.contains('number') ? (a, b) => a - b : collator.compare;
    const sign = order === 'ascending' ? 1 : -1;
    const keyed = rows.map((row) => ({ row, key: row.cells[head.cellIndex].dataset.key }));
    // Rows without a figure stay last in either order.
    keyed.sort((a, b) => !a.key - !b.key || sign * compare(a.key, b.key));
    body.replaceChildren();
    for (const { row } of keyed) body.append(row);
  });
}
const filter = document.querySelector('input');
const texts = rows.map((row) => [...row.cells].slice(0, 3).map((cell) => cell.textContent).join(' ').toLowerCase());
const applyFilter = () => {
  const words = filter.value.toLowerCase().split(' ');
  rows.forEach((row, index) => (row.hidden = !words.every((word) => texts[index].includes(word))));
};
filter.addEventListener('input', applyFilter);
document.getElementById('plot').addEventListener('click', (event) => {
  if (!event.target.closest('a')) return;
  filter.value = '';
  applyFilter();
});
`;
