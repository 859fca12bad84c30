import type { Property } from '../../machines/report.ts'
import type { GeneratorContext } from './context.ts'

/**
 * The property `magnitude`. `undefined` is shown as unknown.
 *
 * @param detail `type` is the agency's, such as `Mw`. `above` says that the value is a lower bound.
 */
export function magnitudeProperty(
  { t, number, severity }: GeneratorContext,
  value: number | undefined,
  detail: { type?: string; above?: boolean } = {},
): Property {
  const label = t('magnitude')
  if (!isKnown(value)) return { type: 'magnitude', label, value: null, text: t('unknown') }
  const text = detail.above ? t('above', { value: number(value) }) : number(value, 1)
  const grade = severity('magnitude', value)
  return detail.type
    ? { type: 'magnitude', label, value, text, condition: detail.type, severity: grade }
    : { type: 'magnitude', label, value, text, severity: grade }
}

/** The property `depth`, in kilometres. `undefined` is shown as unknown. */
export function depthProperty({ t, number }: GeneratorContext, km: number | undefined): Property {
  const label = t('depth')
  if (!isKnown(km)) return { type: 'depth', label, value: null, text: t('unknown') }
  const text = t('kilometres', { value: number(Math.round(km * 10) / 10) })
  return { type: 'depth', label, value: km, text }
}

const ROMAN = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII']

/**
 * The property `intensity.<scale>`: the strongest shaking. `undefined` is shown as unknown.
 *
 * @param value A step such as `5-` for `jma` and `cwa`; a number for `china` and `mmi`.
 */
export function intensityProperty(
  { t, number, severity }: GeneratorContext,
  scale: 'jma' | 'cwa' | 'china' | 'mmi',
  value: string | number | undefined,
  detail: { orMore?: boolean } = {},
): Property {
  const type = `intensity.${scale}`
  if (!isKnown(value)) return { type, label: t(type), value: null, text: t('unknown') }
  const roman = scale === 'mmi' ? ROMAN[Math.round(Number(value)) - 1] : undefined
  const text = roman ?? (typeof value === 'number' ? number(value) : value)
  const property: Property = { type, label: t(type), value, text, severity: severity(scale, value) }
  if (detail.orMore) property.condition = t('orMore')
  return property
}

/** `NaN` is what a feed's odd text becomes, and must not cost the report. */
function isKnown<Value>(value: Value | undefined): value is Value {
  return value !== undefined && !Number.isNaN(value)
}
