import { describe, expect, it } from 'vitest'
import { parseXml, readXml } from '../../../extensions/sdk/index.ts'

const read = (text) => readXml(Buffer.from(text))
const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)

describe('readXml', () => {
  it('finds elements by local name, with their text trimmed', () => {
    const root = read(`\r\n<?xml version="1.0"?><q:a xmlns:q="urn:q">
      <q:b><c> 1 &lt; <![CDATA[<2>]]> &#x5730; </c></q:b><b><c>3</c><d/></b></q:a>`)
    expect(root.name).toBe('a')
    expect(root.all('b/c').map(({ content }) => content)).toEqual(['1 < <2> 地', '3'])
    expect([root.text('b/d'), root.first('c')]).toEqual([undefined, undefined])
    expect(() => root.need('b/d')).toThrow('b/d is missing')
  })

  it('follows a path past a branch that lacks its end, and matches whole names', () => {
    const root = read('<a><b><cd>0</cd></b><bc><c>0</c></bc><b><c>1</c><c>2</c></b></a>')
    expect([root.text('b/c'), root.all('b/c').length]).toEqual(['1', 2])
  })

  it('lets neither a namespace nor a prefixed attribute replace a plain one', () => {
    const root = read('<a type="Mw" xsi:type="float" xmlns:unit="urn:u" xml:lang="ja"/>')
    expect(root.attributes).toEqual({ type: 'Mw', lang: 'ja' })
  })

  it('refuses a document wherever it is cut', () => {
    const whole = Buffer.from('<?xml version="1.0"?><a b="c"><d>地震</d><!-- e --></a>')
    for (let length = 1; length < whole.length; length++) {
      expect(() => readXml(whole.subarray(0, length))).toThrow(/not valid XML|breaks off/)
    }
  })

  it.each([
    ['', 'the message is empty'],
    ['{"a":1}', 'this is not XML'],
    ['<a></b>', 'not valid XML: 1:7'],
    ['<a/><a/>', 'only one root'],
  ])('refuses %j', (text, cause) => {
    expect(() => read(text)).toThrow(cause)
  })

  it('expands no entity that a document defines', () => {
    const levels = Array.from(
      { length: 9 },
      (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
    )
    const doctype = `<!DOCTYPE a [<!ENTITY e0 "x">${levels.join('')}<!ENTITY f SYSTEM "other.xml">]>`
    for (const root of ['<a>&e9;</a>', '<a b="&e9;"/>', '<a>&f;</a>', '<a>&constructor;</a>']) {
      expect(() => read(doctype + root)).toThrow('undefined entity')
    }
    expect(read(`${doctype}<a>plain</a>`).content).toBe('plain')
  })

  it('caps the depth and the number of elements', () => {
    expect(read(nested(64)).name).toBe('a')
    for (const depth of [65, 200_000])
      expect(() => read(nested(depth))).toThrow('limit of 64 levels')
    expect(() => read(`<a>${'<b/>'.repeat(500_000)}</a>`)).toThrow('limit of 500000 elements')
  })
})

describe('parseXml', () => {
  it('gives way during a long document, splits no character, and leaves out what it is told to', () => {
    const text = '🌋'.repeat(40_000)
    const parsing = parseXml(Buffer.from(`<a>${text}<pick>x<b/></pick><b/></a>`), ['pick'])
    let turns = 0
    let step
    while (!(step = parsing.next()).done) turns++
    expect(turns).toBeGreaterThan(1)
    expect(step.value).toMatchObject({ content: text, children: [{ name: 'b' }] })
  })

  it('shows `take` each whole element, and keeps only those that it leaves', () => {
    const taken = []
    const take = (element, parent) =>
      element.name === 'item' && taken.push(`${parent.name} ${element.text('n')}`) > 0
    const xml = '<a><item><n>1</n></item><b><item><n>2</n></item></b><pick><item/></pick></a>'
    const parsing = parseXml(Buffer.from(xml), { skip: ['pick'], take })
    let step
    while (!(step = parsing.next()).done);
    expect(taken).toEqual(['a 1', 'b 2'])
    expect(step.value.children).toMatchObject([{ name: 'b', children: [] }])
  })

  it('reads a long document alike however it was saved', () => {
    const text = '地震 é'.repeat(9_000)
    const xml = `<?xml version="1.0"?><a>${text}</a>`
    const utf16 = Buffer.from(xml, 'utf16le')
    for (const saved of [xml, `\uFEFF${xml}`, ' '.repeat(20_000) + xml, utf16])
      expect(read(saved).content).toBe(text)
    const damaged = Buffer.from(xml).fill(0xff, 50_000, 50_001)
    expect(() => read(damaged)).toThrow('not valid UTF-8')
    expect(() => read(`<html><title>Busy</title>${text}</html>`)).toThrow('HTML page ("Busy")')
  })
})
