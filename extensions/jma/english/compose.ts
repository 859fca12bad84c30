/** Puts the agency's place names into English, part by part. */
import { pairsOf, WORDS } from './words.ts'

/** Longer than any of the agency's names. It bounds the work on one that is not. */
const MAX_NAME_LENGTH = 40

const DIRECTIONS = new Map(
  pairsOf(`北 north; 南 south; 東 east; 西 west; 北東 northeast; 東北 northeast; 北西 northwest;
    南東 southeast; 南西 southwest`),
)

const PARTS = new Map([
  ...[...DIRECTIONS].map(([word, english]) => [word, `${english}ern`] as const),
  ...pairsOf(`中 central; 中北 north-central; 中南 south-central; 中東 east-central;
    中西 west-central; 中・西 central and western`),
])

const FEATURES = new Map(
  pairsOf(`湾 Bay; 半島 Peninsula; 諸島 Islands; 列島 Islands; 群島 Islands; 海峡 Strait;
    水道 Channel; 灘 Sea; 海山 Seamount; 火山群 volcanoes`),
)

const ZONES = new Map(
  pairsOf(
    '沿岸 coast of; 内陸 inland; 平野部 plains of; 山沿い mountains of; 付近 near; 近海 near; 沖 off',
  ),
)

const anyOf = (table: Map<string, string>): string => `(${[...table.keys()].join('|')})`
const PREFECTURE = '(北海道|東京(?=都)|京都(?=府)|大阪(?=府)|.{2,3}(?=県))[都府県]?'

/** Builds the English from a pattern's groups. `name` translates a group that is itself a name. */
type Wording = (groups: string[], name: (part: string | undefined) => string) => string

/** A name reads from its end, so the first pattern that fits decides. */
const RULES = (
  [
    ['(.+?)、(.+)', ([land, part], name) => `${name(part)}, ${name(land)}`],
    ['(.+?)\\((.+)\\)', ([whole, part], name) => `${name(whole)} (${name(part)})`],
    ['(.+)(?:地方|支庁)', ([place], name) => name(place)],
    [
      `(.+?)${anyOf(DIRECTIONS)}(?:方?沖|方)`,
      ([place, way = ''], name) => `${DIRECTIONS.get(way)} of ${withArticle(name(place))}`,
    ],
    [
      `(.+?)${anyOf(DIRECTIONS)}岸`,
      ([place, way = ''], name) => `${DIRECTIONS.get(way)} coast of ${withArticle(name(place))}`,
    ],
    [
      '(.+?)(太平洋|日本海|瀬戸内海|宇和海|天草灘|豊後水道)沿岸',
      ([place, sea], name) => `${name(sea)} coast of ${name(place)}`,
    ],
    [
      `(.+)${anyOf(ZONES)}`,
      ([place, zone = ''], name) => `${ZONES.get(zone)} ${withArticle(name(place))}`,
    ],
    [`(.+?)${anyOf(PARTS)}部`, ([place, part = ''], name) => `${PARTS.get(part)} ${name(place)}`],
    [
      `${PREFECTURE}(.*)`,
      ([prefecture, part], name) => {
        if (!part) return name(prefecture)
        return part === prefecture ? `${name(part)} area` : `${name(part)}, ${name(prefecture)}`
      },
    ],
    ['(.+?)・(.+)', ([first, second], name) => `${name(first)} and ${name(second)}`],
    [
      `(.+)${anyOf(FEATURES)}`,
      // The feature follows the name itself, as in "Ishikari Bay, Hokkaido".
      ([place, kind = ''], name) => name(place).replace(/(?=,|$)/, ` ${FEATURES.get(kind)}`),
    ],
  ] satisfies [string, Wording][]
).map(([pattern, wording]) => ({ pattern: new RegExp(`^${pattern}$`), wording }))

/** These read otherwise than their parts. 中国 alone is the district, and with a direction China. */
const EXCEPTIONS = new Map(
  pairsOf(
    '中国 Chugoku; 中国地方 Chugoku; 長崎県西方 Western Nagasaki; 南極付近 Antarctic; 北極付近 Arctic',
  ),
)

/** A name in English, or `undefined` if any part of it is unknown. */
export function englishName(japanese: string): string | undefined {
  if (japanese.length > MAX_NAME_LENGTH) return undefined
  const name = japanese.normalize('NFKC').replace(/\s/g, '')
  const english = EXCEPTIONS.get(name) ?? compose(name)
  return english && english.charAt(0).toUpperCase() + english.slice(1)
}

function compose(name: string): string | undefined {
  const word = WORDS.get(name) ?? countryOf(name)
  if (word !== undefined) return word
  for (const { pattern, wording } of RULES) {
    const groups = pattern.exec(name)?.slice(1)
    if (!groups) continue
    let isKnown = true
    const english = wording(groups, (part = '') => {
      const translated = compose(part)
      isKnown &&= translated !== undefined
      return translated ?? ''
    })
    return isKnown ? english : undefined
  }
  return undefined
}

function withArticle(name: string): string {
  return /^[^,]*(Peninsula|Islands|Philippines|Inland Sea|Sea of \w+)(,|$)/.test(name)
    ? `the ${name}`
    : name
}

let countries: Map<string | undefined, string | undefined> | undefined

/** The table is built when a name first needs it, since that takes some milliseconds. */
function countryOf(name: string): string | undefined {
  if (!/^(\p{Script=Katakana}|ー)+(諸島)?$|^(中国|台湾|韓国|北朝鮮)$/u.test(name)) return undefined
  if (!countries) {
    const [japanese, english] = ['ja', 'en'].map(
      (locale) => new Intl.DisplayNames(locale, { type: 'region', fallback: 'none' }),
    )
    const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'.split('')
    const codes = letters.flatMap((first) => letters.map((second) => first + second))
    countries = new Map(codes.map((code) => [japanese?.of(code), english?.of(code)]))
  }
  return countries.get(name)
}
