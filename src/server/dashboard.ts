import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { packageRoot } from '../package.ts'
import { HttpProblem } from './problem.ts'

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.json', 'application/json'],
  ['.svg', 'image/svg+xml'],
  ['.txt', 'text/plain; charset=utf-8'],
])

/** The page may load and ask nothing but this server, whatever a feed manages to put in it. */
const CONTENT_POLICY =
  "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"

/** Serves the built page, or one of its assets by file name. */
export async function dashboardFile(asset?: string): Promise<Response> {
  const path = asset === undefined ? 'index.html' : `assets/${asset}`
  const type = TYPES.get(extname(path))
  const missing = (): never => {
    throw new HttpProblem(404, 'there is nothing at this path')
  }
  if (!type || !/^\w[\w.-]*$/.test(asset ?? path)) return missing()
  const body = await readFile(join(packageRoot, 'dist/dashboard', path)).catch(missing)
  const isNamedByHash = /-[\w-]{8}\.\w+$/.test(path)
  const caching = isNamedByHash ? 'public, max-age=31536000, immutable' : 'no-cache'
  return new Response(body, {
    headers: {
      'content-type': type,
      'cache-control': caching,
      'content-security-policy': CONTENT_POLICY,
    },
  })
}
