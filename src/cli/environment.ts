const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)\}/g

/** Under these keys a value is text whatever it looks like, and may be a secret. */
const SECRET_KEY = /key|token|secret|pass|user|cred|seed|url|mirrors|headers|nats|mqtt/i

const MAX_DEPTH = 64

/**
 * Replaces `${NAME}` in the strings of a parsed config with the environment's value, so that no
 * value can change the file's structure. `$${NAME}` stands for itself.
 *
 * @param secrets Is given the values that may be secrets.
 */
export function interpolate(
  value: unknown,
  env: NodeJS.ProcessEnv,
  secrets: string[],
  path: string[] = [],
): unknown {
  if (path.length > MAX_DEPTH)
    throw new Error(`it is nested deeper than the limit of ${MAX_DEPTH} levels`)
  const within = (key: string | number, item: unknown): unknown =>
    interpolate(item, env, secrets, [...path, String(key)])
  if (Array.isArray(value)) return value.map((item, index) => within(index, item))
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, within(key, item)]))
  }
  if (typeof value !== 'string' || !value.includes('${')) return value

  // A place's name is the user's own word, such as "passau", and says nothing of its values.
  const isSecret = path[0] !== 'places' && path.some((key) => SECRET_KEY.test(key))
  const text = value.replace(REFERENCE, (all, escaped: string, name: string) => {
    if (escaped) return all.slice(1)
    const found = env[name]?.trim()
    if (!found)
      throw new Error(
        `${path.join('.').replace(/\.(\d+)\b/g, '[$1]')}: the environment variable ${name} is not set`,
      )
    if (isSecret) secrets.push(found)
    return found
  })
  const isScalar = /^(-?(0|[1-9]\d*)(\.\d+)?|true|false)$/.test(text)
  return isScalar && !isSecret && !/^(id|name|node)$/.test(path.at(-1) ?? '')
    ? JSON.parse(text)
    : text
}
