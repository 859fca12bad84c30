import fc from 'fast-check'

const ODD_VALUES = [
  undefined,
  null,
  true,
  0,
  -1,
  1e308,
  '',
  ' ',
  'x',
  'constructor',
  '9'.repeat(400),
  [],
  [null],
  [[]],
  {},
  { toString: null },
]
const ODD_TEXTS = [
  '',
  ' ',
  'x',
  '-1',
  '1e999',
  'NaN',
  'constructor',
  '__proto__',
  '9'.repeat(400),
  '9999-12-31T23:59:59Z',
  '<x/>',
]

/** An even spread over the message: fast-check's own numbers favour the ends of their range. */
const place = fc.noBias(fc.nat(1_000_000))
const pick = (list, at) => list[at % list.length]
const edits = (values) =>
  fc.array(fc.tuple(place, fc.noBias(fc.constantFrom(...values))), { minLength: 1, maxLength: 3 })

/** Arbitraries of a message with one kind of damage, by the name of that kind. */
export function damaged(bytes) {
  const text = bytes.toString()
  return {
    cut: place.map((at) => bytes.subarray(0, at % bytes.length)),
    'bytes flipped': edits([1, 2, 4, 8, 16, 32, 64, 128]).map((flips) => {
      const copy = Buffer.from(bytes)
      for (const [at, bit] of flips) copy[at % copy.length] ^= bit
      return copy
    }),
    'fields dropped or retyped': (/^\s*[[{]/.test(text)
      ? edits([...ODD_VALUES, ...ODD_TEXTS]).map((list) => editJson(text, list))
      : edits([undefined, undefined, undefined, ...ODD_TEXTS]).map((list) =>
          list.reduce(editText, text),
        )
    ).map((edited) => Buffer.from(edited)),
  }
}

function editJson(text, list) {
  const documents = (/^\{.*\}\n\{/.test(text) ? text.trim().split('\n') : [text]).map((each) =>
    JSON.parse(each),
  )
  for (const [at, value] of list) {
    const [parent, key] = pick(fieldsOf(documents), at)
    parent[key] = structuredClone(value)
  }
  return documents.map((document) => JSON.stringify(document)).join('\n')
}

function fieldsOf(value) {
  if (typeof value !== 'object' || value === null) return []
  return Object.keys(value).flatMap((key) => [[value, key], ...fieldsOf(value[key])])
}

/** Replaces or drops an XML element's content, an attribute, or a cell of a table. */
function editText(text, [at, value]) {
  const isXml = text.trimStart().startsWith('<')
  const fields = [
    ...text.matchAll(
      isXml
        ? /(?=(<([\w:]+)(?: [^>]*[^>/])?>)([^]*?)(<\/\2>))|(?=( ([\w:]+)=")([^"]*)("))/g
        : /(?=(\|)()([^|\n]*)())/g,
    ),
  ]
  if (fields.length === 0) return text
  const field = pick(fields, at)
  const [open, , content, close] = field.slice(1).filter((part) => part !== undefined)
  const end = field.index + open.length + content.length + close.length
  return (
    text.slice(0, field.index) + (value === undefined ? '' : open + value + close) + text.slice(end)
  )
}
