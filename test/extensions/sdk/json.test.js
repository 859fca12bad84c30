import { describe, expect, it } from 'vitest'
import {
  loose,
  parseJson,
  readEach,
  readItems,
  readJson,
  readJsonValues,
  z,
} from '../../../extensions/sdk/index.ts'

const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth)
const shown = (items) => [...items].map((item) => (item instanceof Error ? item.message : item))
const values = (input) =>
  shown(readJsonValues(Buffer.from(input))).map((item) => item.value ?? item)

describe('parseJson', () => {
  const items = Array.from({ length: 9000 }, (_, n) => ({ n, text: '],"\\', list: [n, { n }] }))
  const document = { before: [1], 'a "list"': items, after: items.slice(0, 5000) }
  const parse = (text) => {
    const parsing = parseJson(Buffer.from(text))
    for (let turns = 0; ; turns++) {
      const { done, value } = parsing.next()
      if (done) return { value, turns }
    }
  }

  it.each([
    ['compact', JSON.stringify(document)],
    ['indented', JSON.stringify(document, undefined, 2)],
    ['that is a list of lists', JSON.stringify(['0', items])],
  ])('reads a large document %s as JSON.parse does, in many turns', (_, text) => {
    const { value, turns } = parse(text)
    expect(JSON.stringify(value)).toBe(JSON.stringify(JSON.parse(text)))
    expect(turns).toBeGreaterThan(5)
  })

  it('refuses a fault in any piece, with its place in the whole', () => {
    const text = JSON.stringify(document)
    const at = text.indexOf('{"n":8000')
    expect(() => parse(`${text.slice(0, at)}1 ${text.slice(at)}`)).toThrow(`position ${at + 2}`)
    expect(() => parse(text.slice(0, -1))).toThrow('not valid JSON')
  })
})

describe('readJson', () => {
  it('refuses a document wherever it is cut', () => {
    const whole = Buffer.from('{"a":[1,{"b":"地震\\n"}],"c":null}')
    for (let length = 1; length < whole.length; length++) {
      expect(() => readJson(whole.subarray(0, length))).toThrow(/not valid JSON|breaks off/)
    }
    expect(() => readJson(Buffer.from(' \r\n'))).toThrow('the message is empty')
  })

  it('caps the depth, and does not count brackets in strings', () => {
    expect(readJson(Buffer.from(nested(512)))).toHaveLength(1)
    expect(() => readJson(Buffer.from(nested(513)))).toThrow('limit of 512 levels')
    expect(() => readJson(Buffer.from('{"a":'.repeat(200_000)))).toThrow('limit of 512 levels')
    const text = `"${'['.repeat(2_000)}`
    expect(readJson(Buffer.from(JSON.stringify([text])))).toEqual([text])
  })

  it.each(['SECRET', `{"padding":"${'x'.repeat(50)}","key":SECRET}`])(
    'does not quote %s',
    (text) => {
      expect(() => readJson(Buffer.from(text))).toThrow(/^not valid JSON: Unexpected token 'S'$/)
    },
  )
})

describe('readJsonValues', () => {
  const two = [{ a: 1 }, { a: 2 }]

  it.each([
    ['an array', '[{"a":1},{"a":2}]'],
    ['lines', '{"a":1}\n{"a":2}'],
    ['lines with CRLF, blanks and indents', '\r\n  {"a":1} \r\n\r\n\t{"a":2}\r\n'],
    ['lines with CR', '{"a":1}\r{"a":2}\r'],
    ['files with BOMs, joined', '\uFEFF{"a":1}\n\uFEFF{"a":2}\n'],
    ['lines that a formatter has indented', '{\r\n  "a": 1\r\n}\r\n\r\n{\r\n  "a": 2\r\n}\r\n'],
  ])('reads %s', (_, text) => {
    expect(values(text)).toEqual(two)
  })

  it('takes a blank message for no values', () => {
    expect(values(' \n\n')).toEqual([])
  })

  it.each([
    ['rubbish', 'oops', 'not valid JSON'],
    ['a cut line', '{"a":"', 'not valid JSON'],
    ['a lone brace', '{', 'not valid JSON'],
    ['a deep line', nested(5_000), 'the JSON is nested deeper'],
    ['a line in a code page', '{"a":"é"}', 'the text is not valid UTF-8'],
  ])('loses only the line that is %s', (_, line, cause) => {
    expect(values(Buffer.from(`{"a":1}\n\n${line}\n{"a":2}\n`, 'latin1'))).toEqual([
      two[0],
      expect.stringContaining(`line 3: ${cause}`),
      two[1],
    ])
  })

  it('keeps the whole lines of UTF-16 that is cut within a character', () => {
    const cut = Buffer.from('\uFEFF{"a":1}\n{"a":2}', 'utf16le').subarray(0, -3)
    expect(values(cut)).toEqual([two[0], expect.stringMatching(/^line 2: .*breaks off/)])
  })

  it('names the first line of an indented value that is broken', () => {
    expect(values('{\n "a": 1\n}\n{\n "a": ?\n}\n{\n "a": 2\n}\n{\n "a"')).toEqual([
      two[0],
      expect.stringContaining('line 4: not valid JSON'),
      two[1],
      expect.stringContaining('line 10: not valid JSON'),
    ])
  })

  it.each(['[\n  {"a":1},\n  {"a":2}\n', '{\n  "list": [\n    {"a":1}\n'])(
    'does not take the inside of the cut document %j for lines',
    (text) => {
      expect(() => values(text)).toThrow('not valid JSON')
    },
  )
})

describe('items', () => {
  it('names a bad item by its id, else by its place', () => {
    const read = (item) => {
      if (item?.ok) return 'event'
      throw new Error('bad')
    }
    expect(shown(readEach([{ id: 'x' }, null, { ok: true }], read))).toEqual([
      'item x: bad',
      'item 2: bad',
      'event',
    ])
  })

  it('names the line and the field that fail a schema', () => {
    const items = readItems(z.object({ a: z.number() }), readJsonValues(Buffer.from('{}\n{"a":1}')))
    expect(shown(items)).toEqual(['line 1: a: is missing', { a: 1 }])
  })

  it('never makes 0 of a loose number that is odd', () => {
    const read = (value) => loose.number(-90, 90).parse(value)
    expect([0, '-7.5', ' 3 '].map(read)).toEqual([0, -7.5, 3])
    expect(new Set([null, '', ' ', '-', false, [], '0x1', 91].map(read))).toEqual(
      new Set([undefined]),
    )
  })
})
