// The page's look, in light and dark.
export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --panel: #f6f7f9; --text: #1c2128; --quiet: #59636e; --line: #d8dde3;
  --accent: #0b62c4; --low: #1a7f45; --moderate: #8f6a00; --high: #c24e00; --critical: #c4163c; --pseudo: #7a45d1 }
@media (prefers-color-scheme: dark) {
  :root { --page: #14171c; --panel: #1c2027; --text: #e6e9ee; --quiet: #9aa4b0; --line: #333a44;
    --accent: #6cb0ff; --low: #56c785; --moderate: #dfbb45; --high: #ff9550; --critical: #ff6f8b; --pseudo: #bb9bff }
}
.low { --tone: var(--low) } .moderate { --tone: var(--moderate) } .high { --tone: var(--high) }
.critical { --tone: var(--critical) } .pseudo { --tone: var(--pseudo) }
* { box-sizing: border-box }
body { max-width: 84rem; margin: 0 auto; padding: 1.5rem; background: var(--page); color: var(--text);
  font: 15px/1.45 system-ui, sans-serif }
h1 { margin: 0; font-size: 1.6rem } h2 { margin: 0; font-size: 1.1rem }
p { margin: .5rem 0; overflow-wrap: anywhere }
.quiet { color: var(--quiet) }
.note { padding: .5rem .75rem; background: var(--panel); border-left: 3px solid var(--moderate) }
.tiles, .charts { display: grid; gap: .75rem; margin: 1rem 0; padding: 0 }
.tiles { grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); list-style: none }
.charts { grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)) }
.tiles li, figure { margin: 0; padding: .75rem 1rem; background: var(--panel); border-radius: 8px }
.tiles li { color: var(--quiet) }
.tiles b { display: block; color: var(--tone); font-size: 1.7rem; line-height: 1.2 }
figcaption { font-weight: 600 }
svg { display: block; width: 100%; max-height: 24rem }
svg text { fill: var(--quiet); font-size: 12px }
svg line { stroke: var(--line) }
polygon { fill: var(--tone); opacity: .14 }
polyline { fill: none; stroke: var(--accent); stroke-width: 2 }
circle { fill: var(--tone, var(--accent)); stroke: var(--panel) }
circle:hover { stroke: var(--text) }
.bar { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; justify-content: space-between; margin: 1.25rem 0 .5rem }
input { width: 18rem; max-width: 100%; padding: .35rem .6rem; font: inherit; color: inherit; background: var(--page);
  border: 1px solid var(--line); border-radius: 6px }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 14px }
th, td { padding: .45rem .6rem; text-align: left; vertical-align: baseline; border-bottom: 1px solid var(--line) }
th { white-space: nowrap } th[data-order] { cursor: pointer }
th button { padding: 0; font: inherit; color: inherit; background: none; border: 0; cursor: inherit }
th[aria-sort] { color: var(--accent) }
th[aria-sort=ascending] button::after { content: ' ↑' } th[aria-sort=descending] button::after { content: ' ↓' }
tbody tr:hover, tr:target { background: var(--panel) }
tr:target { outline: 2px solid var(--accent); outline-offset: -2px; scroll-margin-top: 30vh }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.number b { display: inline-block; min-width: 3em }
.advice { min-width: 13rem }
code { font: 13px ui-monospace, monospace }
.tag { padding: 0 .45rem; color: var(--tone); font-size: 12px; white-space: nowrap; border: 1px solid; border-radius: 1rem }
`;
