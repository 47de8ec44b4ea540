import { markup } from './html'

export const STYLE = markup`<style>
@page { margin: 16mm 16mm 18mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; color: #555 } }
:root { color-scheme: light; background: #fff; color: #1a1d21; font: 9.5pt/1.35 system-ui, "Helvetica Neue", Arial, sans-serif }
body { margin: 0; overflow-wrap: anywhere }
main { max-width: 190mm; margin: 0 auto }
@media screen { :root { font-size: 14px } main { max-width: 860px; padding: 32px 24px } }
h1 { font-size: 2em; line-height: 1.15; margin: 0 }
h2 { font-size: 1.3em; margin: 1.5em 0 0.5em; padding-bottom: 0.15em; border-bottom: 1.5px solid }
h3 { font-size: 1em; margin: 1.1em 0 0.3em }
h2, h3 { break-after: avoid }
p { margin: 0.5em 0 }
.subtitle { font-size: 1.2em; margin: 0.2em 0 0.8em }
.aside, .legend { color: #50565e; font-size: 0.9em }
.banner { border: 1.5px solid #9a6700; padding: 0.4em 0.7em }
.notes { white-space: pre-wrap }
.passed { color: #146c43; font-weight: 600 }
.warning, .doubtful { color: #8a5c00; font-weight: 600 }
.error, .failed { color: #b3261e; font-weight: 600 }
.photos { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1em }
.photos img { display: block; max-width: 100%; max-height: 80mm }
td > p { margin: 0 0 0.2em }
td > span { white-space: nowrap }
table { border-collapse: collapse; width: 100%; margin: 0.6em 0; font-size: 0.9em; font-variant-numeric: tabular-nums }
th, td { padding: 0.2em 0 0.2em 1em; border-bottom: 1px solid #dde0e4; text-align: left; vertical-align: top }
th { border-color: #8b929b; font-weight: 600; vertical-align: bottom; overflow-wrap: normal }
tr > :first-child { padding-left: 0; min-width: 7em }
.figure { text-align: right; width: 1% }
th.figure { min-width: 4.5em }
td.figure { white-space: nowrap }
table, tr, figure, dl > div { break-inside: avoid }
.new-page { break-before: page }
dl { display: grid; grid-template-columns: 1fr 1fr; gap: 0.15em 2em; margin: 0.5em 0; font-size: 0.9em }
dl > div { display: grid; grid-template-columns: 1fr 1fr; gap: 0.8em }
dt { color: #50565e }
dd { margin: 0 }
figure { margin: 1.1em 0 }
figcaption { font-weight: 600; font-size: 0.9em }
figure > svg { display: block; width: 100% }
svg { stroke-width: 1.3; stroke-linejoin: round }
text { font-size: 10.5px; fill: #50565e; text-anchor: middle }
.end { text-anchor: end }
.grid { stroke: #e3e5e8; stroke-width: 0.7 }
.frame { stroke: #8b929b; stroke-width: 0.8; fill: none }
.legend { margin: 0; text-align: center }
.legend > span { margin: 0 0.7em; white-space: nowrap }
</style>`
