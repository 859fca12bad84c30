/** Taiwan's counties and tsunami zones, which the agency gives only by name. */
import type { Area, GeneratorContext } from '../sdk/index.ts'

type Table = ReadonlyMap<string, [code: string, english: string]>

/** The codes are those of ISO 3166-2, without `TW-`. */
const COUNTIES: Table = new Map([
  ['基隆市', ['KEE', 'Keelung']],
  ['臺北市', ['TPE', 'Taipei']],
  ['新北市', ['NWT', 'New Taipei']],
  ['桃園市', ['TAO', 'Taoyuan']],
  ['新竹市', ['HSZ', 'Hsinchu City']],
  ['新竹縣', ['HSQ', 'Hsinchu County']],
  ['苗栗縣', ['MIA', 'Miaoli']],
  ['臺中市', ['TXG', 'Taichung']],
  ['彰化縣', ['CHA', 'Changhua']],
  ['南投縣', ['NAN', 'Nantou']],
  ['雲林縣', ['YUN', 'Yunlin']],
  ['嘉義市', ['CYI', 'Chiayi City']],
  ['嘉義縣', ['CYQ', 'Chiayi County']],
  ['臺南市', ['TNN', 'Tainan']],
  ['高雄市', ['KHH', 'Kaohsiung']],
  ['屏東縣', ['PIF', 'Pingtung']],
  ['宜蘭縣', ['ILA', 'Yilan']],
  ['花蓮縣', ['HUA', 'Hualien']],
  ['臺東縣', ['TTT', 'Taitung']],
  ['澎湖縣', ['PEN', 'Penghu']],
  ['金門縣', ['KIN', 'Kinmen']],
  ['連江縣', ['LIE', 'Lienchiang']],
])

const COASTS: Table = new Map([
  ['北部沿海地區', ['north', 'North coast of Taiwan']],
  ['東北沿海地區', ['northeast', 'Northeast coast of Taiwan']],
  ['東部沿海地區', ['east', 'East coast of Taiwan']],
  ['東南沿海地區', ['southeast', 'Southeast coast of Taiwan']],
  ['西南沿海地區', ['southwest', 'Southwest coast of Taiwan']],
  ['海峽沿海地區', ['strait', 'Taiwan Strait coast']],
])

/** The names of the counties and coasts, by whole code. */
export const CWA_AREAS: ReadonlyMap<string, { zh: string; en: string }> = new Map(
  Object.entries({ 'cwa.county': COUNTIES, 'cwa.coast': COASTS }).flatMap(([scheme, table]) =>
    [...table].map(([zh, [code, en]]) => [`${scheme}:${code}`, { zh, en }] as const),
  ),
)

export function county(name: string, { locale }: GeneratorContext): Area {
  return identify('cwa.county', COUNTIES, name, locale) ?? { name, id: name }
}

/** A zone that we do not know, or that is not named, may be any of them. */
export function coast(name: string | undefined, { locale, t }: GeneratorContext): Area {
  return (
    identify('cwa.coast', COASTS, name ?? '', locale) ?? {
      name: name ?? t('allCoasts'),
      id: name ?? 'all',
      codes: [...COASTS.values()].map(([code]) => `cwa.coast:${code}`),
    }
  )
}

function identify(scheme: string, table: Table, name: string, locale: string): Area | undefined {
  const [code, english = name] = table.get(name.replace('台', '臺')) ?? []
  if (code === undefined) return undefined
  return { name: /^(zh|ja)\b/.test(locale) ? name : english, codes: [`${scheme}:${code}`] }
}
