import { expect, test } from 'vitest'
import { jma } from '../../extensions/index.ts'
import { AREA_NAMES, codeOf } from '../../extensions/jma/codes.ts'
import { englishPhrases, englishText } from '../../extensions/jma/english/phrases.ts'
import { areaName, localName } from '../../extensions/jma/names.ts'
import { corpusFiles, describeCorpus, readCorpus, replayCorpus } from '../support/corpus.js'

const JAPANESE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]/u

test.each([
  ['石川県能登地方', 'Noto, Ishikawa'],
  ['東京湾内湾', 'Tokyo Bay'],
  ['福島県沖', 'Off Fukushima'],
  ['青森県津軽北部', 'Northern Tsugaru, Aomori'],
  ['根室半島南東沖', 'Southeast of the Nemuro Peninsula, Hokkaido'],
  ['北海道太平洋沿岸東部', 'Eastern Pacific coast of Hokkaido'],
  ['京都府南部', 'Southern Kyoto'],
  ['中国地方', 'Chugoku'],
  ['中国東北部', 'Northeastern China'],
  ['霧島山（新燃岳）', 'Mount Kirishima (Shinmoedake)'],
  ['ロシア、カムチャツカ半島東岸', 'East coast of the Kamchatka Peninsula, Russia'],
  ['範例岳', '範例岳'],
  ['宮城県範例北部', '宮城県範例北部'],
])('%s is %s in English', (name, english) => {
  expect(localName(name, 'en')).toBe(english)
})

test('a code is named for the reader, by its own scheme', () => {
  expect(areaName('jma.coast:350', 'de')).toBe('Toyama')
  expect(areaName('jma.region:350', 'zh-Hant')).toBe('東京都２３区')
  expect(areaName('jma.coast:999', 'en')).toBeUndefined()
  expect(codeOf('jma.region', { name: '東京都23区' })).toBe('jma.region:350')
})

test('fixed sentences are translated, and no others', () => {
  const text =
    '大津波警報・津波警報に切り替えました。 ただちに避難してください。\n＜津波注意報＞\n範例です。'
  const english = 'Changed to: major tsunami warning and tsunami warning. Evacuate now.'
  expect(englishText(text)).toBe(`${english}\nTsunami advisory:\n範例です。`)
  expect(englishPhrases(text)).toBe(`${english} Tsunami advisory:`)
  expect(englishPhrases('範例の町ではただちに避難してください。')).toBeUndefined()
})

describeCorpus("JMA's names", () => {
  const rows = () =>
    String(readCorpus('places/jma-names.csv'))
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','))

  test('every name gets Latin letters', () => {
    const names = rows().map(([, , name]) => localName(name, 'en'))
    expect(names).toHaveLength(863)
    expect(names.filter((name) => !/^[A-Z][\w ,'()-]+$/.test(name))).toEqual([])
  })

  test("the codes are the agency's, and no two areas share an English name", () => {
    const listed = new Map(rows().map(([table, code, name]) => [`jma.${table}:${code}`, name]))
    expect([...AREA_NAMES].filter(([code, name]) => listed.get(code) !== name)).toEqual([])
    const names = [...AREA_NAMES.keys()].map((code) => code.slice(0, 7) + areaName(code, 'en'))
    expect(new Set(names).size).toBe(188 + 66)
  })

  test('an English reader finds no Japanese in a telegram but its free text', async () => {
    const { reports } = await replayCorpus(corpusFiles('jma').map((file) => [jma(), file]))
    const words = reports
      .flatMap((report) => [report, ...(report.areas ?? [])])
      .flatMap(({ title, name, location, headline, instruction, properties = [] }) =>
        [title, name, location, headline, instruction].concat(properties.map(({ text }) => text)),
      )
    expect([...new Set(words.filter((word) => JAPANESE.test(word)))]).toEqual([])
  })
})
