import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { coverageOf, type Coverage } from '../../../machines/area.ts'
import { byGravity } from '../../../machines/in-force.ts'
import { holds } from '../../../machines/mapped-areas.ts'
import type { HeldReport } from '../../../machines/report.ts'
import { plainLine, propertyText } from '../../wording/card.ts'
import { fill } from '../../wording/words.ts'
import type { Language } from '../texts/language.ts'
import { joined, SeverityBars } from './report-card.tsx'
import { useLanguage } from './settings.ts'
import { areaStepOf, shadeOf, shortClassOf } from './tone.ts'

/** A great quake is felt in 150 regions. */
const FIRST_SHOWN = 8

/** A report's areas in words: all that the map shows of them, and those where it has ended. */
export function AreaList({ report }: { report: HeldReport }): VNode | null {
  const language = useLanguage()
  const { texts } = language
  const [isUnfolded, setUnfolded] = useState(false)
  if (!report.areas?.length) return null
  const strength = ({ area }: Coverage): number => area?.intensity?.value ?? 0
  const areas = coverageOf(report).sort(
    (a, b) => Number(holds(b)) - Number(holds(a)) || strength(b) - strength(a) || byGravity(a, b),
  )
  return (
    <div class="areas">
      <ul aria-label={texts.areas}>
        {areas.slice(0, isUnfolded ? undefined : FIRST_SHOWN).map((coverage, index) => (
          <li key={index} data-holds={holds(coverage)}>
            <AreaSign coverage={coverage} />
            <b>{plainLine(coverage.area?.name ?? '')}</b>{' '}
            <span>{findingsOf(language, coverage)}</span>
          </li>
        ))}
      </ul>
      {areas.length > FIRST_SHOWN && (
        <button type="button" class="text-button" onClick={() => setUnfolded(!isUnfolded)}>
          {isUnfolded ? texts.showFewer : fill(texts.moreAreas, { n: areas.length - FIRST_SHOWN })}
        </button>
      )}
    </div>
  )
}

export function AreaSign({ coverage }: { coverage: Coverage }): VNode {
  const intensity = coverage.area?.intensity
  if (!holds(coverage)) return <span />
  if (!intensity) return <SeverityBars step={areaStepOf(coverage)} />
  return (
    <span class="shade" data-shade={shadeOf(intensity)} data-basis={intensity.basis} aria-hidden>
      {shortClassOf(intensity)}
    </span>
  )
}

/** What holds in an area, or why it no longer does. */
export function findingsOf(language: Language, coverage: Coverage): string {
  const { texts, words } = language
  const { report, area, state } = coverage
  const { intensity, properties = [], onset, until, ended } = area ?? {}
  const time = (iso: string): string => language.time(iso, report.timeZone, 'short')
  const finding = intensity
    ? fill(texts[intensity.basis], { value: intensity.text })
    : (area?.title ?? report.title)
  if (ended) return joined([finding, ended === 'replaced' ? texts.replaced : words[ended]])
  if (state === 'covered' || state === 'expired') return joined([finding, words[state]])
  return joined([
    finding,
    ...properties.map(propertyText),
    onset && onset > report.issuedAt && fill(texts.from, { time: time(onset) }),
    until && until !== report.invalidatedAt && fill(words.until, { time: time(until) }),
  ])
}
