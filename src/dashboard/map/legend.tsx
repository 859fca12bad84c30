import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import type { Intensity } from '../../../machines/report.ts'
import { fill } from '../../wording/words.ts'
import type { ShownGroup } from '../live/model.ts'
import { leadOf } from '../live/selection.ts'
import { go } from '../view/address.ts'
import { joined } from '../view/report-card.tsx'
import { useLanguage } from '../view/settings.ts'
import { shadeOf, shortClassOf, STEPS, toneOf } from '../view/tone.ts'
import { labelOf } from './make-scene.ts'
import { regionsOf } from './paint-areas.ts'
import { overlaps, repeatNear, type Bounds } from './plane.ts'
import type { Scene } from './scene.ts'

const MAX_UNPLACED = 12

/** The steps of severity, and the intensities and wave fronts while any are in view. */
export function Legend({ scene, view }: { scene: Scene; view: Bounds | undefined }): VNode {
  const { texts } = useLanguage()
  const intensities = useMemo(() => {
    const inView = scene.shaded.filter(({ areas }) =>
      areas.some(({ bounds }) => !view || overlaps(repeatNear(bounds, view), view)),
    )
    return regionsOf(inView).flatMap(({ area }) => area.coverages[0].area?.intensity ?? [])
  }, [scene, view])
  const classesOf = (basis: Intensity['basis']): [string, Intensity][] => [
    ...new Map(intensities.filter((i) => i.basis === basis).map((i) => [shortClassOf(i), i])),
  ]
  return (
    <>
      <ul class="legend steps" aria-label={texts.severity}>
        {STEPS.map((step) => (
          <li key={step} data-tone={step}>
            {texts[step]}
          </li>
        ))}
      </ul>
      {(['observed', 'forecast'] as const).map(
        (basis) =>
          classesOf(basis).length > 0 && (
            <p key={basis} class="legend">
              {fill(texts[basis], { value: '' })}
              {classesOf(basis).map(([name, intensity]) => (
                <span key={name} class="shade" data-shade={shadeOf(intensity)} data-basis={basis}>
                  {name}
                </span>
              ))}
            </p>
          ),
      )}
      {scene.quakes.length > 0 && <p class="legend waves">{texts.waves}</p>}
    </>
  )
}

/** A warning can name its areas and give no shape, or codes whose outlines are not known. */
export function Unplaced({ entries }: { entries: ShownGroup[] }): VNode | null {
  const language = useLanguage()
  const { texts } = language
  if (entries.length === 0) return null
  return (
    <div class="unplaced">
      <small>{joined([texts.ongoing, texts.unplaced])}</small>
      {entries.slice(0, MAX_UNPLACED).map((entry) => {
        const lead = leadOf(entry)
        return (
          <button
            key={entry.id}
            type="button"
            data-tone={lead && toneOf(lead)}
            onClick={() => go({ group: entry.id }, 'step')}
          >
            {labelOf(language, entry)}
          </button>
        )
      })}
      {entries.length > MAX_UNPLACED && (
        <small>{fill(texts.moreReports, { n: entries.length - MAX_UNPLACED })}</small>
      )}
    </div>
  )
}
