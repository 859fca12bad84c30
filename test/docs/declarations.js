/** Reads what the built package declares. */
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseSync } from 'vite'

/** Users pass these on as they get them, so their members are not public. */
const OPAQUE = ['Store', 'Cluster', 'Lineage', 'InternalEvent', 'FeedSnapshot']

/**
 * Users cannot name a type that is not exported, so it may be renamed or have its members moved to
 * a base. The list keeps them where they were released, by the type that has them now.
 */
const LISTED_AS = { NotificationBase: 'Told' }
const LISTED_WITH = { NotifyRule: ['Outputs'], Requests: ['RequestOptions'] }

/** Each name that an entry point exports, with its declaration unless that is another package's. */
export function exportsOf(file) {
  return parse(file)
    .body.filter(({ type }) => type === 'ExportNamedDeclaration')
    .flatMap((node) => [...node.specifiers.map(({ exported }) => exported), idOf(node.declaration)])
    .filter(Boolean)
    .map(({ name }) => ({ name, declaration: find(file, name) }))
}

/** Adds a line on the declaration, and on each type of ours that it mentions. */
export function outline(declaration, lines = new Set()) {
  const { file, name, node } = declaration
  const isOpaque = OPAQUE.includes(name)
  const moved = (LISTED_WITH[name] ?? []).map((other) => find(file, other).node)
  const line = `${LISTED_AS[name] ?? name}: ${isOpaque ? 'opaque' : namesIn([node, ...moved]).join(', ')}`
  if (lines.has(line)) return lines
  lines.add(line)
  for (const child of isOpaque ? [] : descendantsOf(node)) {
    const reference = child.typeName ?? (child.type === 'TSInterfaceHeritage' && child.expression)
    const mentioned = reference?.name && find(file, reference.name)
    if (mentioned) outline(mentioned, lines)
  }
  return lines
}

function parse(file) {
  const text = readFileSync(file, 'utf8')
  return { text, body: parseSync(file, text).program.body }
}

function find(file, name) {
  const { text, body } = parse(file)
  for (const statement of body) {
    const node = statement.declaration ?? statement
    if (idOf(node)?.name === name) {
      const comment = /\/\*\*((?!\*\/)[^])*\*\/\s*$/.exec(text.slice(0, statement.start))?.[0]
      return { file, name, node, isDocumented: !!comment && !comment.includes('@module') }
    }
    const from = statement.source?.value
    if (from?.startsWith('.') && statement.specifiers.some(({ local }) => local.name === name)) {
      return find(join(dirname(file), from.replace(/\.[jt]s$/, '.d.ts')), name)
    }
  }
  return undefined
}

const wordOf = ({ literal }) => (typeof literal?.value === 'string' ? literal.raw : [])

const idOf = (node) => node?.id ?? node?.declarations?.[0].id

/** Members, parameters, bases and the words of unions, each once. */
function namesIn(node) {
  const names = descendantsOf(node).flatMap((child) => {
    if (child.type === 'TSInterfaceHeritage')
      return `...${LISTED_AS[child.expression.name] ?? child.expression.name}`
    if (child.type === 'TSUnionType') return child.types.flatMap(wordOf)
    if (child.type === 'TSDeclareFunction') return `takes ${child.params.length}`
    if (!child.key?.name || child.accessibility === 'private' || child.key.name === 'private') {
      return []
    }
    return child.key.name + (child.optional ? '?' : '')
  })
  return [...new Set(names)]
}

function descendantsOf(node) {
  if (typeof node !== 'object' || node === null) return []
  return [...(node.type ? [node] : []), ...Object.values(node).flatMap(descendantsOf)]
}
