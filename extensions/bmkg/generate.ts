import { intensityProperty, quakeReport } from '../sdk/index.ts'
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import type { BmkgEvent } from './event.ts'
import { groupKeysOf, unitKeysOf } from './keys.ts'

export const messages = {
  en: {
    name: 'Meteorology, Climatology and Geophysics Agency of Indonesia',
    feltQuake: 'Felt earthquake',
    felt: 'Felt at',
    potential: 'Tsunami potential',
    tsunami: 'Tsunami',
    warning: 'possible',
    none: 'not expected',
  },
  ja: {
    name: 'インドネシア気象気候地球物理庁',
    feltQuake: '有感地震',
    felt: '有感地点',
    potential: '津波の可能性',
    tsunami: '津波',
    warning: 'おそれあり',
    none: '心配なし',
  },
  'zh-Hans': {
    name: '印度尼西亚气象、气候和地球物理局',
    feltQuake: '有感地震',
    felt: '有感地点',
    potential: '可能引发海啸',
    tsunami: '海啸',
    warning: '可能发生',
    none: '预计不会发生',
  },
  'zh-Hant': {
    name: '印尼氣象、氣候與地球物理局',
    feltQuake: '有感地震',
    felt: '有感地點',
    potential: '可能引發海嘯',
    tsunami: '海嘯',
    warning: '可能發生',
    none: '預計不會發生',
  },
}

/** The files never end a tsunami potential, so it is taken to run out this long after the quake. */
const POTENTIAL_MS = 6 * 3_600_000

const NUMERALS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII']

export function generate(event: BmkgEvent, context: GeneratorContext): Report[] {
  const { t } = context
  const { row, quake: quakeKey, clearing } = unitKeysOf(event)
  const grade = gradeOf(event.potential)
  const quake = quakeReport(
    context,
    { catalog: 'bmkg', ...event },
    {
      title: t(event.list === 'felt' ? 'feltQuake' : 'earthquake'),
      authority: 'BMKG',
      timeZone: 'Asia/Jakarta',
      locationSpecificity: 3,
      description: event.potential,
      groupKeys: groupKeysOf(event),
      properties: [
        ...feltProperties(event.felt, context),
        ...(grade === 'none' ? [tsunamiProperty(grade, context)] : []),
      ],
    },
  )
  // With a date, it stays out of the order of arrival that ranks the other rows.
  if (event.superseded) return [{ ...quake, unitKeys: [row], issuedAt: event.time }]
  if (grade !== 'warning') return [{ ...quake, unitKeys: [row, clearing] }]
  return [
    { ...quake, unitKeys: [quakeKey] },
    {
      ...quake,
      title: t('potential'),
      hazard: 'tsunami',
      invalidatedAt: new Date(Date.parse(event.time) + POTENTIAL_MS).toISOString(),
      endAssumed: true,
      unitKeys: [row],
      properties: [tsunamiProperty(grade, context), ...(quake.properties ?? [])],
    },
  ]
}

/** The denial has the word "tsunami" too, and a third wording says only that the quake was felt. */
function gradeOf(potential = ''): 'none' | 'warning' | undefined {
  if (!/tsunami/i.test(potential)) return undefined
  return /\b(tidak|tdk|berakhir)\b/i.test(potential) ? 'none' : 'warning'
}

function tsunamiProperty(grade: 'none' | 'warning', { t, severity }: GeneratorContext): Property {
  return {
    type: 'tsunami',
    label: t('tsunami'),
    value: grade,
    text: t(grade),
    severity: severity('tsunami', grade),
  }
}

/** Only the numerals ahead of a place count, since its name may have one too, as in "IV Koto". */
function feltProperties(felt: string | undefined, context: GeneratorContext): Property[] {
  if (felt === undefined) return []
  const places = felt.split(',').map((place) => place.trim().replace(/\s+/g, ' '))
  const text = places.join(', ')
  const listed: Property = { type: 'felt', label: context.t('felt'), value: text, text }
  const strongest = places
    .flatMap((place) => /^([IVX]+)(?: ?[-–] ?([IVX]+))?\b/.exec(place)?.slice(1) ?? [])
    .reduce((highest, numeral) => Math.max(highest, NUMERALS.indexOf(numeral) + 1), 0)
  return strongest > 0 ? [intensityProperty(context, 'mmi', strongest), listed] : [listed]
}
