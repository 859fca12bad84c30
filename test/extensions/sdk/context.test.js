import { describe, expect, it } from 'vitest'
import { createContext } from '../../../extensions/sdk/context.ts'
import { matchLocale } from '../../../extensions/sdk/index.ts'
import { sharedMessages } from '../../../extensions/sdk/messages.ts'

const contextOf = (messages, presentation, defaultLocale) =>
  createContext({ id: 'x', messages, defaultLocale }, {}, presentation)

describe('matchLocale', () => {
  it.each([
    ['zh-Hant-TW', 'en zh-Hant zh-Hant-TW', 'zh-Hant-TW'],
    ['zh-Hant-TW', 'en zh-Hant-HK zh-Hant', 'zh-Hant'],
    ['zh-Hant-TW', 'en zh zh-Hans', undefined],
    ['zh-TW', 'zh-Hans zh-Hant', 'zh-Hant'],
    ['zh-CN', 'zh-Hant zh-Hans', 'zh-Hans'],
    ['EN', 'fr-CA en-US', 'en-US'],
    ['ja-JP-u-ca-japanese', 'en ja', 'ja'],
    ['fr', 'en ??', undefined],
  ])('serves %s from "%s" with %s', (wanted, offered, expected) => {
    expect(matchLocale(wanted, offered.split(' '))).toBe(expected)
  })
})

describe('the generator context', () => {
  const en = { a: 'en', b: 'en', c: 'en' }
  const words = ({ t }) => ['a', 'b', 'c'].map((key) => t(key))

  it('falls back from zh-Hant-TW to zh-Hant to the default, and says which it used', () => {
    const used = (messages, fallback) =>
      contextOf(messages, { locale: 'zh-Hant-TW' }, fallback).locale
    expect(used({ en, 'zh-Hant': en, 'zh-Hant-TW': en })).toBe('zh-Hant-TW')
    expect(used({ en, 'zh-Hant': en })).toBe('zh-Hant')
    expect(used({ en, 'zh-Hans': en, ja: en }, 'ja')).toBe('ja')
    expect(used({ ja: en, en })).toBe('ja')
    expect(used(undefined)).toBe('en')
  })

  it('falls back in the same steps for each message', () => {
    const messages = { en, 'zh-Hant': { a: 'Hant', b: 'Hant' }, 'zh-Hant-TW': { a: 'TW' } }
    expect(words(contextOf(messages, { locale: 'zh-Hant-TW' }))).toEqual(['TW', 'Hant', 'en'])
  })

  it("puts an embedder's messages ahead of the extension's, at each step", () => {
    const messages = { x: { 'ja-JP': { a: 'theirs' }, en: { b: 'theirs', c: 'theirs' } } }
    const context = contextOf({ en, ja: { a: 'ja', b: 'ja' } }, { locale: 'ja-JP', messages })
    expect(words(context)).toEqual(['theirs', 'ja', 'theirs'])
  })

  it('fills in values once, and names a message that is missing', () => {
    const { t } = contextOf({ en: { a: '{x} {y} {z} {constructor}' } })
    expect(t('a', { x: 0, y: '{x}$&' })).toBe('0 {x}$& {z} {constructor}')
    expect(() => t('toString')).toThrow('there is no message "toString" in en')
  })

  it('has every shared message in every locale', () => {
    for (const texts of Object.values(sharedMessages)) {
      expect(Object.keys(texts)).toEqual(Object.keys(sharedMessages.en))
    }
  })

  it('writes numbers as the reader does, whatever the language of the messages', () => {
    const { number } = contextOf({ en }, { locale: 'de' })
    expect([number(5, 1), number(1234.567), number(-0.01, 0)]).toEqual(['5,0', '1.234,57', '0'])
  })

  it('names a place as the embedder does, else as the feed does, else by its position', () => {
    const nameLocation = ({ lat }, locale) => (lat > 0 ? `north in ${locale}` : undefined)
    const context = contextOf({ en }, { nameLocation })
    const places = [
      { lat: 1, lon: 2, name: 'A' },
      { lat: -1, lon: 2, name: 'B' },
      { lat: -1, lon: -2.5, name: '' },
    ]
    expect(places.map(context.nameLocation)).toEqual(['north in en', 'B', '1.00°S 2.50°W'])
  })

  it("asks the embedder's severity scheme first, and keeps its 0", () => {
    const { severity } = contextOf(
      { en },
      { severity: (scale) => (scale === 'jma' ? 0 : undefined) },
    )
    expect([severity('jma', '7'), severity('cwa', '7')]).toEqual([0, 1.25])
  })
})
