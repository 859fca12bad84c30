import type { VNode } from 'preact'
import type { ChartLayout } from '../build/chart-layout.ts'
import { useLanguage } from './settings.ts'

/** The real source machine, laid out by the build. */
declare const SOURCE_CHART: ChartLayout

const { width, height, states, arrows } = SOURCE_CHART

/** The source machine with one state lit, and the arrows that can be taken from there. */
export function Statechart({ state, label }: { state: string | undefined; label: string }): VNode {
  const { texts } = useLanguage()
  const lit = states.filter(({ holds }) => state && holds.includes(state))
  const open = [...lit, ...states.filter(({ kind }) => state && kind === 'any')].map((s) => s.key)
  return (
    <div class="chart">
      <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label={label}>
        <marker
          id="head"
          viewBox="0 0 8 8"
          refX="8"
          refY="4"
          markerWidth="7"
          markerHeight="7"
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <path d="M0 0L8 4L0 8z" />
        </marker>
        {states.map((each) => {
          const { key, kind, x, y, width, height } = each
          return (
            <g key={key} class={`node ${kind}`} data-state={key} data-lit={lit.includes(each)}>
              <rect {...{ x, y, width, height }} rx={kind === 'any' ? height / 2 : 8} />
              {kind === 'parent' && (
                <text x={x + 12} y={y + 16}>
                  {key}
                </text>
              )}
              {(kind === 'leaf' || kind === 'any') && (
                <text x={x + width / 2} y={y + height / 2}>
                  {kind === 'any' ? texts.anyState : key}
                </text>
              )}
            </g>
          )
        })}
        {arrows.map(({ from, path, labels }) => (
          <g key={path} class="arrow" data-open={open.includes(from)}>
            <path d={path} marker-end="url(#head)" />
            {labels.flatMap(({ text, x, y, height }) =>
              text.split('\n').map((line, index, lines) => (
                <text key={index} x={x} y={y + ((index + 0.5) * height) / lines.length}>
                  {line}
                </text>
              )),
            )}
          </g>
        ))}
      </svg>
    </div>
  )
}
