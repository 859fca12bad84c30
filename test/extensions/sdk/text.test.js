import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { readText } from '../../../extensions/sdk/index.ts'

const TEXT = '{"place":"Taupō 能登 🌋"}'
const utf16 = (text) => Buffer.from(text, 'utf16le')
const declaration = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`
const declared = (encoding, hex) =>
  Buffer.concat([Buffer.from(declaration(encoding)), Buffer.from(hex, 'hex')])

describe('readText', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a BOM', Buffer.from(`\uFEFF${TEXT}`)],
    ['UTF-8 with two BOMs', Buffer.from(`\uFEFF\uFEFF${TEXT}`)],
    ['UTF-16LE', utf16(TEXT)],
    ['UTF-16LE with a BOM', utf16(`\uFEFF${TEXT}`)],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['UTF-16BE with a BOM', utf16(`\uFEFF${TEXT}`).swap16()],
  ])('reads %s', (_, bytes) => {
    expect(readText(bytes)).toBe(TEXT)
  })

  it.each([
    ['Shift_JIS', '926e906b', '地震'],
    ['EUC-JP', 'c3cfbfcc', '地震'],
    ['ISO-2022-JP', '1b2442434f3f4c1b2842', '地震'],
    ['GB2312', 'b5d8d5f0', '地震'],
    ['Big5', 'a661be5f', '地震'],
    ['ISO-8859-1', '53e97565', 'Séue'],
    ['windows-1252', '809394', '€“”'],
  ])('reads the declared encoding %s', (encoding, hex, text) => {
    expect(readText(declared(encoding, hex))).toBe(declaration(encoding) + text)
  })

  it.each(['Shift_JIS', 'ISO-2022-JP', 'ISO-8859-1', 'UTF-16'])(
    'reads a file that was saved again as UTF-8 and still declares %s',
    (encoding) => {
      const text = `${declaration(encoding)}<a>地震</a>`
      expect(readText(Buffer.from(text))).toBe(text)
    },
  )

  it.each([
    ['an undeclared code page', Buffer.from('{"a":"é"}', 'latin1'), 'not valid UTF-8; save it as'],
    ['an unknown encoding', declared('x-made-up', 'ff'), '"x-made-up" is not known'],
    [
      'bytes that the declared encoding lacks',
      declared('Shift_JIS', '81200a'),
      'not valid SHIFT_JIS',
    ],
    ['UTF-8 cut within a character', Buffer.from('{"a":"地').subarray(0, -1), 'breaks off'],
    ['UTF-16 cut within a character', utf16(TEXT).subarray(0, -1), 'breaks off'],
    ['UTF-32LE', Buffer.from('fffe00007b000000', 'hex'), 'UTF-32'],
    ['UTF-32BE', Buffer.from('0000feff0000007b', 'hex'), 'UTF-32'],
    ['gzip', gzipSync(TEXT), 'gzip file; unpack it'],
  ])('refuses %s, and says why', (_, bytes, cause) => {
    expect(() => readText(bytes)).toThrow(cause)
  })

  it.each([
    '<!DOCTYPE html>',
    '\n<HTML lang="en">',
    '<?xml version="1.0"?><!-- a --><!-- b --><html>',
  ])('names an error page that starts with %j', (start) => {
    const page = Buffer.from(`${start}<title> Gateway down </title>`)
    expect(() => readText(page)).toThrow('this is an HTML page ("Gateway down"), not the feed')
  })

  it('quotes no part of a long title, where a key could be cut in two', () => {
    const page = Buffer.from(`<html><title>${'x'.repeat(200)}</title>`)
    expect(() => readText(page)).toThrow('this is an HTML page, not the feed')
  })
})
