/** Taiwan's Central Weather Administration, which gives intensities and waves in parameters. */
import { coast, county } from '../../cwa/areas.ts'
import { intensityProperty, type Area, type GeneratorContext } from '../../sdk/index.ts'
import { codesOf, parameter, parameters, timeIfAny, type Info } from '../alert.ts'
import type { Issuer } from './issuer.ts'

const OWN_PARAMETERS = ['LocalMaxIntensity', 'EventMagnitudeDescription', 'PredictedWaveHeight']

export const taiwan: Issuer = {
  recognises: ({ identifier, infos }) =>
    /^CW[AB]-(EQ|TSU)/.test(identifier) ||
    OWN_PARAMETERS.some((name) => parameters(infos, name).length > 0),

  // A tsunami's bulletins differ by their titles: information, then a warning, then its lifting.
  meaning(info) {
    const title = parameter(info, 'alert_title') ?? info.headline ?? ''
    if (title.includes('解除')) return { ended: 'lifted' }
    if (title.includes('海嘯消息')) return { level: 'statement', isNotice: true }
    return title.includes('海嘯警報') ? { level: 'warning' } : {}
  },

  zones(zones, _, { matter }) {
    // A quake report's areas are its epicentre and a heading for each intensity.
    if (matter === 'earthquake') return zones.filter(({ shapes }) => shapes.length > 0)
    // A tsunami is forecast by coast. The codes are those of the townships along it.
    return zones.map((zone) => ({ ...zone, id: zone.nameIn([]) ?? zone.id, codes: [] }))
  },

  texts: (info) => ({ title: parameter(info, 'alert_title') }),

  area({ name }, info, context) {
    const { t } = context
    const valueOf = (key: string): string | undefined =>
      rowsOf([info], key).find(([place]) => place === name)?.[1]
    const [height, arrival] = [valueOf('PredictedWaveHeight'), valueOf('PredictedArrivalTime')]
    const properties = height
      ? [{ type: 'waveHeight', label: t('waveHeight'), value: height, text: height }]
      : undefined
    return { id: undefined, ...coast(name, context), properties, onset: timeIfAny(arrival) }
  },

  amend({ hazard, location, properties = [] }, { infos }, context) {
    if (hazard !== 'earthquake') return {}
    const areas = countiesOf(infos, context)
    const strongest = areas[0]?.intensity?.text
    const [magnitude, ...others] = properties.filter(({ type }) => type !== 'severity')
    const intensity = strongest ? [intensityProperty(context, 'cwa', strongest)] : []
    return {
      location: parameters(infos, 'EventLocationName')[0] ?? location,
      // This is the agency's reviewed report, and no first estimate.
      accuracy: undefined,
      areas: areas.length > 0 ? areas : undefined,
      properties: magnitude ? [magnitude, ...intensity, ...others] : intensity,
    }
  },
}

/** Reads rows such as `5強;"花蓮縣";Taiwan_Geocode_103;10015`, and gives the strongest first. */
function countiesOf(infos: Info[], context: GeneratorContext): Area[] {
  const counties = rowsOf(infos, 'LocalMaxIntensity').flatMap(
    ([grade = '', name, scheme, code]) => {
      const [, step, half] = /^([0-7])([弱強])?/.exec(grade) ?? []
      if (!step || !name) return []
      const text = step + (half ? (half === '弱' ? '-' : '+') : '')
      const value = Number(step) + (half ? (half === '弱' ? -0.25 : 0.25) : 0)
      const intensity = { scale: 'cwa', basis: 'observed', value, text } as const
      const known = county(name, context)
      const codes = [...(known.codes ?? []), ...(scheme && code ? codesOf(scheme, code) : [])]
      return [{ ...known, codes, severity: context.severity('cwa', text), intensity }]
    },
  )
  return counties.sort((a, b) => b.intensity.value - a.intensity.value)
}

function rowsOf(infos: Info[], name: string): string[][] {
  return parameters(infos, name).map((row) => row.replaceAll('"', '').split(';'))
}
