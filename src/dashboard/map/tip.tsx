import type { VNode } from 'preact'
import { namesOf } from '../../../machines/in-force.ts'
import { propertyText } from '../../wording/card.ts'
import { AreaSign, findingsOf } from '../view/area-list.tsx'
import { joined } from '../view/report-card.tsx'
import { useLanguage } from '../view/settings.ts'
import type { Hit } from './hits.ts'
import { labelOf } from './make-scene.ts'
import type { Pointing } from './map-canvas.ts'

interface Props {
  pointing: Pointing | undefined
  canvas: HTMLElement | null
  now: number
}

const MAX_HITS = 3

/** Names what is under the pointer. It is always there, so that screen readers hear it change. */
export function Tip({ pointing, canvas, now }: Props): VNode {
  const [x, y] = pointing?.at ?? [0, 0]
  const { clientWidth: width = 0, clientHeight: height = 0 } = canvas ?? {}
  const style = {
    ...(x < width / 2 ? { left: `${x + 12}px` } : { right: `${width - x + 12}px` }),
    ...(y < height / 2 ? { top: `${y + 12}px` } : { bottom: `${height - y + 12}px` }),
  }
  return (
    <div class="tip" style={style} aria-live="polite">
      {pointing?.hits.slice(0, MAX_HITS).map((hit, index) => (
        <Line key={index} hit={hit} now={now} />
      ))}
    </div>
  )
}

function Line({ hit: { mark, area }, now }: { hit: Hit; now: number }): VNode {
  const language = useLanguage()
  const { summary, timeMs } = mark.entry
  if (area) {
    const [gravest] = area.coverages
    const { report } = gravest
    const notReal = summary.status !== 'actual' && language.words[summary.status]
    const alike = area.coverages.filter(({ severity }) => severity === gravest.severity)
    return (
      <p>
        <b>
          <AreaSign coverage={gravest} />{' '}
          {joined([notReal, namesOf(alike, report.locale) ?? report.location])}
        </b>
        {findingsOf(language, gravest)}
      </p>
    )
  }
  const [key] = summary.properties
  return (
    <p>
      <b>{joined([labelOf(language, mark.entry), key && propertyText(key)])}</b>
      {joined([summary.location, summary.predicate, language.ago(timeMs, now)])}
    </p>
  )
}
